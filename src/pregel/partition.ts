import type { NumberArray } from '../compute/arrays.js';
import type { Kernels } from '../compute/kernels.js';
import { messageOf, UsageError } from '../errors.js';
import { compile } from './compiled.js';
import { InitialContext, StepContext, UpdateContext } from './context.js';
import { BrokenRule, withChecks } from './debug.js';
import { type GraphView, VertexTable } from './graph-view.js';
import { kernelOf } from './kernel.js';
import { allocateFields, type FieldArrays } from './layout.js';
import type { Plan, Step } from './plan.js';
import type { ActiveDirection, Program } from './program.js';
import { ProgramError } from './program-error.js';
import type { Rows } from './rows.js';
import type { Sweep } from './sweep.js';

/** A superstep reads `current` and `active`, and writes `next` and `nextActive`. The engine commits them. */
export interface Buffers {
  current: FieldArrays;
  next: FieldArrays;
  /** 1 for each vertex that ran in the superstep before. */
  active: Uint8Array;
  nextActive: Uint8Array;
}

export interface KernelSpace {
  routines: Kernels;
  scratch: Uint8Array;
}

type EdgeSelection = 'all' | 'activeNeighbours' | 'none';

/** Which of a vertex's edges `sendMessage` sees, by whether the vertex itself ran in the superstep before. */
interface EdgeRule {
  ifActive: EdgeSelection;
  ifIdle: EdgeSelection;
}

const EVERY_EDGE: EdgeRule = { ifActive: 'all', ifIdle: 'all' };

/** `ownEnd` is the direction that asks for the vertex's own end: `in` for its in-edges. */
function edgeRule(direction: ActiveDirection, ownEnd: 'in' | 'out'): EdgeRule {
  if (direction === 'either') return { ifActive: 'all', ifIdle: 'activeNeighbours' };
  if (direction === 'both') return { ifActive: 'activeNeighbours', ifIdle: 'none' };
  if (direction === ownEnd) return { ifActive: 'all', ifIdle: 'none' };
  return { ifActive: 'activeNeighbours', ifIdle: 'activeNeighbours' };
}

/**
 * Computes vertices on one thread. It knows nothing of other threads or machines: an engine tells it which
 * vertices are its own, and makes sure that their neighbours' state is in the buffers.
 */
export class Partition {
  readonly program: Program;
  readonly sweep: Sweep;
  readonly vertices: VertexTable;
  readonly initialMessage: unknown;

  readonly edgeContext: StepContext;
  readonly initialContext: InitialContext;
  readonly updateContext: UpdateContext;

  // Separate accessors, since each reuses its own vectors.
  readonly srcStates: Rows;
  readonly dstStates: Rows;
  readonly ownStates: Rows;
  readonly nextStates: Rows;
  readonly merged: Rows;
  readonly arriving: Rows;

  active: Uint8Array;
  nextActive: Uint8Array;
  inEdgeRule = EVERY_EDGE;
  outEdgeRule = EVERY_EDGE;
  private deliversMessages = false;
  private runKernel: ((from: number, to: number, totals: Float64Array) => void) | undefined;

  constructor(
    readonly plan: Plan,
    readonly view: GraphView,
    buffers: Buffers,
  ) {
    const running = plan.settings.debug ? withChecks(plan) : plan;
    const { sweep, stateRows, messageRows } = compile(running);
    this.program = running.program;
    this.sweep = sweep;
    this.vertices = new VertexTable(view);
    this.edgeContext = new StepContext(plan, view);
    this.initialContext = new InitialContext(plan, view);
    this.updateContext = new UpdateContext(plan, view);

    const reusesVectors = running.state !== null && running.message !== null;
    this.srcStates = stateRows(buffers.current, reusesVectors);
    this.dstStates = stateRows(buffers.current, reusesVectors);
    this.ownStates = stateRows(buffers.current, reusesVectors);
    this.nextStates = stateRows(buffers.next, reusesVectors);
    this.active = buffers.active;
    this.nextActive = buffers.nextActive;

    const zeros = allocateFields(running.message, 1);
    this.merged = messageRows(zeros, reusesVectors);
    this.arriving = messageRows(zeros, reusesVectors);
    try {
      const own = messageRows(zeros, false);
      this.initialMessage =
        'initialMessage' in this.program ? own.hold(this.program.initialMessage) : own.get(0);
    } catch (thrown) {
      throw new UsageError(`initialMessage does not fit the declared type: ${messageOf(thrown)}.`);
    }
  }

  bind({ current, next, active, nextActive }: Buffers): void {
    this.srcStates.bind(current);
    this.dstStates.bind(current);
    this.ownStates.bind(current);
    this.nextStates.bind(next);
    this.active = active;
    this.nextActive = nextActive;
  }

  /** Needed before anything is computed in a superstep. */
  enter(step: Step): void {
    this.deliversMessages = step.deliversMessages;
    this.edgeContext.enter(step);
    this.updateContext.enter(step);
  }

  /** Needed before `computeRange`. With `allActive`, no neighbour's activity has to be looked up. */
  enterDense(step: Step, buffers: Buffers, allActive: boolean, space: KernelSpace | undefined): void {
    this.enter(step);
    this.bind(buffers);
    const direction = this.plan.settings.activeDirection;
    this.inEdgeRule = allActive ? EVERY_EDGE : edgeRule(direction, 'in');
    this.outEdgeRule = allActive ? EVERY_EDGE : edgeRule(direction, 'out');

    const { current, next } = buffers as Record<'current' | 'next', NumberArray[]>;
    const kernel = step.deliversMessages ? kernelOf(this.plan.program) : undefined;
    this.runKernel =
      space && kernel?.prepare({ ...space, view: this.view, context: this.edgeContext, current, next });
  }

  /** Computes the vertices `from` up to `to`, with `totals` for their aggregates. Returns how many ran. */
  computeRange(from: number, to: number, totals: Float64Array): number {
    this.updateContext.totals = this.plan.aggregators.clear(totals);
    if (this.runKernel) {
      this.runKernel(from, to, totals);
    } else if (this.deliversMessages) {
      return this.sweep.dense(this, from, to);
    } else {
      const isFirst = this.edgeContext.superstep === 0;
      for (let vertex = from; vertex < to; vertex++) {
        if (isFirst) this.sweep.initialState(this, vertex);
        this.sweep.wake(this, vertex);
      }
    }
    this.nextActive.fill(1, from, to);
    return to - from;
  }

  /** Says where a throw happened, unless an inner function already has. */
  blame(thrown: unknown, functionName: string, vertex: number, edge?: [number, number]): ProgramError {
    if (thrown instanceof ProgramError) return thrown;
    const { idOf } = this.vertices;
    const superstep = functionName === 'initialState' ? 0 : this.edgeContext.superstep;
    const culprit = thrown instanceof BrokenRule ? thrown.functionName : functionName;
    return new ProgramError(
      {
        functionName: culprit,
        superstep,
        vertex: idOf(vertex),
        edge: edge && [idOf(edge[0]), idOf(edge[1])],
      },
      thrown,
    );
  }
}
