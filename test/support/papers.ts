import { DirectedGraph } from 'graphology';
import { fromGraphology } from 'graphrec';

/** `papers` has the attributes by id. */
export function paperGraph(edges: string[][], papers: Record<string, object> = {}) {
  const graph = new DirectedGraph();
  for (const [id, attributes] of Object.entries(papers)) graph.addNode(id, attributes);
  for (const [source, target] of edges) graph.mergeEdge(source, target);
  return fromGraphology(graph);
}
