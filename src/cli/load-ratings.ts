import { UsageError } from '../errors.js';
import { type Listing, listInputs } from '../io/inputs.js';
import { readRatingFiles } from '../io/ratings/rating-files.js';
import { openContent, readWhole, sourceOf } from '../io/source.js';
import { ratingsOfFiles } from '../ratings/load.js';
import { openModel, type TrainedModel } from '../ratings/model/model.js';
import type { RatingSet } from '../ratings/ratings.js';
import { checkTrainOptions, HYPERPARAMETERS, train, type TrainOptions } from '../ratings/training/train.js';
import { isContainer, MAX_CONTAINER_BYTES } from '../store/container.js';
import type { RatingFlags } from './rating-flags.js';
import { SAMPLE_RATINGS } from './samples.js';
import { noteWriter, progressWriter } from './terminal.js';

type ReadingFlags = Omit<RatingFlags, keyof TrainOptions>;

/** With no paths, takes the bundled sample. */
export function ratingFiles(paths: string[], flags: ReadingFlags): string[] {
  if (paths.length > 0) return paths;
  noteWriter(flags)('No file given: using the bundled sample, which is generated data.');
  return [SAMPLE_RATINGS];
}
async function ratingsListed(
  listings: Listing[],
  flags: ReadingFlags,
  keepTimes: boolean,
): Promise<RatingSet> {
  const onNote = noteWriter(flags);
  const isSample = listings.length === 0;

  const files = await readRatingFiles(isSample ? await listInputs(ratingFiles([], flags)) : listings, flags);
  return ratingsOfFiles(files, { ...flags, keepTimes, onNote: isSample ? undefined : onNote });
}

export async function ratingsFrom(
  paths: string[],
  flags: ReadingFlags,
  keepTimes = false,
): Promise<RatingSet> {
  return ratingsListed(await listInputs(paths), flags, keepTimes);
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

export async function trainedModel(listings: Listing[], flags: RatingFlags): Promise<TrainedModel> {
  checkTrainOptions(flags);
  return (await train(await ratingsListed(listings, flags, false), {
    ...flags,
    ...reporting(flags),
  })) as TrainedModel;
}

/** A model file, known by its content, or else a model trained on the spot. */
export async function modelFrom(paths: string[], flags: RatingFlags): Promise<TrainedModel> {
  const listings = await listInputs(paths);
  const [listing] = listings;
  if (listings.length !== 1 || listing.kind !== 'file') return trainedModel(listings, flags);

  const [source] = listing.sources;
  const content = await openContent(source);
  if (!isContainer(content.head) && !/\.(model|grm)$/.test(source.name)) {
    return trainedModel([{ ...listing, sources: [await sourceOf(content, source)] }], flags);
  }

  const model = openModel(await readWhole(content, MAX_CONTAINER_BYTES), source.name) as TrainedModel;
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
