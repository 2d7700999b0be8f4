// Weakly connected components: the least label spreads along edges in both directions until nothing changes.
import { type RunOptions, runOptionsOf } from '../engines/options.js';
import { builtIn, runProgram } from '../engines/run.js';
import { assignable } from '../graph/input.js';
import { defineProgram } from '../pregel/program.js';
import { type PregelResult, resultOf } from '../pregel/result.js';
import { nameByFirstId, priorityOf } from './component-labels.js';
import { withIdRanks } from './id-rank.js';

const program = defineProgram({
  name: 'wcc',
  url: import.meta.url,
  state: 'f64',
  message: 'f64',

  initialState: priorityOf,
  initialMessage: Infinity,

  vertexProgram: (_vertex, label, offer) => Math.min(label, offer),

  sendMessage(edge) {
    if (edge.srcState < edge.dstState) edge.sendToDst(edge.srcState);
    else if (edge.dstState < edge.srcState) edge.sendToSrc(edge.dstState);
  },

  mergeMessage: (a, b) => Math.min(a, b),
});

export default program;

/** For each vertex, the first id of its weakly connected component. */
export const wcc = assignable(
  'component',
  async (store, options: RunOptions): Promise<PregelResult<string>> => {
    const run = await runProgram(store, builtIn(program), runOptionsOf(options), withIdRanks(store));
    return resultOf(store.ids, run, nameByFirstId(store, run.stateOf));
  },
);
