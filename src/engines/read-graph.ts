import { type Graph, StoredGraph } from '../graph/graph.js';
import { loadGraphSources, type ReadGraphOptions as FileOptions } from '../io/graph/read-graph.js';
import { type Inputs, sourcesOf } from '../io/inputs.js';
import { type EngineOptions, wantsSpark } from './spark/options.js';

export interface ReadGraphOptions extends FileOptions, EngineOptions {}

/**
 * Reads a graph from files, a glob, a folder of parts, or standard input as `-`. An edge runs from the citing
 * paper to the cited one. With `engine: 'spark'` the edges stay on the cluster, and algorithms run there.
 */
export async function readGraph(inputs: Inputs, options: ReadGraphOptions = {}): Promise<Graph> {
  if (wantsSpark(options)) {
    return new StoredGraph(await (await import('./spark/remote-graph.js')).readRemoteGraph(inputs, options));
  }
  return new StoredGraph((await loadGraphSources(await sourcesOf(inputs), options)).store);
}
