// File to ranks with csv-parse, graphology and graphology-metrics: node graphology-pagerank.js EDGES OUTPUT
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse } from 'csv-parse/sync';
import { DirectedGraph } from 'graphology';

type PageRank = (graph: DirectedGraph, options: object) => Record<string, number>;
const pagerank = createRequire(import.meta.url)('graphology-metrics/centrality/pagerank') as PageRank;

const [edges, output] = process.argv.slice(2);
const graph = new DirectedGraph();
for (const [source, target] of parse(readFileSync(edges), { from: 2 })) graph.mergeEdge(source, target);

// It multiplies the tolerance by the vertex count, so this is graphrec's default of 1e-9 in total.
const ranks = pagerank(graph, { getEdgeWeight: null, tolerance: 1e-9 / graph.order, maxIterations: 1000 });
const rows = Object.entries(ranks).sort(([, a], [, b]) => b - a);
writeFileSync(
  output,
  `rank,id,score\n${rows.map(([id, score], index) => `${index + 1},${id},${score}\n`).join('')}`,
);
