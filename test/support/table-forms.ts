// One table, saved in the many ways that people and their programs save tables.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import iconv from 'iconv-lite';
import writeWorkbook from 'write-excel-file/node';

export type Cell = string | number;

export const textForms = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|', '::', ' ', '   '),
  padded: fc.boolean(),
  lineEnds: fc.array(fc.constantFrom('\n', '\r\n', '\r'), { minLength: 1, maxLength: 3 }),
  quoting: fc.constantFrom('needed', 'all', 'backslash'),
  decimalComma: fc.boolean(),
  opening: fc.constantFrom('nothing', 'nothing', 'sep', 'title', 'comment'),
  index: fc.constantFrom('none', 'none', 'pandas', 'R'),
  blankRows: fc.boolean(),
  trailingColumns: fc.boolean(),
  lastLineEnd: fc.boolean(),
  encoding: fc.constantFrom(
    'utf8',
    'utf8 with mark',
    'utf16-le',
    'utf16-be',
    'utf16-le with mark',
    'utf16-be with mark',
    'windows-1252',
  ),
  packing: fc.constantFrom('none', 'none', 'gzip', 'zip'),
});

/** Undefined where a form cannot hold the table. */
export function saveAsText(header: string[] | undefined, rows: Cell[][], form) {
  const { delimiter, quoting } = form;
  const bySpaces = delimiter.trim() === '' && delimiter !== '\t';
  const canQuote = delimiter !== '::';
  const needsQuotes = (text: string) =>
    text.includes(bySpaces ? ' ' : delimiter) || (canQuote && /["\n]/.test(text));
  const spell = (cell: Cell) => {
    const text =
      typeof cell === 'number' && form.decimalComma ? String(cell).replace('.', ',') : String(cell);
    if (!canQuote || !(quoting === 'all' || needsQuotes(text) || text === '')) return text;
    return `"${text.replaceAll('"', quoting === 'backslash' ? '\\"' : '""')}"`;
  };
  if (!canQuote && rows.flat().some((cell) => /\n|:$|^:/.test(String(cell)))) return undefined;

  let table: Cell[][] = header ? [header, ...rows] : rows;
  if (header && form.index === 'pandas') {
    table = table.map((cells, line) => [line === 0 ? '' : line - 1, ...cells]);
  }
  if (header && form.index === 'R') {
    table = table.map((cells, line) => (line === 0 ? cells : [line, ...cells]));
  }
  const separator = form.padded && !bySpaces ? ` ${delimiter} ` : delimiter;
  const trailing = form.trailingColumns && !bySpaces ? delimiter.repeat(2) : '';
  const lines = table.map((cells) => cells.map(spell).join(separator) + trailing);
  if (form.blankRows) lines.splice(1, 0, '', trailing);
  if (form.opening === 'sep' && delimiter.length === 1 && !bySpaces) lines.unshift(`sep=${delimiter}`);
  if (form.opening === 'title' && header) lines.unshift('Export of December', '');
  if (form.opening === 'comment') lines.unshift('# made by "hand", really');

  const ended = lines.map((line, index) => line + form.lineEnds[index % form.lineEnds.length]).join('');
  const [encoding, mark] = form.encoding.split(' with ');
  const bytes = iconv.encode(form.lastLineEnd ? ended : ended.trimEnd(), encoding, {
    addBOM: mark !== undefined,
  });
  return form.packing === 'none'
    ? bytes
    : form.packing === 'gzip'
      ? gzipSync(bytes)
      : zipSync({ 'table.txt': bytes });
}

const recordsOf = (header: string[], rows: Cell[][]) =>
  rows.map((cells) => Object.fromEntries(header.map((name, column) => [name, cells[column]])));

export const OTHER_FORMS = {
  'JSON Lines': (header, rows) =>
    recordsOf(header, rows)
      .map((record) => `${JSON.stringify(record)}\n`)
      .join(''),
  'a JSON array': (header, rows) => JSON.stringify(recordsOf(header, rows)),
  'indented JSON in UTF-16': (header, rows) =>
    iconv.encode(JSON.stringify(recordsOf(header, rows), null, 2), 'utf16'),
  Parquet(header, rows) {
    const columnData = header.map((name, column) => ({
      name,
      data: rows.map((cells) => cells[column]),
      type: typeof rows[0][column] === 'number' ? 'DOUBLE' : 'STRING',
    }));
    return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 3 }));
  },
  xlsx: (header, rows) =>
    writeWorkbook([header, ...rows].map((cells) => cells.map((value) => ({ value })))).toBuffer(),
};
