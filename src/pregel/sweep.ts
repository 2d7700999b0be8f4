// The loops that call a program's functions. The owner of a vertex walks its edges, calls `sendMessage`,
// keeps what is addressed to that vertex, merges it on the spot, and then runs `vertexProgram`.
//
// Each program gets a private copy of `defineSweep`, made from its source text, so the function must not
// refer to anything outside itself. Only types are imported here.
import type { Adjacency } from '../graph/adjacency.js';
import type { Columns } from '../graph/columns.js';
import type { ActiveEdges, BothDirections } from './frontier.js';
import type { Partition } from './partition.js';
import type { Edge, Vertex } from './program.js';

export interface SweepHelpers {
  /** What a merged message holds before the first one arrives. NaN lets V8 keep a scalar one unboxed. */
  noMessage: unknown;
  numberIn: (columns: Columns, name: string, row: number) => number;
  textIn: (columns: Columns, name: string, row: number) => string | undefined;
  valueIn: (columns: Columns, name: string, row: number) => unknown;
}

/** Each returns the number of vertices that ran. */
export interface Sweep {
  initialState(partition: Partition, vertex: number): void;
  /** Runs one vertex with `initialMessage`. */
  wake(partition: Partition, vertex: number): void;
  /** Computes the next state and activity of a range of vertices, and counts those that ran. */
  dense(partition: Partition, from: number, to: number): number;
  /** Computes the next state of the receivers, lists those that ran in `ran`, and counts them. */
  sparse(partition: Partition, graph: BothDirections, edges: ActiveEdges, ran: Int32Array): number;
}

export function defineSweep({ noMessage, numberIn, textIn, valueIn }: SweepHelpers): Sweep {
  /** Made afresh for each vertex and never stored, so that V8 can keep its fields in registers. */
  class EdgeCursor implements Edge<unknown, unknown> {
    slot = 0;
    srcIndex: number;
    dstIndex: number;

    constructor(
      readonly partition: Partition,
      public edges: Adjacency,
      readonly receiver: number,
      public receiverIsDst: boolean,
      public received: boolean,
      public message: unknown,
    ) {
      this.srcIndex = receiver;
      this.dstIndex = receiver;
    }

    get src(): Vertex {
      return this.partition.vertices.at(this.srcIndex);
    }

    get dst(): Vertex {
      return this.partition.vertices.at(this.dstIndex);
    }

    get srcId(): string {
      return this.partition.vertices.idOf(this.srcIndex);
    }

    get dstId(): string {
      return this.partition.vertices.idOf(this.dstIndex);
    }

    get srcState(): unknown {
      return this.partition.srcStates.get(this.srcIndex);
    }

    get dstState(): unknown {
      return this.partition.dstStates.get(this.dstIndex);
    }

    get weight(): number {
      const { weights } = this.edges;
      return weights === undefined ? 1 : weights[this.slot];
    }

    number(column: string): number {
      return numberIn(this.edges.columns, column, this.slot);
    }

    text(column: string): string | undefined {
      return textIn(this.edges.columns, column, this.slot);
    }

    value<T>(column: string): T | undefined {
      return valueIn(this.edges.columns, column, this.slot) as T | undefined;
    }

    sendToDst(message: unknown): void {
      if (this.receiverIsDst) this.receive(message);
      else if (!this.partition.plan.sendsToDst)
        throw new TypeError("sendToDst breaks the promise sends: 'toSrc'");
    }

    sendToSrc(message: unknown): void {
      if (!this.receiverIsDst) this.receive(message);
      else if (!this.partition.plan.sendsToSrc)
        throw new TypeError("sendToSrc breaks the promise sends: 'toDst'");
    }

    private receive(message: unknown): void {
      const { partition } = this;
      if (this.received) {
        this.message = merge(partition, this.receiver, this.message, partition.arriving.hold(message));
      } else {
        this.message = partition.merged.hold(message);
        this.received = true;
      }
    }
  }

  /** What a vertex has received so far in a dense sweep. */
  const inbox = { received: false, message: noMessage };

  function merge(partition: Partition, vertex: number, a: unknown, b: unknown): unknown {
    try {
      return partition.merged.hold(partition.program.mergeMessage(a, b));
    } catch (thrown) {
      throw partition.blame(thrown, 'mergeMessage', vertex);
    }
  }

  function send(partition: Partition, edge: EdgeCursor): void {
    try {
      partition.program.sendMessage(edge, partition.edgeContext);
    } catch (thrown) {
      throw partition.blame(thrown, 'sendMessage', edge.receiver, [edge.srcIndex, edge.dstIndex]);
    }
  }

  function update(partition: Partition, vertex: number, message: unknown): void {
    const context = partition.updateContext;
    context.focus(vertex);
    try {
      const state = partition.ownStates.get(vertex);
      const next = partition.program.vertexProgram(partition.vertices.at(vertex), state, message, context);
      partition.nextStates.set(vertex, next);
    } catch (thrown) {
      throw partition.blame(thrown, 'vertexProgram', vertex);
    }
  }

  function pull(partition: Partition, edges: Adjacency, vertex: number, receiverIsDst: boolean): void {
    const { active } = partition;
    const rule = receiverIsDst ? partition.inEdgeRule : partition.outEdgeRule;
    const selection = active[vertex] === 1 ? rule.ifActive : rule.ifIdle;
    if (selection === 'none') return;

    const takesAll = selection === 'all';
    const { offsets, neighbours } = edges;
    const edge = new EdgeCursor(partition, edges, vertex, receiverIsDst, inbox.received, inbox.message);
    const end = offsets[vertex + 1];
    for (let slot = offsets[vertex]; slot < end; slot++) {
      const neighbour = neighbours[slot];
      if (!takesAll && active[neighbour] === 0) continue;
      edge.slot = slot;
      edge.srcIndex = receiverIsDst ? neighbour : vertex;
      edge.dstIndex = receiverIsDst ? vertex : neighbour;
      send(partition, edge);
    }
    inbox.received = edge.received;
    inbox.message = edge.message;
  }

  function initialState(partition: Partition, vertex: number): void {
    const context = partition.initialContext;
    context.focus(vertex);
    try {
      partition.ownStates.set(vertex, partition.program.initialState(partition.vertices.at(vertex), context));
    } catch (thrown) {
      throw partition.blame(thrown, 'initialState', vertex);
    }
  }

  function wake(partition: Partition, vertex: number): void {
    update(partition, vertex, partition.merged.hold(partition.initialMessage));
  }

  function dense(partition: Partition, from: number, to: number): number {
    const { plan, view, nextActive } = partition;
    const everyVertex = plan.program.everyVertex === true;
    let count = 0;
    for (let vertex = from; vertex < to; vertex++) {
      inbox.received = false;
      if (plan.sendsToDst) pull(partition, view.incoming, vertex, true);
      if (plan.sendsToSrc) pull(partition, view.outgoing as Adjacency, vertex, false);

      const runs = inbox.received || everyVertex;
      if (inbox.received) update(partition, vertex, inbox.message);
      else if (everyVertex) wake(partition, vertex);
      else partition.nextStates.copyRow(partition.ownStates, vertex, vertex);
      nextActive[vertex] = runs ? 1 : 0;
      count += runs ? 1 : 0;
    }
    inbox.message = noMessage;
    return count;
  }

  function sparse(partition: Partition, graph: BothDirections, edges: ActiveEdges, ran: Int32Array): number {
    const { receivers, receiverCount, firstEntry, nextEntry, senders, slots, toDst } = edges;
    let count = 0;
    for (let position = 0; position < receiverCount; position++) {
      const vertex = receivers[position];
      const edge = new EdgeCursor(partition, partition.view.incoming, vertex, true, false, noMessage);
      for (let entry = firstEntry[vertex]; entry !== 0; entry = nextEntry[entry]) {
        const slot = slots[entry];
        const receiverIsDst = toDst[entry] === 1;
        edge.edges = slot < 0 ? graph.incoming : graph.outgoing;
        edge.slot = slot < 0 ? ~slot : slot;
        edge.receiverIsDst = receiverIsDst;
        edge.srcIndex = receiverIsDst ? senders[entry] : vertex;
        edge.dstIndex = receiverIsDst ? vertex : senders[entry];
        send(partition, edge);
      }
      if (edge.received) {
        update(partition, vertex, edge.message);
        ran[count++] = vertex;
      }
    }
    return count;
  }

  return { initialState, wake, dense, sparse };
}
