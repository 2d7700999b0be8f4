import program from '../../algorithms/als/program.js';
import { momentCells } from '../../algorithms/als/gibbs.js';
import type { AlsGlobals, AlsParams } from '../../algorithms/als/update.js';
import { Arena } from '../../compute/arena.js';
import type { RunOptions } from '../../engines/options.js';
import { builtIn, type Extras, runProgram } from '../../engines/run.js';
import { InputError } from '../../errors.js';
import { type Adjacency, offsetsFor } from '../../graph/adjacency.js';
import { GraphStore } from '../../graph/store.js';
import { StringTable } from '../../graph/string-table.js';
import { itemTotals, type RatingData } from '../model/data.js';
import type { Part } from '../model/scorer.js';

const LANES = 4;

/** What one ALS run is to do. Anything left out is off. */
export type FitSpec = Pick<AlsParams, 'rank' | 'lambda' | 'ridgeExponent'> &
  Partial<
    Pick<
      AlsParams,
      'biased' | 'lambdaPerError' | 'unobservedWeight' | 'weighsEdges' | 'nonNegative' | 'samples'
    >
  > & {
    iterations: number;
    /** An edge's weight, from its rating. */
    weigh: (value: number) => number;
  };

/** Each vertex's factors, in rows of `width`, and its bias. */
export interface VertexFactors {
  factors: Float32Array;
  biases: Float32Array;
  width: number;
}

export interface FitOptions extends RunOptions, Pick<Extras, 'useKernel'> {
  /** Sees the live factors after each iteration. */
  observe?: (iteration: number, factors: VertexFactors) => void;
}

function positionsWhere(length: number, test: (index: number) => boolean): Int32Array {
  return Int32Array.from({ length }, (_, index) => index).filter(test);
}

/** The user–item graph: the users with ratings, then the items with ratings, and an edge for each rating. */
export class RatingGraph {
  /** By vertex, and by vertex less the number of users: the index in the data. */
  readonly users: Int32Array;
  readonly items: Int32Array;
  private readonly store: GraphStore;

  constructor(readonly data: RatingData) {
    const { offsets, items } = data.histories;
    const { counts } = itemTotals(data);
    this.users = positionsWhere(data.userIds.length, (user) => offsets[user + 1] > offsets[user]);
    this.items = positionsWhere(data.itemIds.length, (item) => counts[item] > 0);

    // Random numbers are keyed on a vertex's id, and a user may have the same id as an item.
    const ids = new StringTable();
    const vertexOf = new Int32Array(data.itemIds.length);
    for (const user of this.users) ids.add(`user ${data.userIds[user]}`);
    for (const item of this.items) vertexOf[item] = ids.add(`item ${data.itemIds[item]}`);

    const arena = new Arena();
    const adjacency = (rowStarts: Int32Array, neighbours: Int32Array): Adjacency => ({
      offsets: rowStarts,
      neighbours,
      weights: arena.allocate(Float32Array, items.length),
      columns: new Map(),
    });
    const outgoing = adjacency(
      arena.allocate(Int32Array, ids.size + 1).fill(items.length),
      arena.allocate(Int32Array, items.length),
    );
    this.users.forEach((user, vertex) => (outgoing.offsets[vertex] = offsets[user]));
    for (let slot = 0; slot < items.length; slot++) outgoing.neighbours[slot] = vertexOf[items[slot]];
    const incoming = adjacency(
      offsetsFor(outgoing.neighbours, ids.size, arena),
      arena.allocate(Int32Array, items.length),
    );
    fillEdges(outgoing, incoming, data.histories.values, (value) => value);
    this.store = new GraphStore(arena, ids, new Map(), incoming, outgoing);
  }

  /** How many ratings a vertex has. */
  countOf(vertex: number): number {
    return this.store.degrees.in[vertex] + this.store.degrees.out[vertex];
  }

  get ratingCount(): number {
    return this.store.edgeCount;
  }

  async fit(
    { iterations, weigh, ...spec }: FitSpec,
    { observe, useKernel, ...options }: FitOptions,
  ): Promise<VertexFactors & { lambda: number }> {
    const { store } = this;
    fillEdges(store.outgoing, store.incoming, this.data.histories.values, weigh);
    const chosen = {
      biased: false,
      lambdaPerError: 0,
      unobservedWeight: 0,
      weighsEdges: false,
      nonNegative: false,
      samples: false,
      ...spec,
    };
    const unknowns = chosen.rank + (chosen.biased ? 1 : 0);
    const width = Math.ceil(unknowns / LANES) * LANES;
    const params: AlsParams = {
      ...chosen,
      width,
      userCount: this.users.length,
      itemCount: this.items.length,
      lastSuperstep: 2 * iterations,
      matrixCells: width * width,
      gramianCells: chosen.unobservedWeight > 0 ? width * width : 0,
      momentCells: chosen.samples ? momentCells(unknowns) : 0,
    };

    const named = ([factors, biases]: unknown[]): VertexFactors =>
      ({ factors, biases, width }) as VertexFactors;
    const extras: Extras = {
      useKernel,
      observe:
        observe &&
        ((superstep, states) =>
          superstep > 0 && superstep % 2 === 0 && observe(superstep / 2, named(states))),
    };
    const run = await runProgram(
      store,
      builtIn(program),
      { ...options, params, maxIterations: params.lastSuperstep },
      extras,
    );
    const result = named(run.arrays);
    if (!result.factors.every(Number.isFinite) || !result.biases.every(Number.isFinite)) {
      throw new InputError(
        'Training overflowed. Raise --lambda or, if the values are counts, use --algorithm ials.',
      );
    }
    return { ...result, lambda: (run.globals as AlsGlobals).lambda ?? spec.lambda };
  }

  /** The arrays of a model's part, by the data's indices. Whoever has no rating gets zeros. */
  toArrays({ factors, biases, width }: VertexFactors, rank: number, scale = 1): Part['arrays'] {
    const factorScale = Math.sqrt(scale);
    const side = (indices: Int32Array, firstVertex: number, count: number): Float32Array[] => {
      const [ownFactors, ownBiases] = [new Float32Array(count * rank), new Float32Array(count)];
      indices.forEach((index, position) => {
        const vertex = firstVertex + position;
        for (let factor = 0; factor < rank; factor++) {
          ownFactors[index * rank + factor] = factorScale * factors[vertex * width + factor];
        }
        ownBiases[index] = scale * biases[vertex];
      });
      return [ownFactors, ownBiases];
    };
    const [userFactors, userBiases] = side(this.users, 0, this.data.userIds.length);
    const [itemFactors, itemBiases] = side(this.items, this.users.length, this.data.itemIds.length);
    return { userFactors, userBiases, itemFactors, itemBiases };
  }
}

/** Writes the weights in both directions, and the items' neighbours. The graph is reused from fit to fit. */
function fillEdges(
  outgoing: Adjacency,
  incoming: Adjacency,
  values: Float32Array,
  weigh: (value: number) => number,
): void {
  const [outWeights, inWeights] = [outgoing.weights, incoming.weights] as Float32Array[];
  const nextSlot = incoming.offsets.slice();
  for (let user = 0, slot = 0; slot < values.length; user++) {
    for (const end = outgoing.offsets[user + 1]; slot < end; slot++) {
      const inSlot = nextSlot[outgoing.neighbours[slot]]++;
      incoming.neighbours[inSlot] = user;
      inWeights[inSlot] = outWeights[slot] = weigh(values[slot]);
    }
  }
}
