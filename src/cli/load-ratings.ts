import { UsageError } from '../errors.js';
import { type Listing, listInput } from '../io/inputs.js';
import { openContent, readWhole, sourceOf } from '../io/source.js';
import { loadRatings } from '../ratings/load.js';
import { openModel, type TrainedModel } from '../ratings/model/model.js';
import type { RatingSet } from '../ratings/ratings.js';
import { checkTrainOptions, HYPERPARAMETERS, train, type TrainOptions } from '../ratings/training/train.js';
import { isContainer } from '../store/container.js';
import type { RatingFlags } from './rating-flags.js';
import { SAMPLE_RATINGS } from './samples.js';
import { noteWriter, progressWriter } from './terminal.js';

/** A model is read into one buffer. */
const MAX_MODEL_BYTES = 2 ** 32 - 1;

type ReadingFlags = Omit<RatingFlags, keyof TrainOptions>;

/** With no path, takes the bundled sample. */
export function ratingsFrom(
  paths: string[] | Listing,
  flags: ReadingFlags,
  keepTimes = false,
): Promise<RatingSet> {
  const onNote = noteWriter(flags);
  if (!Array.isArray(paths) || paths.length > 0) return loadRatings(paths, { ...flags, keepTimes, onNote });
  onNote('No file given: using the bundled sample, which is generated data.');
  return loadRatings(SAMPLE_RATINGS, { ...flags, keepTimes, onNote: undefined });
}

/** How training reports, by the flags. */
export function reporting(flags: Pick<RatingFlags, 'quiet'>): Pick<TrainOptions, 'onNote' | 'onProgress'> {
  const showProgress = progressWriter(flags);
  return {
    onNote: noteWriter(flags),
    onProgress: ({ part, iteration, iterations }) =>
      showProgress(() => `Training the ${part}: iteration ${iteration} of ${iterations}`),
  };
}

export async function trainedModel(paths: string[] | Listing, flags: RatingFlags): Promise<TrainedModel> {
  checkTrainOptions(flags);
  return (await train(await ratingsFrom(paths, flags), { ...flags, ...reporting(flags) })) as TrainedModel;
}

/** A model file, known by its content, or else a model trained on the spot. */
export async function modelFrom(paths: string[], flags: RatingFlags): Promise<TrainedModel> {
  if (paths.length !== 1) return trainedModel(paths, flags);
  const listing = await listInput(paths[0]);
  if (listing.kind !== 'file') return trainedModel(listing, flags);

  const [source] = listing.sources;
  const content = await openContent(source);
  if (!isContainer(content.head) && !/\.(model|grm)$/.test(source.name))
    return trainedModel({ ...listing, sources: [await sourceOf(content, source)] }, flags);

  const model = openModel(await readWhole(content, MAX_MODEL_BYTES), source.name) as TrainedModel;
  const changes = [...HYPERPARAMETERS, 'items', 'users', 'feedback'] as const;
  if (
    changes.some((name) => flags[name] !== undefined) ||
    (flags.algorithm ?? model.algorithm) !== model.algorithm
  ) {
    throw new UsageError(
      `${source.name} is a trained ${model.algorithm} model. To train it another way, give the ratings in its place.`,
    );
  }
  return model;
}
