import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import { sendLogsToStandardError } from '../../compute/logs.js';
import { cdlp } from '../../algorithms/cdlp.js';
import { scc } from '../../algorithms/scc.js';
import { bfs, sssp } from '../../algorithms/shortest-paths.js';
import { lcc, triangles } from '../../algorithms/triangles.js';
import { wcc } from '../../algorithms/wcc.js';
import type { RunOptions } from '../../engines/options.js';
import { openProgram, runProgram } from '../../engines/run.js';
import { quote, UsageError } from '../../errors.js';
import { type Graph, StoredGraph } from '../../graph/graph.js';
import type { GraphStore } from '../../graph/store.js';
import type { IndexedValues } from '../../graph/vertex-values.js';
import type { OutputRow } from '../../io/output/values.js';
import { DetailReader } from '../../papers/details.js';
import { resolveParams } from '../../pregel/params.js';
import { type PregelResult, resultOf } from '../../pregel/result.js';
import { counted } from '../../wording.js';
import {
  addCheckpointFlags,
  addCommonFlags,
  addGraphFlags,
  type CheckpointFlags,
  wholeNumber,
} from '../flags.js';
import { edgesAmong } from '../graph-edges.js';
import { EDGES_HELP, type GraphFlags, loadGraph } from '../load-graph.js';
import { Output } from '../output.js';
import { runOptionsFrom } from '../run-options.js';

type Flags = GraphFlags &
  CheckpointFlags & { param?: Record<string, string>; iterations?: number; debug?: boolean };
type Options = RunOptions & { maxIterations?: number };
type Runner = (store: GraphStore, options: Options) => Promise<PregelResult<unknown, unknown>>;

interface BuiltIn {
  run: (graph: Graph, options: Options & { source: string }) => Promise<PregelResult<unknown>>;
  takesSource?: boolean;
  takesIterations?: boolean;
}

const BUILT_INS = new Map<string, BuiltIn>([
  ['bfs', { run: bfs, takesSource: true, takesIterations: true }],
  ['sssp', { run: sssp, takesSource: true, takesIterations: true }],
  ['wcc', { run: wcc }],
  ['scc', { run: scc }],
  ['cdlp', { run: cdlp, takesIterations: true }],
  ['lcc', { run: lcc }],
  ['triangles', { run: triangles }],
]);

const STOP_REASONS = {
  converged: 'no message was left',
  maxIterations: 'it reached its limit',
  stopped: 'the program stopped it',
};

/** Checks what it can before the graph is read, which may take long. */
async function prepare(name: string, { param = {}, iterations }: Flags): Promise<Runner> {
  const builtIn = BUILT_INS.get(name);
  if (builtIn) {
    const { source } = resolveParams(builtIn.takesSource ? { source: 'string' } : {}, param, () => undefined);
    if (iterations !== undefined && !builtIn.takesIterations) {
      throw new UsageError(`${name} runs to its end, and takes no --iterations.`);
    }
    return (store, options) => builtIn.run(new StoredGraph(store), { ...options, source: source as string });
  }

  if (!/\.[cm]?[jt]s$/.test(name) && !existsSync(name)) {
    throw new UsageError(
      `There is no program ${quote(name)}. Give a .ts or .js file, or one of ${[...BUILT_INS.keys()].join(', ')}.`,
    );
  }
  const loaded = await openProgram(name, true);
  resolveParams(loaded.program.params, param, () => undefined);
  return async (store, options) => {
    const finished = await runProgram(store, loaded, { ...options, params: param as never });
    return resultOf(store.ids, finished, finished.stateOf);
  };
}

async function run(program: string, edges: string[], flags: Flags): Promise<void> {
  const output = new Output(flags, { hasGraph: true });
  const options = { ...runOptionsFrom(flags), maxIterations: flags.iterations, debug: flags.debug };
  sendLogsToStandardError();
  const runner = await prepare(program, flags);
  const store = await loadGraph(
    edges,
    BUILT_INS.has(program) ? flags : { ...flags, edgeColumns: true, vertexColumns: undefined },
  );
  const result = await runner(store, options);
  options.onNote?.(
    `The run ended after ${counted(result.supersteps, 'superstep')}: ${STOP_REASONS[result.stopReason]}.`,
  );

  const { at } = result as PregelResult<unknown> & IndexedValues<unknown>;
  const details = new DetailReader(store);
  function* rows(): Generator<OutputRow> {
    for (const vertex of store.idOrder) {
      yield details.addTo({ id: store.ids.get(vertex), value: at(vertex) }, vertex);
    }
  }
  await output.list({
    fields: ['id', 'value', ...details.fields],
    rows: rows(),
    total: store.vertexCount,
    edgesOf: edgesAmong(store),
  });
}

function collectParam(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

export function declare(command: Command): void {
  command
    .argument('<program>', `a .ts or .js file, or one of ${[...BUILT_INS.keys()].join(', ')}`)
    .argument('[edges...]', EDGES_HELP)
    .option(
      '--param <name=value>',
      'a param of the program, such as source=A for bfs and sssp; may be repeated',
      collectParam,
    )
    .option('--iterations <n>', 'stop after this many supersteps', wholeNumber(0))
    .option('--debug', 'check that the program keeps the rules (slow)');
  addCommonFlags(addCheckpointFlags(addGraphFlags(command))).action(run);
}
