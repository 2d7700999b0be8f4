// The short files that a person writes: their own ratings, lists of items, and pairs to predict.
import { sourcesOf } from '../inputs.js';
import type { FileInput } from '../source.js';
import type { ShapeHints } from '../table/delimiter.js';
import { isNumberLike, normalizeName } from '../table/header.js';
import { checkId } from '../table/id-reader.js';
import { NumberReader } from '../table/numbers.js';
import { withTable } from '../table/open-table.js';
import { BadRow, BadRows, placeOf } from '../table/row.js';
import { Schema } from '../table/schema.js';
import type { Table, TableOptions } from '../table/table.js';
import { ITEM_NAMES, RATING_NAMES, USER_NAMES } from './rating-table.js';

const NAME_COLUMNS = [...ITEM_NAMES, 'id', 'title', 'name'];

export interface ListedItem {
  /** An id or a title. */
  item: string;
  user?: string;
  rating?: number;
  /** The file and line. */
  place: string;
}

type ListOptions = Pick<TableOptions, 'encoding' | 'skipBadRows' | 'decimal'>;

async function readEach<T>(
  input: FileInput,
  { encoding }: ListOptions,
  hints: ShapeHints,
  read: (table: Table) => Promise<T[]>,
): Promise<T[]> {
  let all: T[] = [];
  for (const source of await sourcesOf(input)) {
    all = all.concat(await withTable(source, { encoding, ...hints }, read));
  }
  return all;
}

/** The first row as normalized names, if it names the items' column. */
function headerOf(table: Table): string[] | undefined {
  const names = table.sample.at(0)?.cells.map(normalizeName);
  return names?.some((name) => NAME_COLUMNS.includes(name)) ? names : undefined;
}

function findColumn(header: string[] | undefined, names: string[]): number {
  return header?.indexOf(names.find((name) => header.includes(name)) ?? '\0') ?? -1;
}

function firstDataLine(table: Table, header: string[] | undefined): number {
  return header ? table.sample[0].line + 1 : 1;
}

/**
 * One id or title a line, or a table with a header, which may also say for which `user`. Without a header a
 * comma may be part of a title, so `isItem` decides whether a line's first cell stands by itself.
 */
export function readItemList(
  input: FileInput,
  isItem: (id: string) => boolean,
  options: ListOptions,
): Promise<ListedItem[]> {
  return readEach(input, options, { spacesAreText: true }, async (table) => {
    const header = headerOf(table);
    const [itemColumn, userColumn] = [NAME_COLUMNS, USER_NAMES].map((names) => findColumn(header, names));
    const listed: ListedItem[] = [];
    await table.scan(firstDataLine(table, header), new BadRows(options), (row) => {
      const cells = row.cells().slice(0, row.usedCount());
      const isWholeLine = header ? header.length === 1 : !isItem(cells[0]);
      const item = isWholeLine ? cells.join(', ') : row.text(Math.max(0, itemColumn));
      listed.push({
        item,
        user: userColumn < 0 ? undefined : row.text(userColumn),
        place: placeOf(table.name, row.line),
      });
    });
    return listed;
  });
}

/** The columns of the item and the rating in a file with no header. An item of -1 is all that precedes a last rating. */
function guessColumns({ sample }: Table): [item: number, rating: number] {
  const isNumeric = (column: number): boolean =>
    sample.filter(({ cells }) => isNumberLike(cells[column] ?? '')).length > sample.length / 2;
  const isOneUser = sample.every(({ cells }) => cells[0] === sample[0].cells[0]);
  if (isNumeric(1) && isNumeric(2) && isOneUser) return [1, 2];
  if (isNumeric(0) && isNumeric(1)) return [0, 1];
  return [isNumeric(0) && isNumeric(2) ? 0 : -1, -1];
}

/** An id or a title, and a rating. A line with no rating is left out. */
export function readOwnRatings(input: FileInput, options: ListOptions): Promise<ListedItem[]> {
  return readEach(input, options, {}, async (table) => {
    const header = headerOf(table);
    const [itemColumn, ratingColumn] = header
      ? [NAME_COLUMNS, [...RATING_NAMES, 'myrating', 'yourrating']].map((names) => findColumn(header, names))
      : guessColumns(table);
    const sampleOf = (column: number): string[] => table.sample.map(({ cells }) => cells.at(column) ?? '');
    const numbers = new NumberReader({ table, sampleOf }, ratingColumn, 'the rating', options);
    const listed: ListedItem[] = [];
    await table.scan(firstDataLine(table, header), new BadRows(options), (row) => {
      const cells = row.cells();
      if (cells.length < 2) throw new BadRow('there must be an item and a rating');
      const item =
        itemColumn < 0 ? cells.slice(0, -1).join(table.hidesEmptyCells ? ' ' : ', ') : row.text(itemColumn);
      const rating = cells.at(ratingColumn) ?? '';
      if (rating !== '' && rating !== '?') {
        listed.push({ item, rating: numbers.parse(rating), place: placeOf(table.name, row.line) });
      }
    });
    return listed;
  });
}

/** Users and items, in the order of the file. */
export function readPairs(input: FileInput, options: ListOptions): Promise<[user: string, item: string][]> {
  return readEach(input, options, {}, async (table) => {
    const roles = {
      user: { flag: 'a header "user"', names: USER_NAMES, required: true },
      item: { flag: 'a header "item"', names: [...ITEM_NAMES, 'title'], required: true },
      rating: { flag: '', names: RATING_NAMES },
    };
    const schema = new Schema(table, roles, {});
    const { user, item } = schema.columns;
    const pairs: [string, string][] = [];
    await schema.scan(new BadRows(options), (row) => {
      checkId(row, user, 'the user');
      checkId(row, item, 'the item');
      pairs.push([row.text(user), row.text(item)]);
    });
    return pairs;
  });
}
