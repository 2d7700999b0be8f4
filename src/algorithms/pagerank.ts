import { sortByKey } from '../compute/sort.js';
import { type RunOptions, runOptionsOf } from '../engines/options.js';
import { builtIn, type Extras, runProgram } from '../engines/run.js';
import { checkChoice, checkWholeNumber, InputError, quote, UsageError } from '../errors.js';
import { cellReader, type Column, type Columns } from '../graph/columns.js';
import { assignable } from '../graph/input.js';
import type { GraphStore } from '../graph/store.js';
import { alignedColumn, type ById, IndexedValues, type VertexValues } from '../graph/vertex-values.js';
import program, { RESTART_COLUMN } from './pagerank-program.js';
import { refuseNegativeWeights } from './weights.js';

const DEFAULT_MAX_ITERATIONS = 10_000;

export interface PageRankOptions extends RunOptions {
  /** The chance of following an edge: 0.85 by default. */
  damping?: number;
  /** Stop once a round changes the scores by less than this in total (L1): 1e-9 by default. */
  tolerance?: number;
  /** Run exactly this many rounds instead. */
  iterations?: number;
  /** Give up on the tolerance after this many rounds: 10,000 by default. */
  maxIterations?: number;
  /** Restart at these vertices only. */
  from?: Iterable<string>;
  /** Restart in proportion to this vertex column, or to these values by id. */
  prior?: string | ById<number>;
  /** Whether scores total `one` (the default) or the vertex `count`, as in GraphX. */
  scale?: 'one' | 'count';
}

export interface PageRankResult extends VertexValues<number> {
  readonly iterations: number;
  /** The L1 change in the last round, with scores that total 1. */
  readonly residual: number;
  /** Whether the residual is below the tolerance. */
  readonly converged: boolean;
  /** The best vertices, or all of them, by falling score. Ties go by id. */
  top(count?: number): { id: string; score: number }[];
}

export class PageRanks extends IndexedValues<number> implements PageRankResult {
  readonly iterations: number;
  readonly residual: number;
  readonly converged: boolean;
  readonly #store: GraphStore;
  readonly #scores: Float64Array;

  constructor(
    store: GraphStore,
    scores: Float64Array,
    outcome: Pick<PageRankResult, 'iterations' | 'residual' | 'converged'>,
  ) {
    super(store.ids, (vertex) => scores[vertex]);
    this.#store = store;
    this.#scores = scores;
    this.iterations = outcome.iterations;
    this.residual = outcome.residual;
    this.converged = outcome.converged;
  }

  /** The vertices by falling score. */
  ranking(): Int32Array {
    return sortByKey(this.#store.idOrder, this.#scores, 'descending');
  }

  top(count = Infinity): { id: string; score: number }[] {
    return Array.from(this.ranking().subarray(0, count), (vertex) => ({
      id: this.ids.get(vertex),
      score: this.at(vertex),
    }));
  }
}

function checkOptions({
  damping,
  tolerance,
  iterations,
  maxIterations,
  from,
  prior,
  scale,
}: PageRankOptions): void {
  if (damping !== undefined && !(damping >= 0 && damping < 1)) {
    throw new UsageError(`damping must be at least 0 and below 1, not ${damping}.`);
  }
  if (tolerance !== undefined && !(tolerance > 0)) {
    throw new UsageError(`tolerance must be above 0, not ${tolerance}.`);
  }
  checkWholeNumber('iterations', iterations, 0);
  checkWholeNumber('maxIterations', maxIterations, 1);
  checkChoice('scale', scale, ['one', 'count']);
  if (from !== undefined && prior !== undefined) {
    throw new UsageError('from and prior both set where to restart; use one.');
  }
}

function priorColumn(store: GraphStore, prior: NonNullable<PageRankOptions['prior']>): Column {
  if (typeof prior !== 'string') return alignedColumn(prior, store.ids);
  const names = [...store.columns.keys()];
  const name = names.includes(prior)
    ? prior
    : names.find((candidate) => candidate.toLowerCase() === prior.toLowerCase());
  if (name !== undefined) return store.columns.get(name) as Column;
  const fix =
    names.length > 0 ? `The columns are ${names.join(', ')}.` : 'Name the file that has it with --papers.';
  throw new UsageError(`There is no column ${quote(prior)} for the prior. ${fix}`);
}

/** Fills `restarts` with weights that total 1. A vertex with no prior gets 0. */
function fillRestarts(store: GraphStore, { from, prior }: PageRankOptions, restarts: Float64Array): void {
  for (const id of typeof from === 'string' ? [from] : (from ?? [])) restarts[store.require(id)] = 1;
  if (prior !== undefined) {
    const read = cellReader(priorColumn(store, prior));
    for (let vertex = 0; vertex < restarts.length; vertex++) {
      const value = read(vertex) ?? 0;
      restarts[vertex] = Number(value);
      if (restarts[vertex] >= 0 && restarts[vertex] < Infinity) continue;
      throw new InputError(
        `The prior of ${quote(store.ids.get(vertex))} is ${JSON.stringify(value)}, not a number of 0 or more.`,
      );
    }
  }
  const total = restarts.reduce((sum, weight) => sum + weight, 0);
  if (total === 0) {
    throw new InputError(
      `No vertex to restart at: ${from ? 'from is empty' : 'the prior is 0 or missing for all'}.`,
    );
  }
  for (let vertex = 0; vertex < restarts.length; vertex++) restarts[vertex] /= total;
}

export async function computePageRank(
  store: GraphStore,
  options: PageRankOptions,
  extras: Extras = {},
): Promise<PageRanks> {
  checkOptions(options);
  refuseNegativeWeights(store, 'PageRank');
  const { damping = 0.85, tolerance = 1e-9, iterations, maxIterations = DEFAULT_MAX_ITERATIONS } = options;
  const personalized = options.from !== undefined || options.prior !== undefined;
  const restarts = store.arena.allocate(Float64Array, personalized ? store.vertexCount : 0);
  try {
    if (personalized) fillRestarts(store, options, restarts);
    const columns: Columns = new Map(
      personalized ? [[RESTART_COLUMN, { kind: 'number', cells: restarts }]] : [],
    );
    const params = { damping, personalized, tolerance: iterations === undefined ? tolerance : 0 };
    const run = await runProgram(
      store,
      builtIn(program),
      { ...runOptionsOf(options), params, maxIterations: iterations ?? maxIterations },
      { ...extras, columns },
    );

    const { residual } = run.aggregated;
    if (!Number.isFinite(residual)) {
      throw new InputError('PageRank overflowed: the weights are too large or too small. Rescale them.');
    }
    const converged = residual < tolerance;
    const where = `${run.usedKernel ? 'the WebAssembly kernel' : 'JavaScript'}, ${run.threadsUsed} thread${run.threadsUsed > 1 ? 's' : ''}`;
    const ending = iterations !== undefined ? 'ran' : converged ? 'converged in' : 'did not converge in';
    options.onNote?.(
      `PageRank ${ending} ${run.supersteps} rounds: L1 residual ${residual.toExponential(1)} (${where}).`,
    );

    const ranks = run.arrays[0] as Float64Array;
    const scores = options.scale === 'count' ? ranks.map((rank) => rank * store.vertexCount) : ranks;
    return new PageRanks(store, scores, { iterations: run.supersteps, residual, converged });
  } finally {
    store.arena.release(restarts);
  }
}

/** Each vertex's PageRank. Edge weights are used where the graph has them. */
export const pagerank = assignable<PageRankOptions, PageRankResult>('pagerank', computePageRank);
