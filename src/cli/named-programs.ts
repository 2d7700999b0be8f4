// The programs that `graphrec run` knows by name.
import { existsSync } from 'node:fs';
import { cdlp } from '../algorithms/cdlp.js';
import { scc } from '../algorithms/scc.js';
import { bfs, sssp } from '../algorithms/shortest-paths.js';
import { lcc, triangles } from '../algorithms/triangles.js';
import { wcc } from '../algorithms/wcc.js';
import type { RunOptions } from '../engines/options.js';
import { type LoadedProgram, openProgram } from '../engines/run.js';
import { quote, UsageError } from '../errors.js';
import { type Graph, StoredGraph } from '../graph/graph.js';
import type { GraphStore } from '../graph/store.js';
import { resolveParams } from '../pregel/params.js';
import type { PregelResult } from '../pregel/result.js';

export interface ProgramFlags {
  param?: Record<string, string>;
  iterations?: number;
  debug?: boolean;
}

type Options = RunOptions & { maxIterations?: number };
export type Runner = (store: GraphStore, options: Options) => Promise<PregelResult<unknown, unknown>>;

interface BuiltIn {
  run: (graph: Graph, options: Options & { source: string }) => Promise<PregelResult<unknown>>;
  takesSource?: boolean;
  takesIterations?: boolean;
}

export const BUILT_INS = new Map<string, BuiltIn>([
  ['bfs', { run: bfs, takesSource: true, takesIterations: true }],
  ['sssp', { run: sssp, takesSource: true, takesIterations: true }],
  ['wcc', { run: wcc }],
  ['scc', { run: scc }],
  ['cdlp', { run: cdlp, takesIterations: true }],
  ['lcc', { run: lcc }],
  ['triangles', { run: triangles }],
]);

/** Undefined for any other name. It checks what it can before the graph is read, which may take long. */
export function builtInRunner(name: string, { param = {}, iterations }: ProgramFlags): Runner | undefined {
  const builtIn = BUILT_INS.get(name);
  if (!builtIn) return undefined;
  const { source } = resolveParams(builtIn.takesSource ? { source: 'string' } : {}, param, () => undefined);
  if (iterations !== undefined && !builtIn.takesIterations) {
    throw new UsageError(`${name} runs to its end, and takes no --iterations.`);
  }
  return (store, options) => builtIn.run(new StoredGraph(store), { ...options, source: source as string });
}

/** Opens a user's file, and checks its params. */
export async function openProgramFile(name: string, { param = {} }: ProgramFlags): Promise<LoadedProgram> {
  if (!/\.[cm]?[jt]s$/.test(name) && !existsSync(name)) {
    throw new UsageError(
      `There is no program ${quote(name)}. Give a .ts or .js file, or one of ${[...BUILT_INS.keys()].join(', ')}.`,
    );
  }
  const loaded = await openProgram(name, true);
  resolveParams(loaded.program.params, param, () => undefined);
  return loaded;
}
