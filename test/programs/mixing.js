// One computation in every kind of state. A state is a whole number that mixes in all that it receives, and
// whether an edge sends depends on both ends, so a message lost, doubled or late changes the result.
import { defineProgram } from 'graphrec';

const MODULUS = 1009;
const pair = { vector: 'i32', length: 2 };

const SHAPES = {
  scalar: { type: 'f64', wrap: (n) => n, unwrap: (value) => value, add: (a, b) => a + b },
  vector: {
    type: pair,
    wrap: (n) => Int32Array.of(n, 2 * n),
    unwrap: (value) => value[1] - value[0],
    add(a, b) {
      a[0] += b[0];
      a[1] += b[1];
      return a;
    },
  },
  record: {
    type: { count: 'u32', both: pair },
    wrap: (n) => ({ count: n, both: Int32Array.of(-n, 3 * n) }),
    unwrap: ({ count, both }) => both[0] + both[1] - count,
    add: (a, b) => ({ count: a.count + b.count, both: a.both.map((item, index) => item + b.both[index]) }),
  },
  object: {
    type: undefined,
    wrap: (n) => new Map([['n', [n]]]),
    unwrap: (value) => value.get('n')[0],
    add: (a, b) => new Map([['n', [a.get('n')[0] + b.get('n')[0]]]]),
  },
};

export const KINDS = Object.keys(SHAPES);

export function mixing(stateKind, messageKind, everyVertex = false) {
  const state = SHAPES[stateKind];
  const message = SHAPES[messageKind];
  return defineProgram({
    state: state.type,
    message: message.type,
    everyVertex,
    initialState: (vertex) => state.wrap((Number(vertex.id) * 7 + vertex.outDegree) % MODULUS),
    initialMessage: message.wrap(5),
    vertexProgram(vertex, own, received, context) {
      const mixed = 31 * state.unwrap(own) + message.unwrap(received) + vertex.inDegree + context.superstep;
      return state.wrap(mixed % MODULUS);
    },
    sendMessage(edge, { params, superstep }) {
      const src = state.unwrap(edge.srcState);
      const dst = state.unwrap(edge.dstState);
      const draw = (src + 3 * dst + superstep) % 5;
      const weight = Math.floor(edge.weight);
      if (params.sends !== 'toSrc' && draw < 3) {
        edge.sendToDst(message.wrap(src + weight + edge.dst.outDegree));
      }
      if (params.sends !== 'toSrc' && draw === 0) edge.sendToDst(message.wrap(Number(edge.srcId)));
      if (params.sends !== 'toDst' && draw % 2 === 1) edge.sendToSrc(message.wrap(dst + 2 * weight));
    },
    mergeMessage: message.add,
  });
}

// A worker loads a program by address, so the address says which: mixing.js?state=vector&message=object
const query = new URL(import.meta.url).searchParams;
export default mixing(
  query.get('state') ?? 'scalar',
  query.get('message') ?? 'scalar',
  query.has('everyVertex'),
);
