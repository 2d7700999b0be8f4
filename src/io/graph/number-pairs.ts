// The commonest large input is two small whole numbers a line. This takes runs of such lines in one tight
// loop, at a third of the cost of splitting them into cells, and leaves every other line to the table.
import type { EdgeList } from '../../graph/edge-list.js';
import { type IdReader, MAX_NOTED_DIGITS } from '../table/id-reader.js';
import type { Shortcut } from '../table/table.js';

const LF = 0x0a;
const CR = 0x0d;
const ZERO = 0x30;
const NINE = 0x39;

/** Whether `IdReader` would note the digits from `start` up to `end` as a number. */
function isSmallNumber(bytes: Buffer, start: number, end: number): boolean {
  return end - start === 1 || (end > start && end - start <= MAX_NOTED_DIGITS && bytes[start] !== ZERO);
}

export function numberPairs(edges: EdgeList, idReader: IdReader, isSourceFirst: boolean): Shortcut {
  return (bytes, start, separator) => {
    const edgesBefore = edges.length;
    let lineStart = start;
    while (lineStart < bytes.length) {
      let position = lineStart;
      let first = 0;
      for (let byte = bytes[position]; byte >= ZERO && byte <= NINE; byte = bytes[++position]) {
        first = (first * 10 + byte - ZERO) | 0;
      }
      if (bytes[position] !== separator || !isSmallNumber(bytes, lineStart, position)) break;

      const secondStart = ++position;
      let second = 0;
      for (let byte = bytes[position]; byte >= ZERO && byte <= NINE; byte = bytes[++position]) {
        second = (second * 10 + byte - ZERO) | 0;
      }
      if (!isSmallNumber(bytes, secondStart, position)) break;
      if (bytes[position] === CR) position++;
      if (bytes[position] !== LF) break;

      edges.add(
        idReader.noteNumber(isSourceFirst ? first : second),
        idReader.noteNumber(isSourceFirst ? second : first),
      );
      lineStart = position + 1;
    }
    return { end: lineStart, lines: edges.length - edgesBefore };
  };
}
