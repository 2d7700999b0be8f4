import { BadRows } from '#dist/io/table/row.js';

import { withTable } from '#dist/io/table/open-table.js';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';

/** The rows of a text that arrives in pieces of the given size. */
function scan(text: string, delimiter: string, pieceSize = Infinity) {
  const bytes = Buffer.from(text);
  async function* open() {
    for (let start = 0; start < bytes.length; start += pieceSize) {
      yield bytes.subarray(start, start + pieceSize);
    }
  }
  return withTable({ name: 'text', open }, { delimiter }, async (table) => {
    const rows = [];
    await table.scan(1, new BadRows({}), (row) => rows.push({ line: row.line, cells: row.cells() }));
    return rows;
  });
}

const cell = fc.record({
  text: fc.string({
    unit: fc.constantFrom('a', '1', 'é', '😀', ' ', ',', ';', '"', '\n', '\r\n', '#', '\\'),
    maxLength: 5,
  }),
  quoted: fc.boolean(),
  padding: fc.constantFrom('', '', ' '),
});

function spell({ text, quoted, padding }) {
  return padding + (quoted || /[,;"\n#]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text) + padding;
}

test.each([',', ';'])('the byte scan gives what csv-parse gives, separated by %s', (delimiter) => {
  const line = fc.tuple(fc.array(cell, { minLength: 1, maxLength: 4 }), fc.constantFrom('\n', '\r\n', '\r'));
  return fc.assert(
    fc.asyncProperty(fc.array(line, { maxLength: 6 }), async (lines) => {
      const text = lines.map(([cells, end]) => cells.map(spell).join(delimiter) + end).join('');
      const options = {
        delimiter,
        trim: true,
        relax_column_count: true,
        record_delimiter: ['\r\n', '\n', '\r'],
      };
      const expected = parse(text, options).filter((cells) => cells.some((value) => value !== ''));
      expect((await scan(text, delimiter)).map(({ cells }) => cells)).toEqual(expected);
    }),
    { numRuns: 1500 },
  );
});

test('rows and their line numbers survive the borders between blocks', async () => {
  const count = 30_000;
  const text = Array.from({ length: count }, (_, index) => `${index},"two\r\nlines ""é"""\r\n`).join('');
  const rows = await scan(text, ',', 65_537);
  expect(rows.length).toBe(count);
  expect(
    rows.filter(
      ({ line, cells }, index) => line !== 2 * index + 1 || cells.join() !== `${index},two\r\nlines "é"`,
    ),
  ).toEqual([]);
});

test.each([
  ['backslash escapes', ',', '1,"say \\"hi\\", twice"\n', ['1', 'say "hi", twice']],
  ['a quote mark inside a bare cell', ',', '1,5" disk\n', ['1', '5" disk']],
  ['TSV with bare quotes', 'tab', '1\t"Whole"\n2\t"Half" open\n', ['1', '"Whole"']],
  ['TSV with a quote that never closes', 'tab', '1\t"Open\n2\tShut\n', ['1', '"Open']],
  ['quoted TSV', 'tab', '1\t"say ""hi"""\n', ['1', 'say "hi"']],
  ['double colons', '::', '1::"Q": A::x\n', ['1', '"Q": A', 'x']],
  ['runs of spaces', 'space', '  1 \t "a b"   c \n', ['1', 'a b', 'c']],
])('%s', async (_what, delimiter, text, cells) =>
  expect((await scan(text, delimiter))[0].cells).toEqual(cells),
);
