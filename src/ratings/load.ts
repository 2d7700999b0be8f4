// Ratings and models, from files and from memory.
import { type EngineOptions, wantsSpark } from '../engines/spark/options.js';
import { InputError } from '../errors.js';
import { type IdInput, idText } from '../graph/from-edges.js';
import { StringTable } from '../graph/string-table.js';
import { describeMatches } from '../io/id-matching.js';
import { type Inputs, listInputs } from '../io/inputs.js';
import { attributeName, type Details } from '../io/ratings/detail-table.js';
import { EventWeigher } from '../io/ratings/events.js';
import { type RatingFileOptions, type RatingFiles, readRatingFiles } from '../io/ratings/rating-files.js';
import { type FileInput, fileSource, openContent, pathOf, readWhole } from '../io/source.js';
import { writeWholeFile } from '../io/write-file.js';
import { MAX_CONTAINER_BYTES } from '../store/container.js';
import { counted, type NoteListener } from '../wording.js';
import { encodeModel } from './model/file.js';
import { openModel, type TrainedModel } from './model/model.js';
import type { Model } from './model/types.js';
import {
  addsUpRepeats,
  type Ratings,
  type RatingSet,
  type RowKind,
  rowKindOf,
  type TidyOptions,
  tidyRatings,
} from './ratings.js';

export interface ReadRatingsOptions extends RatingFileOptions, TidyOptions, EngineOptions {
  /** Receives one line for each file, saying what was understood of it. */
  onNote?: NoteListener;
}

/** What was read, with the ids that have ratings. */
type RatingsRead = Omit<RatingFiles, 'rows' | 'badRows'> &
  RowKind & { rowCount: number } & Record<'userIds' | 'itemIds', StringTable>;

/** The notes on a load, where it has any. */
export function describeRatings(
  read: RatingsRead,
  { size, data }: RatingSet,
  options: TidyOptions,
): (string | undefined)[] {
  const { name, form, hasValues, userIds, itemIds, items, users } = read;
  const { scale, feedback, histories } = data;
  const noun = hasValues ? feedback.slice(0, -1) : 'pair';
  const range = hasValues ? ` from ${scale.min} to ${scale.max}` : '';
  const repeats = read.rowCount - size;
  const repeated =
    repeats === 0
      ? ''
      : `, ${counted(repeats, 'repeat')} ${addsUpRepeats(read, options) ? 'added up' : 'where the latest holds'}`;
  const people = `${counted(userIds.size, 'user')}, ${counted(itemIds.size, 'item')}`;
  const summary = read.areEvents
    ? `${counted(size, 'interest')} from ${counted(read.rowCount, 'event')}, ${people}`
    : `${counted(size, noun)}${range}, ${people}${repeated}`;
  const notes = [`${name}: ${summary} (${form}).`];

  const zeros = histories.values.reduce((count, value) => count + (value === 0 ? 1 : 0), 0);
  if (zeros > size / 2) {
    notes.push(
      'Most values are 0, so the data looks implicit. They are kept; see --feedback and --algorithm ials.',
    );
  } else if (feedback === 'counts') {
    notes.push('The data is taken as implicit feedback, with no stars (see --feedback).');
  }
  return [
    ...notes,
    items && describeMatches(items.name, [...items.details.keys()], itemIds, 'rated item'),
    users && describeMatches(users.name, [...users.details.keys()], userIds, 'user'),
  ];
}

export function ratingsOfFiles(files: RatingFiles, options: ReadRatingsOptions): RatingSet {
  const { rows, items, users, badRows } = files;
  const ratings = tidyRatings(rows, { items: items?.details, users: users?.details }, options);
  const read = {
    ...files,
    ...rowKindOf(rows),
    rowCount: rows.users.length,
    userIds: rows.userIds,
    itemIds: rows.itemIds,
  };
  for (const note of [...describeRatings(read, ratings, options), badRows.summary()]) {
    if (note) options.onNote?.(note);
  }
  return ratings;
}

/** Reads ratings from files, or from a MovieLens folder or zip, whose titles and users are found by themselves. */
export async function readRatings(inputs: Inputs, options: ReadRatingsOptions = {}): Promise<Ratings> {
  if (wantsSpark(options)) return (await import('./spark/read.js')).readRemoteRatings(inputs, options);
  return ratingsOfFiles(await readRatingFiles(await listInputs(inputs), options), options);
}

export type RatingInput =
  | readonly [user: IdInput, item: IdInput, rating?: number, time?: number]
  // What TypeScript infers for `[['ann', 'x', 4]]` without an annotation.
  | readonly IdInput[]
  | { user: IdInput; item: IdInput; rating?: number; event?: string; time?: number };

type AttributeInput = string | number | readonly string[] | undefined;

export interface FromRatingsOptions
  extends Pick<TidyOptions, 'feedback' | 'itemAttributes'>, Pick<RatingFileOptions, 'events'> {
  /** Every other field is an attribute, such as `tags`. */
  items?: Iterable<{
    item: IdInput;
    title?: string;
    genres?: readonly string[];
    [attribute: string]: AttributeInput | IdInput;
  }>;
  users?: Iterable<{ user: IdInput; [attribute: string]: AttributeInput | IdInput }>;
}

function detailsFrom(rows: Iterable<Record<string, unknown>>, key: 'item' | 'user'): Map<string, Details> {
  const entries = Array.from(rows, ({ [key]: id, ...fields }, position): [string, Details] => {
    const cells = Object.entries(fields).map(([name, value]) => [
      attributeName(name),
      [value ?? ''].flat().join('|'),
    ]);
    return [idText(id, key === 'item' ? 'Item' : 'User', position), Object.fromEntries(cells)];
  });
  return new Map(entries);
}

/** Ratings from memory. Leave out every `rating` for bare pairs, or give each row an `event`. */
export function fromRatings(input: Iterable<RatingInput>, options: FromRatingsOptions = {}): Ratings {
  const weigher = new EventWeigher(options.events);
  const given = [...input];
  const areEvents = given.length > 0 && given.every((row) => 'event' in row);
  const all = given.map((row) =>
    'length' in row
      ? row
      : [row.user, row.item, areEvents ? weigher.shareOf(String(row.event)) : row.rating, row.time],
  );
  if (all.length === 0) throw new InputError('There are no ratings.');
  const column = (position: number): boolean => all.some((row) => row[position] !== undefined);
  const ratingOf = ([, , rating]: readonly unknown[], position: number): number => {
    if (typeof rating === 'number' && Number.isFinite(Math.fround(rating ** 2))) return rating;
    throw new InputError(
      `Rating ${position + 1} is ${JSON.stringify(rating)}, not a number of a usable size.`,
    );
  };

  const [userIds, itemIds] = [new StringTable(), new StringTable()];
  const rows = {
    userIds,
    itemIds,
    users: Int32Array.from(all, ([user], position) => userIds.add(idText(user, 'Rating', position))),
    items: Int32Array.from(all, ([, item], position) => itemIds.add(idText(item, 'Rating', position))),
    values: column(2) ? Float32Array.from(all, ratingOf) : undefined,
    times: column(3) ? Float64Array.from(all, (row) => Number(row[3])) : undefined,
    areEvents,
    namedAsCounts: areEvents,
  };
  return tidyRatings(
    rows,
    { items: detailsFrom(options.items ?? [], 'item'), users: detailsFrom(options.users ?? [], 'user') },
    options,
  );
}

export function ratingsOfModel(model: TrainedModel): RatingSet {
  const { itemIds, titles, genres } = model.data;
  const items = itemIds.map((item, index) => ({
    item,
    title: titles[index],
    genres: genres[index] === '' ? [] : [genres[index]],
  }));
  const rows = model.users().flatMap((user) => model.ratingsOf(user));
  return fromRatings(rows, {
    items: items.filter(({ item }) => item !== ''),
    feedback: model.feedback,
  }) as RatingSet;
}

export async function readModelFile(input: FileInput): Promise<Model> {
  const content = await openContent(fileSource(input));
  return openModel(await readWhole(content, MAX_CONTAINER_BYTES), content.name);
}

export function saveModel(model: Model, output: FileInput): Promise<void> {
  return writeWholeFile(pathOf(output), encodeModel((model as TrainedModel).content));
}
