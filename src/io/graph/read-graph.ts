import { checkChoice, InputError } from '../../errors.js';
import { buildGraph, type BuiltGraph, type ShapeOptions } from '../../graph/build.js';
import { type Graph, StoredGraph } from '../../graph/graph.js';
import { counted, type NoteListener } from '../../wording.js';
import { type FileInput, fileSource } from '../source.js';
import type { ColumnChoice } from '../table/schema.js';
import { type TableOptions, withTable } from '../table/table.js';
import { openTable } from '../table/open-table.js';
import { GraphCollector } from './collector.js';
import { type EdgeColumnOptions, readAdjacencyList, readEdgeTable } from './edge-table.js';
import { deriveYears, readVertexTable } from './vertex-table.js';

export const INPUT_FORMATS = ['edges', 'adjacency'] as const;

export interface ReadGraphOptions extends ShapeOptions, EdgeColumnOptions, TableOptions {
  /** Needed only where the content cannot tell, as with adjacency lists. */
  inputFormat?: (typeof INPUT_FORMATS)[number];
  /** A list of vertices, to add those that have no edge. */
  vertices?: FileInput;
  /** A table of titles, authors, dates and any other columns, by id. */
  papers?: FileInput;
  /** The column of `papers` that holds the ids. */
  papersId?: ColumnChoice;
  /** Receives one line for each file, saying what was understood of it. */
  onNote?: NoteListener;
}

function summarize({ store, repeats, selfLoops }: BuiltGraph, options: ShapeOptions): string {
  const keptLoops = options.dropSelfLoops ? 0 : selfLoops;
  const edges = options.undirected
    ? `${counted(store.edgeCount, 'edge')} (each in both directions)`
    : counted(store.edgeCount, 'edge');
  const parts = [counted(store.vertexCount, 'vertex', 'vertices'), edges];
  if (repeats > 0)
    parts.push(`${counted(repeats, 'repeated edge')} counted once (--duplicates keep keeps them)`);
  if (selfLoops > 0) parts.push(`${counted(selfLoops, 'self-loop')} ${keptLoops > 0 ? 'kept' : 'dropped'}`);
  return parts.join(', ');
}

/** Reads a graph from a file, or from standard input as `-`. An edge runs from the citing paper to the cited one. */
export async function readGraph(input: FileInput, options: ReadGraphOptions = {}): Promise<Graph> {
  checkChoice('inputFormat', options.inputFormat, INPUT_FORMATS);
  const source = fileSource(input);
  const collector = new GraphCollector(options);
  const ragged = options.inputFormat === 'adjacency';
  let spacesAreText = true;
  const form = await withTable(openTable(source, options, { ragged }), (table) => {
    spacesAreText = !table.hidesEmptyCells;
    return ragged ? readAdjacencyList(table, collector, options) : readEdgeTable(table, collector, options);
  });

  const edges = collector.finishEdges();

  const notes: string[] = [];
  const readVertices = async (file: FileInput, addsVertices: boolean, id?: ColumnChoice): Promise<void> => {
    // The delimiter and header that the user gave are those of the edge file.
    const own = { encoding: options.encoding, id, addsVertices };
    await withTable(
      openTable(fileSource(file), own, { spacesAreText: spacesAreText && addsVertices }),
      async (table) => {
        notes.push(`${table.name}: ${await readVertexTable(table, collector, own)}.`);
      },
    );
  };
  if (options.vertices !== undefined) await readVertices(options.vertices, true);
  if (options.papers !== undefined) await readVertices(options.papers, false, options.papersId);

  const { ids, badRows } = collector;
  if (ids.size === 0)
    throw new InputError(
      `${source.name} has no edges.${badRows.first ? ` Every row is bad: ${badRows.first}` : ''}`,
    );
  const columns = collector.vertexColumns.finish(ids.size);
  deriveYears(columns, ids.size);
  const built = buildGraph(ids, columns, edges, options);
  built.store.negativeWeightPlace = collector.negativeWeightPlace;

  notes.unshift(
    `${source.name}: ${summarize(built, options)} (${form}${options.reverse ? ', reversed' : ''}).`,
  );
  if (badRows.first) notes.push(`Skipped ${counted(badRows.count, 'bad row')}. The first: ${badRows.first}`);
  for (const note of notes) options.onNote?.(note);
  return new StoredGraph(built.store);
}
