// GraphX's Pregel, written as plainly as it can be. It shares no code with the runtime.

const SELECTS = {
  out: (src, _dst) => src,
  in: (_src, dst) => dst,
  either: (src, dst) => src || dst,
  both: (src, dst) => src && dst,
};

export function referencePregel({ vertices, edges }, program, options) {
  const { params = {}, maxIterations = Infinity, activeDirection = 'either', initialActive } = options;
  const describe = (id) => ({
    id,
    inDegree: edges.filter(([, dst]) => dst === id).length,
    outDegree: edges.filter(([src]) => src === id).length,
  });
  const contextOf = (superstep) => ({
    params,
    superstep,
    vertexCount: vertices.length,
    edgeCount: edges.length,
  });

  const states = new Map(vertices.map((id) => [id, program.initialState(describe(id), contextOf(0))]));
  let inbox = new Map((initialActive ?? vertices).map((id) => [id, structuredClone(program.initialMessage)]));

  for (let superstep = 0; ; superstep++) {
    for (const [id, message] of inbox) {
      states.set(id, program.vertexProgram(describe(id), states.get(id), message, contextOf(superstep)));
    }
    if (superstep === maxIterations) return { states, supersteps: superstep, stopReason: 'maxIterations' };

    const next = new Map();
    const sendTo = (id) => (message) => {
      const own = structuredClone(message);
      next.set(id, next.has(id) ? program.mergeMessage(next.get(id), own) : own);
    };
    for (const [srcId, dstId, weight] of edges) {
      if (!program.everyVertex && !SELECTS[activeDirection](inbox.has(srcId), inbox.has(dstId))) continue;
      const ends = { srcId, dstId, src: describe(srcId), dst: describe(dstId) };
      const edge = { ...ends, weight, srcState: states.get(srcId), dstState: states.get(dstId) };
      program.sendMessage(
        { ...edge, sendToDst: sendTo(dstId), sendToSrc: sendTo(srcId) },
        contextOf(superstep + 1),
      );
    }
    if (program.everyVertex) {
      for (const id of vertices) if (!next.has(id)) next.set(id, structuredClone(program.initialMessage));
    }
    if (next.size === 0) return { states, supersteps: superstep, stopReason: 'converged' };
    inbox = next;
  }
}
