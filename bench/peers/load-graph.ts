// Only loads a graph, and prints nothing: node load-graph.js [EDGES]. With no file it is the cost of starting.
import { readGraph } from 'graphrec';

if (process.argv.length > 2) await readGraph(process.argv[2]);
