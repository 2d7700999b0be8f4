// Floating-point sums, random numbers, aggregators and globals: everything whose bits could depend on order.
import { threadId } from 'node:worker_threads';
import { defineProgram } from 'graphrec';

const declared = !new URL(import.meta.url).searchParams.has('undeclared');

export default defineProgram({
  state: declared ? { level: 'f64', noise: { vector: 'f32', length: 3 } } : undefined,
  message: declared ? 'f64' : undefined,
  aggregators: { total: 'sum', spread: { reduce: 'max', length: 3 }, lastThread: 'max' },
  initialGlobals: { pull: 0.5 },
  initialState: (_vertex, { random }) => ({ level: random(), noise: new Float32Array(3) }),
  initialMessage: 0,
  vertexProgram(vertex, state, message, { random, aggregate, aggregated, globals, superstep, vertexCount }) {
    const mean = superstep === 0 ? 0 : aggregated.total / vertexCount;
    const level = Math.sin(state.level + message / (1 + vertex.inDegree) + globals.pull * mean + random());
    const noise = state.noise.map((item) => item + random() * level);
    aggregate('total', level);
    aggregate('spread', noise);
    aggregate('lastThread', threadId);
    return { level, noise };
  },
  sendMessage(edge, { superstep }) {
    // Bursts and lulls, so that a run has dense supersteps and sparse ones.
    const threshold = superstep % 6 < 3 ? -0.5 : 2;
    if (edge.srcState.level > threshold || edge.src.id.endsWith('000')) {
      edge.sendToDst(edge.srcState.level * edge.weight);
    }
    if (edge.dstState.level > threshold && edge.weight > 1.3) edge.sendToSrc(edge.dstState.noise[1]);
  },
  mergeMessage: (a, b) => a + b,
  afterSuperstep(step) {
    step.globals = { pull: step.globals.pull * 0.9 + step.random() };
    if (step.superstep === Number(process.env.DRIFT_KILLED_AT)) process.kill(process.pid, 'SIGKILL');
  },
});
