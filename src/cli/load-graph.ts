import { existsSync } from 'node:fs';
import { UsageError } from '../errors.js';
import { storeOf } from '../graph/input.js';
import type { GraphStore } from '../graph/store.js';
import { readGraph, type ReadGraphOptions } from '../io/graph/read-graph.js';
import type { CommonFlags } from './flags.js';
import { SAMPLE_EDGES, SAMPLE_PAPERS } from './samples.js';
import { noteWriter } from './terminal.js';

const LOCAL_EDGES = 'citations.csv';

export const EDGES_HELP = `files of citations, a glob, a folder of parts, or - (default: ./${LOCAL_EDGES}, else the bundled sample)`;

/** The flags for reading have the names of the library's options. */
export type GraphFlags = ReadGraphOptions & CommonFlags;

/** With no `edges`, takes `citations.csv` in the current folder, or else the bundled sample. */
export async function loadGraph(edges: string[], flags: GraphFlags): Promise<GraphStore> {
  if ([...edges, flags.papers, flags.vertices].filter((path) => path === '-').length > 1) {
    throw new UsageError('Only one file can come from standard input.');
  }
  const onNote = noteWriter(flags);
  const options = { edgeColumns: false, vertexColumns: [], ...flags, onNote };
  if (edges.length > 0) return storeOf(await readGraph(edges, options));

  if (existsSync(LOCAL_EDGES)) {
    onNote(`No file given: using ${LOCAL_EDGES} in this folder.`);
    return storeOf(await readGraph(LOCAL_EDGES, options));
  }
  onNote('No file given: using the bundled sample, which is generated data.');
  return storeOf(await readGraph(SAMPLE_EDGES, { papers: SAMPLE_PAPERS, ...options, onNote: undefined }));
}
