import { lazily } from '../../compute/lazily.js';
import type { RunOptions } from '../../engines/options.js';
import { wantsSpark } from '../../engines/spark/options.js';
import { checkChoice, checkWholeNumber, InputError, UsageError } from '../../errors.js';
import { counted } from '../../wording.js';
import { blendPart } from '../model/blend.js';
import { itemTotals } from '../model/data.js';
import type { ModelContent } from '../model/file.js';
import { TrainedModel } from '../model/model.js';
import { type Algorithm, ALGORITHMS } from '../model/scorers.js';
import type { Model } from '../model/types.js';
import { asRatingSet, type Ratings, type RatingSet } from '../ratings.js';
import {
  type Fit,
  fitBySampling,
  fitImplicit,
  type Fitted,
  fitWeightedRidge,
  fitWithBiases,
  type Hyperparameters,
} from './fits.js';
import { RatingGraph } from './rating-graph.js';

const MAX_RANK = 512;

export interface TrainProgress {
  /** Which part is being fitted. `blend` has both. */
  part: 'stars' | 'ranking';
  iteration: number;
  iterations: number;
}

export interface TrainOptions
  extends
    Hyperparameters,
    Pick<RunOptions, 'engine' | 'master' | 'spark' | 'threads' | 'seed' | 'signal' | 'onNote'> {
  /** `blend` by default. */
  algorithm?: Algorithm;
  /** Leave out the items with fewer ratings. */
  minRatings?: number;
  /** For `blend`, whose `lambda` is that of its stars: the `lambda` of its ranking. */
  rankingLambda?: number;
  onProgress?: (progress: TrainProgress) => void;
}

export const HYPERPARAMETERS = [
  'rank',
  'iterations',
  'lambda',
  'nonNegative',
  'unobservedWeight',
  'rankingLambda',
] as const;
export type Hyperparameter = (typeof HYPERPARAMETERS)[number];

type Trained = Pick<ModelContent, 'parts' | 'settings'>;
type FitPart = (part: TrainProgress['part'], fit: Fit, given: Hyperparameters) => Promise<Fitted>;

interface Trainer {
  takes: readonly Hyperparameter[];
  train(fitPart: FitPart, options: TrainOptions, ratings: RatingSet): Promise<Trained>;
}

function onePart(name: TrainProgress['part'], fit: Fit, ...takes: Hyperparameter[]): Trainer {
  return {
    takes: ['rank', 'iterations', ...takes],
    async train(fitPart, options) {
      const { part, settings } = await fitPart(name, fit, options);
      return { parts: { [name]: part }, settings };
    },
  };
}

const blend: Trainer = {
  takes: ['rank', 'iterations', 'lambda', 'unobservedWeight', 'rankingLambda'],
  async train(fitPart, options, { feedback, data }) {
    const hasStars = feedback === 'ratings';
    const ranking = await fitPart('ranking', fitImplicit, {
      ...options,
      lambda: options.rankingLambda ?? (hasStars ? undefined : options.lambda),
    });
    const rankingPart = blendPart(data, ranking.part);
    if (!hasStars) return { parts: { ranking: rankingPart }, settings: ranking.settings };
    const stars = await fitPart('stars', fitWithBiases, options);
    return {
      parts: { ranking: rankingPart, stars: stars.part },
      settings: {
        ...ranking.settings,
        lambda: stars.settings.lambda,
        rankingLambda: ranking.settings.lambda,
      },
    };
  },
};

const baseline: Trainer = { takes: [], train: () => Promise.resolve({ parts: {}, settings: {} }) };

const TRAINERS: Record<Algorithm, Trainer> = {
  blend,
  als: onePart('stars', fitWithBiases, 'lambda'),
  'als-wr': onePart('stars', fitWeightedRidge, 'lambda', 'nonNegative'),
  ials: onePart('ranking', fitImplicit, 'lambda', 'unobservedWeight'),
  bayes: onePart('stars', fitBySampling),
  popular: baseline,
  'item-mean': baseline,
};

export function takes(algorithm: Algorithm, name: Hyperparameter): boolean {
  return TRAINERS[algorithm].takes.includes(name);
}

export function checkTrainOptions(options: TrainOptions): void {
  const { algorithm, rank, iterations, minRatings, lambda, rankingLambda, unobservedWeight } = options;
  checkChoice('algorithm', algorithm, ALGORITHMS);
  if (wantsSpark(options) && algorithm === 'bayes') {
    throw new UsageError('bayes averages every sweep in one process, and does not run on Spark. als does.');
  }
  checkWholeNumber('rank', rank, 1);
  checkWholeNumber('iterations', iterations, 1);
  checkWholeNumber('minRatings', minRatings, 0);
  if (rank !== undefined && rank > MAX_RANK) {
    throw new UsageError(`rank must be at most ${MAX_RANK}, not ${rank}.`);
  }
  for (const [name, value = 0] of Object.entries({ lambda, rankingLambda })) {
    if (!(value >= 0 && value < Infinity)) throw new UsageError(`${name} must be 0 or more, not ${value}.`);
  }
  if (unobservedWeight !== undefined && !(unobservedWeight > 0 && unobservedWeight < Infinity)) {
    throw new UsageError(`unobservedWeight must be above 0, not ${unobservedWeight}.`);
  }
}

function withoutRareItems(ratings: RatingSet, { minRatings = 0, onNote }: TrainOptions): RatingSet {
  if (minRatings <= 1) return ratings;
  const { counts } = itemTotals(ratings.data);
  const { items } = ratings.data.histories;
  const kept = ratings.select((slot) => counts[items[slot]] >= minRatings);
  if (kept.size === 0) throw new InputError(`No item has ${minRatings} ratings. Lower --min-ratings.`);
  const dropped = counts.filter((count) => count > 0 && count < minRatings).length;
  onNote?.(
    `Left out ${counted(dropped, 'item')} with fewer than ${minRatings} ratings; ${counted(kept.size, 'rating')} remain.`,
  );
  return kept;
}

/** Trains any number of models on one set of ratings, whose graph it builds once. */
export class TrainingSet {
  private readonly ratings: RatingSet;
  private readonly graph: () => RatingGraph;
  private readonly engine: RatingSet['engine'];

  constructor(ratings: RatingSet, options: TrainOptions) {
    if (ratings.size === 0) throw new InputError('There are too few ratings: none is left to train on.');
    this.ratings = withoutRareItems(ratings, options);
    this.engine = options.engine === undefined ? ratings.engine : undefined;
    this.graph = lazily(
      () => new RatingGraph(this.ratings.data, options.engine === 'threads' ? undefined : ratings.makeStore),
    );
  }

  async train(given: TrainOptions, useKernel = true): Promise<TrainedModel> {
    const options = { ...given, ...this.engine };
    checkTrainOptions(options);
    const { algorithm = 'blend', engine, master, spark, threads, seed, signal, onNote, onProgress } = options;
    const { data, feedback } = this.ratings;
    if (feedback === 'counts' && ['als', 'als-wr', 'bayes'].includes(algorithm)) {
      onNote?.(
        `${algorithm} is a model of ratings, but the data looks implicit. --algorithm ials suits it better.`,
      );
    }
    const fitPart: FitPart = (part, fit, given) =>
      fit(this.graph(), given, (iterations) => ({
        ...{ engine, master, spark, threads, seed, signal, onNote, useKernel },
        onProgress: ({ superstep }) =>
          superstep > 0 &&
          superstep % 2 === 0 &&
          onProgress?.({ part, iteration: superstep / 2, iterations }),
      }));
    return new TrainedModel({
      algorithm,
      data,
      ...(await TRAINERS[algorithm].train(fitPart, options, this.ratings)),
    });
  }
}

/** Says which of the given hyperparameters none of the algorithms takes. */
export function noteUnused(
  algorithms: readonly Algorithm[],
  options: Partial<Record<Hyperparameter, unknown>> & Pick<TrainOptions, 'onNote'>,
): void {
  const unused = HYPERPARAMETERS.filter(
    (name) => options[name] !== undefined && !algorithms.some((algorithm) => takes(algorithm, name)),
  );
  const flags = unused.map((name) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
  if (flags.length > 0) options.onNote?.(`${flags.join(', ')}: no effect on ${algorithms.join(', ')}.`);
}

export async function train(ratings: Ratings, options: TrainOptions = {}): Promise<Model> {
  checkTrainOptions(options);
  noteUnused([options.algorithm ?? 'blend'], options);
  return new TrainingSet(asRatingSet(ratings), options).train(options);
}
