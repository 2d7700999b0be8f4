// Goes wrong as `params.fault` says, in `params.where`, at vertex 7 in superstep 2.
import { isMainThread } from 'node:worker_threads';
import { defineProgram } from 'graphrec';

function maybeFail(where, id, { params, superstep }) {
  if (params.where !== where || id !== '7' || (superstep !== 2 && where !== 'initialState')) return;
  if (params.fault === 'exit' && !isMainThread) process.exit(3);
  if (params.fault === 'spin') console.error('spinning');
  while (params.fault === 'spin');
  if (params.fault === 'throw') throw new RangeError('on purpose');
}

export default defineProgram({
  state: 'f64',
  message: 'f64',
  everyVertex: true,
  maxIterations: 5,
  initialState: (vertex, context) => maybeFail('initialState', vertex.id, context) ?? 1,
  initialMessage: 0,
  vertexProgram: (vertex, state, message, context) =>
    maybeFail('vertexProgram', vertex.id, context) ?? state + message,
  sendMessage(edge, context) {
    maybeFail('sendMessage', edge.dstId, context);
    const poisons = context.params.where === 'mergeMessage' && edge.dstId === '7' && context.superstep === 2;
    edge.sendToDst(poisons ? -1 : 1);
  },
  sends: 'toDst',
  mergeMessage(a, b) {
    if (a < 0) throw new RangeError('on purpose');
    return a + b;
  },
});
