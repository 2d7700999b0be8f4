// The one interface that every algorithm fits. Lists, filters, evaluation and files are built on it alone.
import type { History } from './data.js';

/** Someone to recommend for: a user of the model, or a new person with `user` -1. */
export interface Person {
  user: number;
  history: History;
}

/** What a model makes of one person. */
export interface Taste {
  /** What lists are ordered by. */
  score(item: number): number;
  /** The predicted rating, if the model has one. */
  stars?: (item: number) => number;
  /** How much each item of the person's history adds to `score(item)`. */
  contributions?: (item: number) => Float64Array;
}

/** A vector for each user or each item, with its bias. */
export interface FactorTable {
  rank: number;
  factors: Float32Array;
  biases: Float32Array;
}

export type Side = 'user' | 'item';
export type FactorPair = Record<Side, FactorTable>;

export interface Scorer {
  readonly hasStars: boolean;
  /** The factors that predict stars, and those that rank. */
  readonly factors: { stars?: FactorPair; ranking?: FactorPair };
  /** The person may have no history, and an item of -1 is one that the model has never seen. */
  tasteOf(person: Person): Taste;
}

/** One trained component of a model: the numbers it was trained with or found, and its arrays. */
export interface Part {
  numbers: Record<string, number>;
  arrays: Record<string, Float32Array>;
}

/** A model's components by name. The baselines have none. */
export type Parts = Partial<Record<'stars' | 'ranking', Part>>;

export function factorPairOf({ numbers, arrays }: Part): FactorPair {
  const table = (side: Side): FactorTable => ({
    rank: numbers.rank,
    factors: arrays[`${side}Factors`],
    biases: arrays[`${side}Biases`],
  });
  return { user: table('user'), item: table('item') };
}

export function factorsOf({ factors, rank }: FactorTable, row: number): Float32Array {
  return factors.subarray(row * rank, (row + 1) * rank);
}
