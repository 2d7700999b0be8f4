// The entry point of the bundle that a Spark job carries: `work` on an executor, and `coordinate` beside the
// driver in cluster deploy mode. Its imports bring in every task and every built-in program.
import als from './algorithms/als/program.js';
import cdlp from './algorithms/cdlp.js';
import pagerank from './algorithms/pagerank-program.js';
import scc from './algorithms/scc.js';
import shortestPaths from './algorithms/shortest-paths.js';
import tree from './algorithms/tree-program.js';
import triangles from './algorithms/triangles.js';
import wcc from './algorithms/wcc.js';
import { coordinate } from './cli/spark/launch.js';
import { registerBuiltIns } from './engines/spark/programs.js';
import './engines/spark/store-run.js';
import { serveTasks } from './engines/spark/worker.js';

registerBuiltIns([als, cdlp, pagerank, scc, shortestPaths, tree, triangles, wcc]);

const [mode, first, second] = process.argv.slice(2);
if (mode === 'work') await serveTasks(Number(first), Number(second));
else process.exitCode = await coordinate(Number(first), second);
