import type { StringTable } from '../../graph/string-table.js';
import { MAX_ID_BYTES } from '../limits.js';
import { BadRow, type Row } from './row.js';

const ZERO = 0x30;
const MAX_CACHED_DIGITS = 7;

/** `subject` is what the message calls the cell. Check every cell before adding any, or a skipped row leaves ids behind. */
export function checkId(row: Row, column: number, subject: string): void {
  if (row.isEmpty(column)) throw new BadRow(`${subject} is missing`);
  if (row.ends[column] - row.starts[column] > MAX_ID_BYTES)
    throw new BadRow(`${subject} is longer than the limit of ${MAX_ID_BYTES} bytes`);
}

/** Adds cells to a table of ids. Small whole numbers, the commonest ids, skip the hashing after their first time. */
export class IdReader {
  /** By value: the id's index plus one. Pages that are never touched take no memory. */
  private readonly byValue = new Int32Array(10 ** MAX_CACHED_DIGITS);

  constructor(readonly ids: StringTable) {}

  read(row: Row, column: number): number {
    const { bytes } = row;
    const start = row.starts[column];
    const end = row.ends[column];
    // "007" is another id than "7".
    if (end - start > MAX_CACHED_DIGITS || (bytes[start] === ZERO && end - start > 1))
      return this.ids.addBytes(bytes, start, end);

    let value = 0;
    for (let position = start; position < end; position++) {
      const digit = bytes[position] - ZERO;
      if (digit < 0 || digit > 9) return this.ids.addBytes(bytes, start, end);
      value = value * 10 + digit;
    }
    if (this.byValue[value] === 0) this.byValue[value] = this.ids.addBytes(bytes, start, end) + 1;
    return this.byValue[value] - 1;
  }
}
