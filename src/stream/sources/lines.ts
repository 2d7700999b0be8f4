// Cuts bytes into lines. A line that is too long is never held in memory.
export const MAX_LINE_BYTES = 65_536;
const NEWLINE = 0x0a;
const NO_BYTES: Buffer = Buffer.alloc(0);

export interface Line {
  /** Without the line's end. Of a long one, only the start. */
  bytes: Buffer;
  flaw?: 'long' | 'cut';
  /** For a reject. */
  place: () => string;
  /** The source's position after this line. */
  mark?: [key: string, position: unknown];
  /** Whether it was taken before, and is read again only in case it is a header. */
  isReread?: boolean;
}

export interface CountedLine extends Line {
  number: number;
  /** The offset after the line and its end. */
  end: number;
}

export class LineCutter {
  private pending = NO_BYTES;
  private isLong = false;

  constructor(
    private readonly name: string,
    private offset = 0,
    private number = 0,
  ) {}

  cut(chunk: Buffer): CountedLine[] {
    const lines: CountedLine[] = [];
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      this.keep(chunk.subarray(start, end));
      this.offset++;
      lines.push(this.take());
      start = end + 1;
    }
    this.keep(chunk.subarray(start));
    return lines;
  }

  /** The last line, if it has no end. */
  finish(): CountedLine[] {
    return this.pending.length > 0 ? [this.take()] : [];
  }

  private keep(piece: Buffer): void {
    this.offset += piece.length;
    if (this.isLong) return;
    const joined = this.pending.length === 0 ? piece : Buffer.concat([this.pending, piece]);
    this.isLong = joined.length > MAX_LINE_BYTES;
    this.pending = this.isLong ? joined.subarray(0, MAX_LINE_BYTES) : joined;
  }

  private take(): CountedLine {
    const number = ++this.number;
    const line: CountedLine = {
      bytes: this.pending,
      flaw: this.isLong ? 'long' : undefined,
      place: () => `${this.name}, line ${number}`,
      number,
      end: this.offset,
    };
    this.pending = NO_BYTES;
    this.isLong = false;
    return line;
  }
}
