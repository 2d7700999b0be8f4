// Each algorithm against a slow, obvious version.
import fc from 'fast-check';
import { bfs, cdlp, fromEdges, lcc, scc, sssp, triangles, wcc } from 'graphrec';
import { expect, test } from 'vitest';
import { chain, skewedEdges, smallGraphs } from '../support/graphs.js';

/** Floyd and Warshall. */
function allDistances({ vertices, edges }, lengthOf = (_weight) => 1) {
  const table = vertices.map((from) => vertices.map((to) => (from === to ? 0 : Infinity)));
  for (const [source, target, weight] of edges) {
    table[source][target] = Math.min(table[source][target], lengthOf(weight));
  }
  for (const via of vertices) {
    for (const from of vertices) {
      for (const to of vertices) {
        table[from][to] = Math.min(table[from][to], table[from][via] + table[via][to]);
      }
    }
  }
  return table;
}

function components(graph) {
  const table = allDistances(graph);
  return graph.vertices.map((id) =>
    graph.vertices.find((other) => table[id][other] + table[other][id] < Infinity),
  );
}

const mirrored = ({ vertices, edges }) => ({ vertices, edges: [...edges, ...edges.map(([a, b]) => [b, a])] });
const hasEdge = (graph, a, b) =>
  a !== b && graph.edges.some(([source, target]) => source === a && target === b);

function neighbourPairs(graph, id) {
  const neighbours = graph.vertices.filter((other) => hasEdge(graph, id, other) || hasEdge(graph, other, id));
  return neighbours.flatMap((a) => neighbours.filter((b) => a !== b).map((b) => [a, b]));
}

function propagateLabels(graph, rounds) {
  let labels = graph.vertices;
  for (let round = 0; round < rounds; round++) {
    labels = graph.vertices.map((id) => {
      const heard = mirrored(graph)
        .edges.filter(([source]) => source === id)
        .map(([, target]) => labels[target]);
      const count = (label) => heard.filter((other) => other === label).length;
      return heard.toSorted((a, b) => count(b) - count(a) || a - b)[0] ?? labels[id];
    });
  }
  return labels;
}

const linked = (graph, pairs) => pairs.filter(([a, b]) => hasEdge(graph, a, b)).length;

const CASES = [
  ['bfs', (graph, options) => bfs(graph, { source: '0', ...options }), (graph) => allDistances(graph)[0]],
  [
    'sssp',
    (graph, options) => sssp(graph, { source: '0', ...options }),
    (graph) => allDistances(graph, (weight) => weight)[0],
  ],
  ['wcc', wcc, (graph) => components(mirrored(graph))],
  ['scc', scc, components],
  [
    'cdlp',
    (graph, options) => cdlp(graph, { maxIterations: 4, ...options }),
    (graph) => propagateLabels(graph, 4),
  ],
  [
    'triangles',
    triangles,
    (graph) => graph.vertices.map((id) => linked(mirrored(graph), neighbourPairs(graph, id)) / 2),
  ],
  [
    'lcc',
    lcc,
    (graph) =>
      graph.vertices.map(
        (id) => linked(graph, neighbourPairs(graph, id)) / Math.max(1, neighbourPairs(graph, id).length),
      ),
  ],
];

test.each(CASES)('%s is right on random graphs, and keeps the rules', (_name, algorithm, slowly) =>
  fc.assert(
    fc.asyncProperty(smallGraphs, fc.boolean(), async (graph, debug) => {
      const result = await algorithm(fromEdges(graph.edges, { vertices: graph.vertices.toReversed() }), {
        debug,
      });
      expect(graph.vertices.map((id) => result.get(id))).toEqual(slowly(graph));
    }),
    { numRuns: 60 },
  ),
);

const edges = skewedEdges(8000, 30_000);
test.each(CASES)('%s depends on neither threads nor the order of rows', async (_name, algorithm) => {
  const expected = Object.fromEntries(await algorithm(edges, { threads: 1 }));
  expect(Object.fromEntries(await algorithm(edges.toReversed(), { threads: 2 }))).toEqual(expected);
});

test.each([
  ['bfs', (graph, options) => bfs(graph, { source: '0', ...options }), 1],
  ['wcc', wcc, 20],
  ['scc', scc, 400],
])('%s on a chain does far less than quadratic work', async (_name, algorithm, runsEach) => {
  const length = 20_000;
  let runs = 0;
  await algorithm(chain(length), { onProgress: ({ activeCount }) => (runs += activeCount) });
  expect(runs).toBeLessThanOrEqual(runsEach * length);
});

test('sssp refuses a negative weight', () =>
  expect(sssp([['a', 'b', -1]], { source: 'a' })).rejects.toThrow(/weights of 0 or more/));
