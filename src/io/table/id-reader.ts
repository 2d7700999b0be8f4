import type { StringTable } from '../../graph/string-table.js';
import { MAX_ID_BYTES } from '../limits.js';
import { BadRow, type Row } from './row.js';

const ZERO = 0x30;
export const MAX_NOTED_DIGITS = 7;
const MARKED = -1;

/** `subject` is what the message calls the cell. Check every cell before adding any, or a skipped row leaves ids behind. */
export function checkId(row: Row, column: number, subject: string): void {
  if (row.isEmpty(column)) throw new BadRow(`${subject} is missing`);
  if (row.ends[column] - row.starts[column] > MAX_ID_BYTES) {
    throw new BadRow(`${subject} is longer than the limit of ${MAX_ID_BYTES} bytes`);
  }
}

/**
 * Adds cells to a table of ids. Small whole numbers, the commonest ids, are only noted while a file is read,
 * and looked up afterwards in one tight loop, where the cache misses overlap.
 */
export class IdReader {
  private largestNoted = -1;

  constructor(readonly ids: StringTable) {}

  /** The id's index or, for a small number, a negative code. `settle` turns codes into indices. */
  note(row: Row, column: number): number {
    const { bytes } = row;
    const start = row.starts[column];
    const end = row.ends[column];
    // "007" is another id than "7".
    if (end - start > MAX_NOTED_DIGITS || (bytes[start] === ZERO && end - start > 1)) {
      return this.ids.addBytes(bytes, start, end);
    }

    let value = 0;
    for (let position = start; position < end; position++) {
      const digit = bytes[position] - ZERO;
      if (digit < 0 || digit > 9) return this.ids.addBytes(bytes, start, end);
      value = value * 10 + digit;
    }
    return this.noteNumber(value);
  }

  noteNumber(value: number): number {
    if (value > this.largestNoted) this.largestNoted = value;
    return ~value;
  }

  /** Replaces the codes in the arrays, in place. The numbers join the table in rising order. */
  settle(...arrays: Int32Array[]): void {
    // Pages that are never touched take no memory.
    const indexOf = new Int32Array(this.largestNoted + 1);
    for (const codes of arrays) markValues(codes, indexOf);
    this.addMarked(indexOf);
    for (const codes of arrays) replaceCodes(codes, indexOf);
    this.largestNoted = -1;
  }

  private addMarked(indexOf: Int32Array): void {
    const digits = new Uint8Array(MAX_NOTED_DIGITS);
    for (let value = indexOf.indexOf(MARKED); value >= 0; value = indexOf.indexOf(MARKED, value + 1)) {
      let start = digits.length;
      for (let rest = value; rest > 0 || start === digits.length; rest = Math.floor(rest / 10)) {
        digits[--start] = ZERO + (rest % 10);
      }
      indexOf[value] = this.ids.addBytes(digits, start, digits.length);
    }
  }
}

function markValues(codes: Int32Array, indexOf: Int32Array): void {
  for (let position = 0; position < codes.length; position++) {
    if (codes[position] < 0) indexOf[~codes[position]] = MARKED;
  }
}

function replaceCodes(codes: Int32Array, indexOf: Int32Array): void {
  for (let position = 0; position < codes.length; position++) {
    if (codes[position] < 0) codes[position] = indexOf[~codes[position]];
  }
}
