// One run of a vertex program, from its options to its final states.
import { availableParallelism } from 'node:os';
import { DEFAULT_SEED } from '../compute/random.js';
import { checkChoice, checkWholeNumber, messageOf, UsageError } from '../errors.js';
import type { Columns } from '../graph/columns.js';
import type { GraphStore } from '../graph/store.js';
import { loadProgram, locateProgram, type ProgramAddress } from '../pregel/address.js';
import type { GraphView } from '../pregel/graph-view.js';
import type { FieldArrays } from '../pregel/layout.js';
import { type LoopOptions, type Position, type Progress, runSupersteps } from '../pregel/loop.js';
import { resolveParams } from '../pregel/params.js';
import { type Plan, planRun } from '../pregel/plan.js';
import {
  ACTIVE_DIRECTIONS,
  type ActiveDirection,
  checkProgram,
  type Params,
  type Program,
  SEND_DIRECTIONS,
  type SendDirection,
} from '../pregel/program.js';
import { type FinishedRun, stateReader } from '../pregel/result.js';
import type { NoteListener } from '../wording.js';
import { ThreadsEngine, viewOf } from './threads/engine.js';
import { DEFAULT_TUNING, type Tuning } from './threads/tuning.js';

const MAX_THREADS = 256;
const DEFAULT_CHECKPOINT_INTERVAL = 10;

export interface CheckpointOptions {
  path: string;
  /** Supersteps between checkpoints: 10 by default. */
  every?: number;
  /** Go on from the file, if it exists. */
  resume?: boolean;
}

/** How to run, for any program or algorithm. None of these changes the result, apart from `seed`. */
export interface RunOptions {
  /** By default, one for each core, once a run proves long enough to gain from them. */
  threads?: number;
  seed?: number;
  signal?: AbortSignal;
  /** Called after each superstep. */
  onProgress?: (progress: Progress) => void;
  onNote?: NoteListener;
  checkpoint?: CheckpointOptions;
  /** Check the rules that programs must keep. Slow. */
  debug?: boolean;
}

/** What to run. Where the program has a field of the same name, this overrides it. */
export interface ProgramOptions<P = Params> {
  params?: P;
  maxIterations?: number;
  activeDirection?: ActiveDirection;
  sends?: SendDirection;
  initialActive?: Iterable<string>;
}

/** What only graphrec's own code asks of a run. */
export interface Extras {
  /** Vertex columns for this run alone. */
  columns?: Columns;
  /** Sees the live states after each superstep. */
  observe?: (superstep: number, states: FieldArrays) => void;
  useKernel?: boolean;
  tuning?: Partial<Tuning>;
}

export interface LoadedProgram<State = unknown, P = never, A = unknown> {
  program: Program<State, unknown, P, A>;
  address: ProgramAddress | undefined;
}

/** Only the run options, without an algorithm's own. */
export function runOptionsOf({
  threads,
  seed,
  signal,
  onProgress,
  onNote,
  checkpoint,
  debug,
}: RunOptions): RunOptions {
  return { threads, seed, signal, onProgress, onNote, checkpoint, debug };
}

export async function openProgram(source: unknown, alwaysBundle = false): Promise<LoadedProgram> {
  if (source instanceof URL || typeof source === 'string') {
    const address = await locateProgram(source, alwaysBundle);
    return { program: await loadProgram(address), address } as LoadedProgram;
  }
  const program = checkProgram(source, 'The second argument');
  return {
    program,
    address: program.url === undefined ? undefined : await locateProgram(program.url),
  } as LoadedProgram;
}

/** One of graphrec's own programs, whose module is known to be there. */
export function builtIn<State, Message, P, A>(
  program: Program<State, Message, P, A>,
): LoadedProgram<State, P, A> {
  return { program, address: { url: program.url as string } };
}

let cores: number | undefined;

function threadCount(
  requested: number | undefined,
  address: ProgramAddress | undefined,
  params: Params,
): number {
  checkWholeNumber('threads', requested, 1);
  if (requested !== undefined && requested > MAX_THREADS)
    throw new UsageError(`threads must be at most ${MAX_THREADS}.`);
  if (!address && requested !== undefined && requested > 1) {
    throw new UsageError(
      'A program object runs on the calling thread, since functions cannot cross threads. To use more, make it the ' +
        "default export of a module and pass its address: pregel(graph, new URL('./program.js', import.meta.url), { threads }).",
    );
  }
  const threads = address ? (requested ?? (cores ??= Math.min(availableParallelism(), MAX_THREADS))) : 1;
  try {
    if (threads > 1) structuredClone(params);
  } catch (cause) {
    throw new UsageError(
      `params must be plain data to reach other threads (or pass threads: 1): ${messageOf(cause)}`,
      { cause },
    );
  }
  return threads;
}

function planFor(store: GraphStore, program: Program, options: RunOptions & ProgramOptions): Plan {
  const {
    activeDirection = program.activeDirection ?? 'either',
    seed = DEFAULT_SEED,
    debug = false,
  } = options;
  const { sends = program.sends ?? 'both' } = options;
  checkChoice('activeDirection', activeDirection, ACTIVE_DIRECTIONS);
  checkChoice('sends', sends, SEND_DIRECTIONS);
  checkWholeNumber('seed', seed, 0);
  const params = resolveParams(program.params, options.params ?? {}, (id, role) => store.require(id, role));
  return planRun(program, { params, seed, activeDirection, sends, debug });
}

function iterationLimit(program: Program, options: ProgramOptions): number {
  const limit = options.maxIterations ?? program.maxIterations ?? Infinity;
  if (limit !== Infinity) checkWholeNumber('maxIterations', limit, 0);
  else if (program.everyVertex && !program.afterSuperstep) {
    throw new UsageError(
      'An everyVertex program never runs out of work. Give it maxIterations (--iterations) or an afterSuperstep that stops it.',
    );
  }
  return limit;
}

function initialVertices(
  store: GraphStore,
  { program, settings }: Plan,
  options: ProgramOptions,
): number[] | undefined {
  const given = options.initialActive ?? program.initialActive;
  if (given === undefined) return undefined;
  if (program.everyVertex)
    throw new UsageError('initialActive and everyVertex contradict each other; use one.');
  const ids = typeof given === 'function' ? given(settings.params) : given;
  if (typeof ids === 'string')
    throw new UsageError(`initialActive takes a list of ids, as in [${JSON.stringify(ids)}].`);
  return [...new Set(Array.from(ids, (id) => store.require(id, 'initially active vertex')))];
}

/** Restores the engine if asked to resume, and returns what the loop needs to go on and to save. */
async function openCheckpoints(
  { path, every = DEFAULT_CHECKPOINT_INTERVAL, resume = false }: CheckpointOptions,
  run: {
    plan: Plan;
    view: GraphView;
    engine: ThreadsEngine;
    initialActive: number[] | undefined;
    maxIterations: number;
    address: ProgramAddress | undefined;
  },
  onNote: NoteListener | undefined,
): Promise<Pick<LoopOptions, 'resumeFrom' | 'onBarrier'>> {
  if (typeof path !== 'string')
    throw new UsageError("checkpoint needs a path, as in { path: 'run.checkpoint' }.");
  checkWholeNumber('checkpoint.every', every, 1);
  const { CheckpointFile } = await import('../pregel/checkpoint.js');
  const file = new CheckpointFile(path, run.plan, run.view, run.initialActive, run.address);
  await file.checkReplaceable();
  const saved = resume ? await file.load() : undefined;
  if (saved && saved.position.superstep > run.maxIterations) {
    throw new UsageError(
      `${path} is at superstep ${saved.position.superstep}, past the limit of ${run.maxIterations}.`,
    );
  }
  if (saved) run.engine.restore(saved.snapshot);
  if (resume)
    onNote?.(
      saved
        ? `Resuming after superstep ${saved.position.superstep}.`
        : `${path} does not exist yet; starting afresh.`,
    );

  const isDue = ({ superstep }: Position): boolean => superstep > 0 && superstep % every === 0;
  return {
    resumeFrom: saved?.position,
    onBarrier: (position) => (isDue(position) ? file.save(position, run.engine.snapshot()) : undefined),
  };
}

export async function runProgram<State, P, A>(
  store: GraphStore,
  loaded: LoadedProgram<State, P, A>,
  typedOptions: RunOptions & ProgramOptions<NoInfer<P>>,
  extras: Extras = {},
): Promise<FinishedRun<State, A>> {
  const { address } = loaded;
  const program = loaded.program as Program;
  const options = typedOptions as RunOptions & ProgramOptions;
  const { signal, onNote } = options;
  signal?.throwIfAborted();
  const plan = planFor(store, program, options);
  const maxIterations = iterationLimit(program, options);
  const initialActive = initialVertices(store, plan, options);
  const view = viewOf(store, plan, new Map([...store.columns, ...(extras.columns ?? [])]));
  const engine = new ThreadsEngine(store, plan, view, initialActive, {
    address,
    threads: threadCount(options.threads, address, plan.settings.params),
    threadsRequested: options.threads !== undefined,
    useKernel: extras.useKernel ?? true,
    tuning: { ...DEFAULT_TUNING, ...extras.tuning },
    signal,
    onNote,
  });

  try {
    const checkpoints =
      options.checkpoint &&
      (await openCheckpoints(
        options.checkpoint,
        { plan, view, engine, initialActive, maxIterations, address },
        onNote,
      ));
    const { observe } = extras;
    const onProgress = !observe
      ? options.onProgress
      : (progress: Progress): void => {
          observe(progress.superstep, engine.states());
          options.onProgress?.(progress);
        };
    const { superstep, stopReason, totals, globals } = await runSupersteps(plan, engine, {
      ...checkpoints,
      maxIterations,
      signal,
      onProgress,
    });
    const states = engine.finalStates();
    return {
      ...states,
      supersteps: superstep,
      stopReason,
      aggregated: plan.aggregators.named(totals) as A,
      stateOf: stateReader(plan, view, states) as (vertex: number) => State,
      globals,
      threadsUsed: engine.threadsUsed,
      usedKernel: engine.usedKernel,
    };
  } finally {
    engine.close();
  }
}
