import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { codeOf, fileError, GraphrecError, InputError } from '../errors.js';

const CHUNK_BYTES = 1 << 20;

/** Bytes from somewhere: a file, standard input, a member of an archive. It is opened at most once. */
export interface Source {
  /** What messages call it. */
  name: string;
  open(): AsyncIterable<Buffer>;
}

/** A path, a `file:` URL, or `-` for standard input. */
export type FileInput = string | URL;

export function pathOf(input: FileInput): string {
  return input instanceof URL ? fileURLToPath(input) : input;
}

export function fileSource(input: FileInput): Source {
  const path = pathOf(input);
  if (path === '-') return { name: 'standard input', open: () => process.stdin };
  return { name: path, open: () => createReadStream(path, { highWaterMark: CHUNK_BYTES }) };
}

export interface Peeked {
  /** At least the bytes asked for, unless the input is shorter. */
  head: Buffer;
  /** All the bytes, the head included. */
  chunks: AsyncIterable<Buffer>;
}

export async function peek(chunks: AsyncIterable<Buffer>, byteCount: number): Promise<Peeked> {
  const iterator = chunks[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  for (let length = 0; length < byteCount;) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value);
    length += next.value.length;
  }
  const head = taken.length === 1 ? taken[0] : Buffer.concat(taken);

  async function* all(): AsyncGenerator<Buffer> {
    try {
      yield head;
      for (let next = await iterator.next(); !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { head, chunks: all() };
}

/** The source's content, unpacked if it is gzipped, whatever its name. */
export async function* readBytes(source: Source): AsyncGenerator<Buffer> {
  try {
    const { head, chunks } = await peek(source.open(), 2);
    if (head[0] !== 0x1f || head[1] !== 0x8b) return yield* chunks;
    const { createGunzip } = await import('node:zlib');
    // An error reaches the loop that reads the last stream, so the callback has nothing to do.
    yield* pipeline(
      Readable.from(chunks),
      createGunzip({ chunkSize: CHUNK_BYTES }),
      () => undefined,
    ) as AsyncIterable<Buffer>;
  } catch (cause) {
    if (cause instanceof GraphrecError) throw cause;
    if (!codeOf(cause)?.startsWith('Z_')) throw fileError('read', source.name, cause);
    throw new InputError(`${source.name} is a damaged or unfinished gzip file. Download or pack it again.`, {
      cause,
    });
  }
}
