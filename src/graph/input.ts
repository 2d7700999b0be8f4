import { UsageError } from '../errors.js';
import { type EdgeInput, fromEdges } from './from-edges.js';
import { type Graph, StoredGraph } from './graph.js';
import { fromGraphology, type GraphologyGraph, isGraphology } from './graphology.js';
import type { GraphStore } from './store.js';
import type { VertexValues } from './vertex-values.js';

/** What every algorithm accepts. Anything but a `Graph` is copied into one on each call. */
export type GraphInput = Graph | GraphologyGraph | Iterable<EdgeInput>;

export function storeOf(input: GraphInput): GraphStore {
  if (input instanceof StoredGraph) return input.store;
  if (isGraphology(input)) return storeOf(fromGraphology(input));
  if (typeof input === 'object' && input !== null && Symbol.iterator in input) {
    return storeOf(fromEdges(input));
  }
  throw new UsageError(
    'Expected a graph, a graphology graph or a list of edges. For a file, use await readGraph(path).',
  );
}

export interface AssignOptions {
  /** The vertex attribute to write. */
  attribute?: string;
}

/** An algorithm with graphology's habit: `.assign(graph)` also writes the result to the graph. */
export interface Assignable<Options, Result> {
  (graph: GraphInput, ...options: OptionsArgument<Options>): Promise<Result>;
  assign(
    graph: Graph | GraphologyGraph,
    ...options: OptionsArgument<Options & AssignOptions>
  ): Promise<Result>;
}

type OptionsArgument<Options> = object extends Options ? [options?: Options] : [options: Options];

export function assignable<Options, Result extends VertexValues<unknown>>(
  defaultAttribute: string,
  algorithm: (store: GraphStore, options: Options) => Promise<Result>,
): Assignable<Options, Result> {
  const run = async (graph: GraphInput, options: unknown = {}): Promise<Result> =>
    algorithm(storeOf(graph), options as Options);
  const assign = async (graph: Graph | GraphologyGraph, options: AssignOptions = {}): Promise<Result> => {
    const result = await run(graph, options);
    result.assign(graph, options.attribute ?? defaultAttribute);
    return result;
  };
  return Object.assign(run, { assign });
}
