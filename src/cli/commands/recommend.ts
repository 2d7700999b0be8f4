import { type Command, Option } from 'commander';
import { giveTurn, turnIsDue } from '../../compute/turns.js';
import { InputError, quote, UsageError } from '../../errors.js';
import type { OutputRow } from '../../io/output/values.js';
import { readItemList, readOwnRatings } from '../../io/ratings/lists.js';
import type { TrainedModel } from '../../ratings/model/model.js';
import { Recommender } from '../../ratings/model/recommender.js';
import type { Person } from '../../ratings/model/scorer.js';
import type { RecommendOptions } from '../../ratings/model/types.js';
import { counted, withCommas } from '../../wording.js';
import { addCommonFlags, collect } from '../flags.js';
import { modelFrom } from '../load-ratings.js';
import { Output } from '../output.js';
import { addRatingFlags, addTrainingFlags, MODEL_HELP } from '../rating-flags.js';
import {
  addListFlags,
  identify,
  type ListFlags,
  listOptionsFrom,
  NEW_USER,
  recommendationFields,
} from '../recommendations.js';
import { noteWriter, progressWriter } from '../terminal.js';

type Flags = ListFlags & {
  user?: string[];
  all?: boolean;
  ratings?: string;
  candidates?: string;
  explain?: boolean;
};

async function newPerson(model: TrainedModel, path: string, flags: Flags): Promise<Person> {
  const listed = await readOwnRatings(path, flags);
  for (const { rating = NaN, place } of listed) {
    const problem = model.problemWith(rating);
    if (problem) throw new InputError(`${place}: the rating is ${rating}, but ${problem}.`);
  }
  const onNote = noteWriter(flags);
  const ratings = identify(listed, model, onNote).flatMap((id, position) =>
    id === undefined ? [] : [[id, listed[position].rating as number] as const],
  );
  onNote(`${path}: ${counted(ratings.length, 'rating')} used.`);
  return model.personOf({ ratings });
}

async function peopleFrom(model: TrainedModel, flags: Flags): Promise<[id: string, person: Person][]> {
  if (flags.ratings !== undefined) return [[NEW_USER, await newPerson(model, flags.ratings, flags)]];
  return (flags.user ?? model.users()).map((id) => [id, model.personOf(id)]);
}

/** One recommender for all, unless the file of candidates has a list for each user. */
async function recommendersFrom(
  model: TrainedModel,
  options: RecommendOptions,
  flags: Flags,
): Promise<(user: string) => Recommender> {
  const listed = flags.candidates === undefined ? undefined : await readItemList(flags.candidates, flags);
  const ids = listed && identify(listed, model, noteWriter(flags));
  if (listed?.at(0)?.user === undefined) {
    const shared = new Recommender(model, { ...options, candidates: ids?.filter((id) => id !== undefined) });
    return () => shared;
  }
  const byUser = new Map<string | undefined, string[]>(listed.map(({ user }) => [user, []]));
  ids?.forEach((id, position) => id !== undefined && byUser.get(listed[position].user)?.push(id));
  return (user) => new Recommender(model, { ...options, candidates: byUser.get(user) ?? [] });
}

async function recommend(paths: string[], flags: Flags): Promise<void> {
  if (!flags.user && !flags.all && flags.ratings === undefined) {
    throw new UsageError('Say for whom: --user ID, --all, or --ratings FILE for a new person.');
  }
  const output = new Output(flags);
  const model = await modelFrom(paths, flags);
  const people = await peopleFrom(model, flags);
  const recommenderFor = await recommendersFrom(model, await listOptionsFrom(model, flags), flags);

  const cold = people.filter(([, person]) => model.catalogue.knowsNothingOf(person));
  for (const [id] of cold) {
    noteWriter(flags)(
      `${flags.ratings === undefined ? `The user ${quote(id)} is unknown` : 'No rating could be used'}, so the list is of the most popular items.`,
    );
  }

  const showProgress = progressWriter(flags);
  async function* rows(): AsyncGenerator<OutputRow[]> {
    for (const [done, [user, person]] of people.entries()) {
      if (turnIsDue()) await giveTurn();
      showProgress(() => `${withCommas(done)} of ${counted(people.length, 'user')}`);
      const explain =
        flags.explain && !model.catalogue.knowsNothingOf(person) ? model.explainer(person) : undefined;
      yield recommenderFor(user)
        .recommend(person)
        .map((row) => ({ user, cold: false, ...row, ...explain?.(model.catalogue.itemIndex(row.item)) }));
    }
  }
  const fields = [
    ...recommendationFields(model, cold.length > 0),
    ...(flags.explain ? ['baseline', 'contributions'] : []),
  ];
  await output.list({ fields, rows: rows(), isCut: true });
}

export function declare(command: Command): void {
  command
    .argument('[model...]', MODEL_HELP)
    .addOption(
      new Option('--user <id>', 'for this user; may be repeated')
        .argParser(collect)
        .conflicts(['all', 'ratings']),
    )
    .addOption(new Option('--all', 'for every user').conflicts('ratings'))
    .option('--ratings <file>', 'for a new person: rows of an id or a title, and a rating')
    .option('--candidates <file>', 'rank only these items; with a "user" column, each user\'s own')
    .option('--explain', 'add what each rated item contributes to the score');
  addCommonFlags(addRatingFlags(addTrainingFlags(addListFlags(command)))).action(recommend);
}
