import type { Command } from 'commander';
import { sendLogsToStandardError } from '../../compute/logs.js';
import { type LoadedProgram, runProgram } from '../../engines/run.js';
import type { ProgramAddress } from '../../pregel/address.js';
import { resultOf } from '../../pregel/result.js';
import { addEngineFlags, type EngineFlags, isForSpark } from '../engine-flags.js';
import {
  addCheckpointFlags,
  addCommonFlags,
  addGraphFlags,
  type CheckpointFlags,
  collectSetting,
  wholeNumber,
} from '../flags.js';
import { EDGES_HELP, graphFiles, type GraphFlags, loadGraph } from '../load-graph.js';
import {
  BUILT_INS,
  builtInRunner,
  openProgramFile,
  type ProgramFlags,
  type Runner,
} from '../named-programs.js';
import { Output } from '../output.js';
import { describeEnding, stateListing } from '../results.js';
import { runOptionsFrom } from '../run-options.js';

type Flags = GraphFlags & CheckpointFlags & EngineFlags & ProgramFlags;

function runnerOf(loaded: LoadedProgram, { param = {} }: Flags): Runner {
  return async (store, options) => {
    const finished = await runProgram(store, loaded, { ...options, params: param as never });
    return resultOf(store.ids, finished, finished.stateOf);
  };
}

async function runOnSpark(name: string, edges: string[], flags: Flags): Promise<void> {
  const [{ launch }, { standalone }] = await Promise.all([
    import('../spark/launch.js'),
    import('../../engines/spark/programs.js'),
  ]);
  const file = builtInRunner(name, flags) ? undefined : await openProgramFile(name, flags);
  const program = file ? await standalone(file.address as ProgramAddress) : name;
  await launch({ command: 'run', program, ...graphFiles(edges, flags) });
}

async function run(name: string, edges: string[], flags: Flags): Promise<void> {
  sendLogsToStandardError();
  if (isForSpark(flags)) return runOnSpark(name, edges, flags);
  const output = new Output(flags, { hasGraph: true });
  const options = { ...runOptionsFrom(flags), maxIterations: flags.iterations, debug: flags.debug };
  const builtIn = builtInRunner(name, flags);
  const runner = builtIn ?? runnerOf(await openProgramFile(name, flags), flags);
  const store = await loadGraph(
    edges,
    builtIn ? flags : { ...flags, edgeColumns: true, vertexColumns: undefined },
  );
  const result = await runner(store, options);
  options.onNote?.(describeEnding(result));
  await output.list(stateListing(store, result));
}

export function declare(command: Command): void {
  command
    .argument('<program>', `a .ts or .js file, or one of ${[...BUILT_INS.keys()].join(', ')}`)
    .argument('[edges...]', EDGES_HELP)
    .option(
      '--param <name=value>',
      'a param of the program, such as source=A for bfs and sssp; may be repeated',
      collectSetting,
    )
    .option('--iterations <n>', 'stop after this many supersteps', wholeNumber(0))
    .option('--debug', 'check that the program keeps the rules (slow)');
  addEngineFlags(addCommonFlags(addCheckpointFlags(addGraphFlags(command)))).action(run);
}
