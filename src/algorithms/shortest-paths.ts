// The distance from one vertex to every other, along edges: in hops (`bfs`) or by weight (`sssp`). A vertex
// whose distance falls offers it to its neighbours, so the work follows the frontier.
import { type RunOptions, runOptionsOf } from '../engines/options.js';
import { builtIn, runProgram } from '../engines/run.js';
import { assignable } from '../graph/input.js';
import type { GraphStore } from '../graph/store.js';
import { defineProgram } from '../pregel/program.js';
import { type PregelResult, resultOf } from '../pregel/result.js';
import { refuseNegativeWeights } from './weights.js';

const program = defineProgram({
  name: 'shortest-paths',
  url: import.meta.url,
  params: { source: 'vertex', byWeight: 'boolean' },
  state: 'f64',
  message: 'f64',
  sends: 'toDst',
  activeDirection: 'out',

  initialActive: (params) => [params.source],
  initialState: () => Infinity,
  initialMessage: 0,

  vertexProgram: (_vertex, distance, offer) => Math.min(distance, offer),

  sendMessage(edge, context) {
    const offer = edge.srcState + (context.params.byWeight ? edge.weight : 1);
    if (offer < edge.dstState) edge.sendToDst(offer);
  },

  mergeMessage: (a, b) => Math.min(a, b),
});

export default program;

export interface DistanceOptions extends RunOptions {
  source: string;
  /** Consider only paths of at most this many edges. */
  maxIterations?: number;
}

async function distances(
  store: GraphStore,
  options: DistanceOptions,
  byWeight: boolean,
): Promise<PregelResult<number>> {
  if (byWeight) refuseNegativeWeights(store, 'sssp');
  const { source, maxIterations } = options;
  const run = await runProgram(store, builtIn(program), {
    ...runOptionsOf(options),
    params: { source, byWeight },
    maxIterations,
  });
  return resultOf(store.ids, run, run.stateOf);
}

/** Hops from `source`; Infinity where there is no path. */
export const bfs = assignable('distance', (store, options: DistanceOptions) =>
  distances(store, options, false),
);

/** The least total weight from `source`; Infinity where there is no path. */
export const sssp = assignable('distance', (store, options: DistanceOptions) =>
  distances(store, options, true),
);
