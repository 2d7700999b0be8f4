// Values as the opaque blocks that Spark moves. A large value is cut into several, each with a header that
// says where it belongs, since Spark delivers blocks in any order.
import { deserialize, serialize } from 'node:v8';
import { hashBytes } from '../../compute/random.js';

const MAX_BLOCK_BYTES = 32 << 20;
const HEADER_FIELDS = ['dataset', 'channel', 'sender', 'sequence', 'offset', 'total'] as const;
export const HEADER_BYTES = 4 * HEADER_FIELDS.length;

type Header = Record<(typeof HEADER_FIELDS)[number], number>;
/** Which value this is: the `sequence`-th that the partition `sender` put out. */
export type Origin = Omit<Header, 'offset' | 'total'>;

export interface Block {
  /** The channel and the receiving partition, as the JVM's 64-bit key. */
  key: Buffer;
  header: Buffer;
  content: Uint8Array;
}

/** Never 0, so that a key is too large for the JVM to take as a 32-bit number. */
export function channelNumber(name: string): number {
  const bytes = Buffer.from(name);
  return (hashBytes(bytes, 0, bytes.length, 0) & 0x3fffffff) | 1;
}

/** Text is left as it is, for Spark to write to files. */
export function* blocksOf(value: unknown, origin: Origin, receiver: number): Generator<Block> {
  const isText = typeof value === 'string';
  const bytes = isText ? Buffer.from(value) : serialize(value);
  const step = isText ? Infinity : MAX_BLOCK_BYTES;
  const key = Buffer.alloc(8);
  key.writeUInt32BE(origin.channel, 0);
  key.writeUInt32BE(receiver, 4);
  for (let offset = 0; offset < bytes.length; offset += step) {
    const fields: Header = { ...origin, offset, total: bytes.length };
    const header = Buffer.alloc(HEADER_BYTES);
    HEADER_FIELDS.forEach((field, index) => header.writeUInt32BE(fields[field], 4 * index));
    yield { key, header, content: bytes.subarray(offset, offset + step) };
  }
}

/** Puts values together again. */
export class BlockAssembler {
  private readonly partial = new Map<string, { origin: Origin; bytes: Buffer }>();

  /** Where the content that follows this header belongs. */
  placeFor(header: Buffer, contentBytes: number): Buffer {
    const entries = HEADER_FIELDS.map((field, index) => [field, header.readUInt32BE(4 * index)]);
    const { offset, total, ...origin } = Object.fromEntries(entries) as Header;
    const name = Object.values(origin).join();
    const value = this.partial.get(name) ?? { origin, bytes: Buffer.allocUnsafeSlow(total) };
    this.partial.set(name, value);
    return value.bytes.subarray(offset, offset + contentBytes);
  }

  add(block: Buffer): void {
    block.copy(this.placeFor(block, block.length - HEADER_BYTES), 0, HEADER_BYTES);
  }

  /** In the order of their senders and of sending, so that a retried task computes the same bits. */
  take<T>({ dataset, channel }: Pick<Origin, 'dataset' | 'channel'>): T[] {
    const wanted = [...this.partial].filter(
      ([, { origin }]) => origin.dataset === dataset && origin.channel === channel,
    );
    wanted.sort(([, a], [, b]) => a.origin.sender - b.origin.sender || a.origin.sequence - b.origin.sequence);
    for (const [name] of wanted) this.partial.delete(name);
    return wanted.map(([, { bytes }]) => deserialize(bytes) as T);
  }
}
