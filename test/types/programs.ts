// Compiled, never run: a user's programs must type-check without a cast, and mistakes must not.
import { aggregateMessages, defineProgram, pagerank, pregel, readGraph, type VertexContext } from 'graphrec';
import { DirectedGraph } from 'graphology';

const graph = await readGraph('citations.csv');

const distance = defineProgram({
  state: 'f64',
  message: 'f64',
  initialState: (vertex, context) => (vertex.id === context.params.source ? 0 : Infinity),
  initialMessage: Infinity,
  vertexProgram: (_vertex, state, message) => Math.min(state, message),
  sendMessage(edge) {
    const via = edge.srcState + edge.weight;
    if (via < edge.dstState) edge.sendToDst(via);
    // @ts-expect-error a message is a number
    edge.sendToDst('far');
  },
  mergeMessage: (a, b) => Math.min(a, b),
});
(await pregel(graph, distance, { params: { source: 'A' } })).get('G')?.toFixed();
(await pregel<number>(graph, new URL('./distance.js', import.meta.url), { threads: 2 })).get('G')?.toFixed();

const undeclaredDistance = defineProgram({
  initialState: (vertex, context) => (vertex.id === context.params.source ? 0 : Infinity),
  initialMessage: Infinity,
  vertexProgram: (_vertex, state, message) => Math.min(state, message),
  sendMessage(edge) {
    if (edge.srcState + 1 < edge.dstState) edge.sendToDst(edge.srcState + 1);
  },
  mergeMessage: (a, b) => Math.min(a, b),
});
(await pregel(graph, undeclaredDistance)).get('G')?.toFixed();

const embedding = defineProgram({
  params: { width: 'number', label: { type: 'string', default: 'none' } },
  state: { position: { vector: 'f32', length: 'width' }, moves: 'i32' },
  message: { vector: 'f32', length: 'width' },
  aggregators: { moved: 'sum', centre: { reduce: 'sum', length: 'width' } },
  initialGlobals: { rate: 1 },
  initialState: (_vertex, context) => ({ position: new Float32Array(context.params.width), moves: 0 }),
  vertexProgram(_vertex, state, message, context) {
    context.aggregate('moved', context.globals.rate * context.aggregated.centre[0]);
    context.aggregate('centre', message);
    // @ts-expect-error no such aggregator
    context.aggregate('typo', 1);
    return { position: message, moves: state.moves + context.params.label.length };
  },
  sendMessage: (edge) => edge.sendToDst(edge.srcState.position),
  mergeMessage: (a, b) => a.map((value, index) => value + b[index]),
  afterSuperstep(step) {
    step.globals = { rate: step.globals.rate / 2 };
  },
});
const embedded = await pregel(graph, embedding, { params: { width: 4 } });
embedded.get('A')?.position.subarray(embedded.aggregated.moved);
// @ts-expect-error width is a number
await pregel(graph, embedding, { params: { width: 'four' } });

const reached = defineProgram({
  initialState: (vertex) => new Map([[vertex.id, 0]]),
  initialMessage: [] as string[],
  vertexProgram: (_vertex, state, message, context) =>
    new Map([...message.map((id) => [id, context.superstep] as const), ...state]),
  sendMessage: (edge) => edge.sendToDst([...edge.srcState.keys()]),
  mergeMessage: (a, b) => a.concat(b),
});
for (const [id, state] of await pregel([['a', 'b']], reached)) state.get(id)?.toFixed();

const explicit = defineProgram<{ seen: boolean }, string, { seeds: string[] }>({
  initialActive: (params) => params.seeds,
  initialState: () => ({ seen: false }),
  initialMessage: '',
  vertexProgram: (_vertex, _state, message, context: VertexContext<{ seeds: string[] }>) => ({
    seen: context.params.seeds.includes(message),
  }),
  sendMessage: (edge) => edge.sendToDst(edge.srcId),
  mergeMessage: (a, b) => (a < b ? a : b),
});
await pregel.assign(new DirectedGraph<{ title: string }>(), explicit, { params: { seeds: ['A'] } });

const ranks = await pagerank.assign(new DirectedGraph(), { attribute: 'rank' });
const received = await aggregateMessages(graph, {
  state: (vertex) => ranks.get(vertex.id) ?? 0,
  mergeMessage: (a: number, b: number) => a + b,
  sendMessage: (edge) => edge.sendToDst(edge.srcState),
});
received.get('A')?.toFixed();
