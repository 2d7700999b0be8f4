// Programs as a user would write them. All but the last compute the same thing: PageRank without sinks' rank.
import { defineProgram } from 'graphrec';

export const DAMPING = 0.85;

export const withScalars = defineProgram({
  state: 'f64',
  message: 'f64',
  sends: 'toDst',
  everyVertex: true,
  initialState: () => 0,
  initialMessage: 0,
  vertexProgram: (vertex, _share, received) =>
    (1 - DAMPING + DAMPING * received) / Math.max(1, vertex.outDegree),
  sendMessage(edge) {
    edge.sendToDst(edge.srcState);
  },
  mergeMessage: (a, b) => a + b,
});

export const withRecords = defineProgram({
  state: { rank: 'f64', share: 'f64' },
  message: 'f64',
  sends: 'toDst',
  everyVertex: true,
  initialState: () => ({ rank: 0, share: 0 }),
  initialMessage: 0,
  vertexProgram(vertex, _state, received) {
    const rank = 1 - DAMPING + DAMPING * received;
    return { rank, share: rank / Math.max(1, vertex.outDegree) };
  },
  sendMessage(edge) {
    edge.sendToDst(edge.srcState.share);
  },
  mergeMessage: (a, b) => a + b,
});

/** Another shape of program altogether, to run in between. */
export const heaviestNeighbours = defineProgram({
  state: { vector: 'f32', length: 2 },
  message: { vector: 'f32', length: 2 },
  maxIterations: 2,
  initialState: (vertex) => Float32Array.of(vertex.inDegree, vertex.outDegree),
  vertexProgram: (_vertex, state, message) => state.map((own, index) => Math.max(own, message[index])),
  sendMessage: (edge) => edge.sendToSrc(edge.dstState),
  mergeMessage(a, b) {
    for (let index = 0; index < a.length; index++) a[index] = Math.max(a[index], b[index]);
    return a;
  },
});
