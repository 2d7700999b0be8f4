// Tables with one vertex a row: `--papers` and `--vertices`.
import { sharedArray } from '../../compute/arrays.js';
import { quote } from '../../errors.js';
import { cellReader, type Columns } from '../../graph/columns.js';
import { counted } from '../../wording.js';
import { checkId } from '../table/id-reader.js';
import { type ColumnChoice, Schema } from '../table/schema.js';
import type { Table, TableOptions } from '../table/table.js';
import type { GraphCollector } from './collector.js';

const ID_NAMES =
  'id paperid nodeid vertexid articleid workid paper node vertex doi paperdoi pmid arxivid key'.split(' ');

/** Columns that graphrec knows, and stores under these names whatever a file calls them. */
const KNOWN_COLUMNS = {
  title: {
    flag: '',
    names: 'title papertitle articletitle documenttitle displayname label name'.split(' '),
    position: 1,
  },
  year: { flag: '', names: 'year publicationyear pubyear yearpublished py'.split(' ') },
  authors: {
    flag: '',
    names: 'authors author authornames dedupedauthornames authorlist creators creator'.split(' '),
  },
  date: { flag: '', names: 'date publicationdate pubdate published datepublished month'.split(' ') },
};

export interface VertexTableOptions extends TableOptions {
  id?: ColumnChoice;
  /** Whether an id that no edge names becomes a vertex. If not, its row is left out. */
  addsVertices: boolean;
}

type VertexSchema = Schema<'id' | keyof typeof KNOWN_COLUMNS>;

function schemaOf(table: Table, collector: GraphCollector, options: VertexTableOptions): VertexSchema {
  const withId = (given: ColumnChoice | undefined, header: boolean | undefined): VertexSchema =>
    new Schema(
      table,
      { id: { flag: '--papers-id', names: ID_NAMES, given, required: true }, ...KNOWN_COLUMNS },
      { ...options, header },
    );
  const isVertex = (cell: string): boolean => collector.ids.indexOf(cell) >= 0;

  // The graph knows best: a first row that starts with a vertex is data, and ids are in the column that matches.
  const startsWithVertex = options.id === undefined && isVertex(table.sample.at(0)?.cells[0] ?? '');
  const schema = withId(options.id, startsWithVertex ? false : undefined);
  const matches = (column: number): number => schema.sampleOf(column).filter(isVertex).length;
  const { names, rows } = schema.heading;
  if (options.id !== undefined || options.addsVertices || matches(schema.columns.id) > 0) return schema;
  const better = schema
    .freeColumns()
    .find((column) => /id|doi/i.test(names?.[column] ?? '') && matches(column) > rows.length / 2);
  return better === undefined ? schema : withId(better + 1, true);
}

/** Returns what it understood of the table. */
export async function readVertexTable(
  table: Table,
  collector: GraphCollector,
  options: VertexTableOptions,
): Promise<string> {
  const schema = schemaOf(table, collector, options);
  const { id, ...known } = schema.columns;
  const { names } = schema.heading;
  const others = names ? schema.freeColumns().map((column): [number, string] => [column, names[column]]) : [];
  const found = Object.entries(known).flatMap(([name, column]): [number, string][] =>
    column < 0 ? [] : [[column, name]],
  );
  const copyColumns = collector.vertexColumns.copier([...found, ...others]);

  const { ids } = collector;
  const isDescribed = new Uint8Array(ids.size);
  let rows = 0;
  let unmatched = 0;
  let repeated = 0;
  let example: string | undefined;
  await schema.scan(collector.badRows, (row) => {
    checkId(row, id, 'the id');
    rows++;
    const vertex = ids[options.addsVertices ? 'addBytes' : 'indexOfBytes'](
      row.bytes,
      row.starts[id],
      row.ends[id],
    );
    if (vertex < 0) {
      unmatched++;
      example ??= row.text(id);
      return;
    }
    repeated += isDescribed[vertex] ?? 0;
    isDescribed[vertex] = 1;
    copyColumns(row, vertex);
  });

  const remarks = [`${counted(rows, 'row')} (${schema.describe()}, ids in ${schema.label(id)})`];
  if (example !== undefined)
    remarks.push(`${counted(unmatched, 'id')} not in the graph, such as ${quote(example)}`);
  if (repeated > 0) remarks.push(`${counted(repeated, 'repeated id')}, where the last row holds`);
  return remarks.join('; ');
}

const YEAR = /(?<!\d)(?:1[5-9]|20)\d\d(?=\d{4}$|\d{2}$|\D|$)/;

/** Makes `year` a column of numbers, taking it from the date where it is missing. */
export function deriveYears(columns: Columns, vertexCount: number): void {
  const readers = ['year', 'date'].flatMap((name) => columns.get(name) ?? []).map(cellReader);
  if (readers.length === 0) return;
  const cells = sharedArray(Float64Array, vertexCount).fill(NaN);
  let found = false;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (const read of readers) {
      const year = YEAR.exec(String(read(vertex)));
      if (!year) continue;
      cells[vertex] = Number(year[0]);
      found = true;
      break;
    }
  }
  if (found) columns.set('year', { kind: 'number', cells });
}
