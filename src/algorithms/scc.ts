// Strongly connected components, by colouring (Orzan). Two phases alternate until every vertex is settled:
//   forward   the least priority spreads along edges as a colour, within each group;
//   backward  a vertex that kept its own colour settles, with all of that colour that can reach it.
// No component spans two colours, so the colours are the next round's groups. With priorities in random
// order, groups split as in quicksort, and few rounds are needed.
import { type RunOptions, runOptionsOf } from '../engines/options.js';
import { builtIn, runProgram } from '../engines/run.js';
import { assignable } from '../graph/input.js';
import { defineProgram } from '../pregel/program.js';
import { type PregelResult, resultOf } from '../pregel/result.js';
import { nameByFirstId, priorityOf } from './component-labels.js';
import { withIdRanks } from './id-rank.js';

/** The message that starts a phase. Colours are never negative. */
const START = -1;

const program = defineProgram({
  name: 'scc',
  url: import.meta.url,
  state: { group: 'u32', colour: 'u32', settled: 'u8' },
  message: 'f64',
  aggregators: { newlySettled: 'sum' },
  initialGlobals: { forward: true, settledCount: 0 },

  initialState: () => ({ group: 0, colour: 0, settled: 0 }),
  initialMessage: START,

  vertexProgram(vertex, state, message, context) {
    if (state.settled) return state;
    if (context.globals.forward) {
      if (message === START) return { group: state.colour, colour: priorityOf(vertex), settled: 0 };
      return { group: state.group, colour: message, settled: 0 };
    }
    if (message === START && state.colour !== priorityOf(vertex)) return state;
    context.aggregate('newlySettled', 1);
    return { group: state.group, colour: state.colour, settled: 1 };
  },

  sendMessage(edge, context) {
    const { srcState: src, dstState: dst } = edge;
    if (src.settled) return;
    if (context.globals.forward) {
      if (!dst.settled && src.group === dst.group && src.colour < dst.colour) edge.sendToDst(src.colour);
    } else if (dst.settled && src.colour === dst.colour) {
      edge.sendToSrc(dst.colour);
    }
  },

  mergeMessage: (a, b) => Math.min(a, b),

  afterSuperstep(step) {
    step.globals = {
      ...step.globals,
      settledCount: step.globals.settledCount + step.aggregated.newlySettled,
    };
  },

  nextPhase(step) {
    step.globals = { ...step.globals, forward: !step.globals.forward };
    return step.globals.settledCount < step.vertexCount;
  },
});

export default program;

/** For each vertex, the first id of its strongly connected component. */
export const scc = assignable(
  'component',
  async (store, options: RunOptions): Promise<PregelResult<string>> => {
    const run = await runProgram(store, builtIn(program), runOptionsOf(options), withIdRanks(store));
    return resultOf(
      store.ids,
      run,
      nameByFirstId(store, (vertex) => run.stateOf(vertex).colour),
    );
  },
);
