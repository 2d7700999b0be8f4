// The edges that go with a command's rows, when those are written as a graph.
import type { GraphStore } from '../graph/store.js';
import type { OutputEdge } from '../io/output/graph-formats.js';
import type { OutputRow } from '../io/output/values.js';

export type EdgeFinder = (rows: OutputRow[]) => Iterable<OutputEdge>;

/** The graph's edges among the rows' vertices, or those of them that `keep` accepts. */
export function edgesAmong(
  store: GraphStore,
  keep: (source: OutputRow, target: OutputRow) => boolean = () => true,
): EdgeFinder {
  return function* (rows) {
    const { offsets, neighbours, weights } = store.outgoing;
    const positionOf = new Int32Array(store.vertexCount).fill(-1);
    const vertices = rows.map(({ id }) => store.require(id as string));
    vertices.forEach((vertex, position) => (positionOf[vertex] = position));
    for (const [position, vertex] of vertices.entries()) {
      for (let slot = offsets[vertex]; slot < offsets[vertex + 1]; slot++) {
        const [source, target] = [rows[position], rows[positionOf[neighbours[slot]]]];
        if (target && keep(source, target)) {
          yield { source: source.id as string, target: target.id as string, weight: weights?.[slot] };
        }
      }
    }
  };
}
