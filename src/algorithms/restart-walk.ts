// How often a reader comes to each paper, who follows references and citers alike and keeps going back to the
// seeds. It is computed by pushing (Andersen, Chung and Lang): a paper passes on what has reached it only once
// that is worth a message to each neighbour. So the work is bounded by the threshold, whatever the graph's size.
import { attachPushHint } from '../pregel/push-hint.js';
import { defineProgram } from '../pregel/program.js';

const program = defineProgram({
  name: 'restart-walk',
  url: import.meta.url,
  // `start` is each seed's share of the readers, and `threshold` the least that is worth a message.
  params: { start: 'number', damping: 'number', threshold: 'number' },
  // `held` has arrived and not been passed on. `share` goes to each neighbour after superstep `pushedIn`.
  state: { visits: 'f64', held: 'f64', share: 'f64', pushedIn: 'i32' },
  message: 'f64',

  initialState: () => ({ visits: 0, held: 0, share: 0, pushedIn: -1 }),
  initialMessage: 0,

  vertexProgram(vertex, state, received, { params, superstep }) {
    const arrived = superstep === 0 ? params.start : received;
    const visits = state.visits + (1 - params.damping) * arrived;
    const held = state.held + arrived;
    const share = (params.damping * held) / (vertex.inDegree + vertex.outDegree || 1);
    const pushes = superstep === 0 || share >= params.threshold;
    return { visits, held: pushes ? 0 : held, share, pushedIn: pushes ? superstep : -1 };
  },

  sendMessage(edge, { superstep }) {
    const { srcState, dstState } = edge;
    if (srcState.pushedIn === superstep - 1) edge.sendToDst(srcState.share);
    if (dstState.pushedIn === superstep - 1) edge.sendToSrc(dstState.share);
  },

  mergeMessage: (a, b) => a + b,
});

attachPushHint(program, ({ states, superstep }) => {
  const [, , , pushedIn] = states;
  return (vertex) => (pushedIn[vertex] === superstep - 1 ? 'both' : 'none');
});

export default program;
