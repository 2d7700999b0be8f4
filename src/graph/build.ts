// Turns a list of edges into a graph's storage. Both steps are counting sorts, so the cost is linear.
import { Arena } from '../compute/arena.js';
import { gather } from '../compute/arrays.js';
import { checkChoice } from '../errors.js';
import { type Adjacency, moveValues, offsetsFor, originsFor, temporary, transpose } from './adjacency.js';
import type { Columns } from './columns.js';
import { checkEdgeCount, type Edges } from './edge-list.js';
import { GraphStore } from './store.js';
import type { StringTable } from './string-table.js';

export interface ShapeOptions {
  /** Swap the ends of every edge. */
  reverse?: boolean;
  /** Add each edge in both directions. */
  undirected?: boolean;
  /** Whether a repeated unweighted edge counts `once` (the default) or is kept. Weighted repeats always stay. */
  duplicates?: 'once' | 'keep';
  dropSelfLoops?: boolean;
}

export interface BuiltGraph {
  store: GraphStore;
  /** Edges left out because they repeat an earlier one. */
  repeats: number;
  /** Self-loops in the input, whether kept or not. */
  selfLoops: number;
}

export function buildGraph(
  ids: StringTable,
  columns: Columns,
  input: Edges,
  options: ShapeOptions,
): BuiltGraph {
  checkChoice('duplicates', options.duplicates, ['once', 'keep']);
  const selfLoops = countSelfLoops(input);
  const edges = shapeEdges(input, options);
  const mergesRepeats = options.duplicates !== 'keep' && !edges.weights;
  let outgoing = groupBySource(edges, ids.size);
  const repeats = mergesRepeats ? findRepeats(outgoing, options.undirected ?? false) : 0;
  if (repeats > 0) outgoing = withoutRepeats(outgoing);

  const arena = new Arena();
  return { store: new GraphStore(arena, ids, columns, transpose(outgoing, arena)), repeats, selfLoops };
}

/** All that the options ask for, but for merging repeats. */
export function shapeEdges(input: Edges, options: ShapeOptions): Edges {
  let edges = options.reverse ? { ...input, sources: input.targets, targets: input.sources } : input;
  if (options.dropSelfLoops) edges = selectEdges(edges, (source, target) => source !== target);
  return options.undirected ? inBothDirections(edges) : edges;
}

export function selectEdges(
  edges: Edges,
  keep: (source: number, target: number, edge: number) => boolean,
): Edges {
  const { sources, targets } = edges;
  const kept = new Int32Array(sources.length);
  let count = 0;
  for (let edge = 0; edge < sources.length; edge++) {
    if (keep(sources[edge], targets[edge], edge)) kept[count++] = edge;
  }
  return pickEdges(edges, kept.subarray(0, count));
}

function pickEdges(edges: Edges, positions: Int32Array): Edges {
  return {
    sources: gather(edges.sources, positions, new Int32Array(positions.length)),
    targets: gather(edges.targets, positions, new Int32Array(positions.length)),
    ...moveValues(edges, positions, temporary),
  };
}

export function countSelfLoops({ sources, targets }: Edges): number {
  let count = 0;
  for (let edge = 0; edge < sources.length; edge++) {
    if (sources[edge] === targets[edge]) count++;
  }
  return count;
}

/** A self-loop is its own mirror image, and stays single. */
function inBothDirections(edges: Edges): Edges {
  const count = 2 * edges.sources.length - countSelfLoops(edges);
  checkEdgeCount(count);
  const sources = new Int32Array(count);
  const targets = new Int32Array(count);
  const origins = originsFor(edges, count);
  let length = 0;
  const add = (source: number, target: number, origin: number): void => {
    sources[length] = source;
    targets[length] = target;
    if (origins) origins[length] = origin;
    length++;
  };
  for (let edge = 0; edge < edges.sources.length; edge++) {
    const source = edges.sources[edge];
    const target = edges.targets[edge];
    add(source, target, edge);
    if (source !== target) add(target, source, edge);
  }
  return { sources, targets, ...moveValues(edges, origins, temporary) };
}

function groupBySource(edges: Edges, vertexCount: number): Adjacency {
  const { sources, targets } = edges;
  const offsets = offsetsFor(sources, vertexCount, temporary);
  const neighbours = new Int32Array(sources.length);
  const origins = originsFor(edges, sources.length);
  const nextSlot = offsets.slice();
  for (let edge = 0; edge < sources.length; edge++) {
    const slot = nextSlot[sources[edge]]++;
    neighbours[slot] = targets[edge];
    if (origins) origins[slot] = edge;
  }
  return { offsets, neighbours, ...moveValues(edges, origins, temporary) };
}

const REPEAT = -1;

/** Marks repeated edges and counts them. The two directions of an undirected edge count as one. */
function findRepeats({ offsets, neighbours }: Adjacency, undirected: boolean): number {
  const vertexCount = offsets.length - 1;
  const lastSource = new Int32Array(vertexCount).fill(-1);
  let repeats = 0;
  for (let source = 0; source < vertexCount; source++) {
    const end = offsets[source + 1];
    for (let slot = offsets[source]; slot < end; slot++) {
      const target = neighbours[slot];
      if (lastSource[target] === source) {
        neighbours[slot] = REPEAT;
        if (!undirected || source <= target) repeats++;
      }
      lastSource[target] = source;
    }
  }
  return repeats;
}

/** Closes the gaps that `findRepeats` marked, in place. */
function withoutRepeats(adjacency: Adjacency): Adjacency {
  const { offsets, neighbours } = adjacency;
  const origins = originsFor(adjacency, neighbours.length);
  let length = 0;
  let slot = 0;
  for (let source = 1; source < offsets.length; source++) {
    for (const end = offsets[source]; slot < end; slot++) {
      if (neighbours[slot] === REPEAT) continue;
      if (origins) origins[length] = slot;
      neighbours[length++] = neighbours[slot];
    }
    offsets[source] = length;
  }
  const values = moveValues(adjacency, origins?.subarray(0, length), temporary);
  return { offsets, neighbours: neighbours.subarray(0, length), ...values };
}
