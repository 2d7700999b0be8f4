// The layout of every file that graphrec stores, described in docs/architecture.md. It uses nothing from
// Node, so that a browser can read it.
import { InputError } from '../errors.js';
import { crc32 } from './crc32.js';

const MAGIC = 'GRAPHREC';
/** A container is read into one buffer. */
export const MAX_CONTAINER_BYTES = 2 ** 32 - 1;
const PREAMBLE_BYTES = 16;
const CHECKSUM_BYTES = 4;
/** Sections start on a multiple of this, so that they can be viewed as typed arrays in place. */
const ALIGNMENT = 8;

export interface Format {
  kind: string;
  /** The version that is written, and the newest that can be read. */
  version: number;
}

export interface Container<Meta> {
  meta: Meta;
  sections: Map<string, Uint8Array>;
}

interface Header<Meta> extends Format {
  meta: Meta;
  sections: [name: string, byteLength: number][];
}

function padding(byteLength: number): number {
  return (ALIGNMENT - (byteLength % ALIGNMENT)) % ALIGNMENT;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function isContainer(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC;
}

/** The file as a list of pieces, so that large sections are not copied. */
export function encodeContainer<Meta>(format: Format, { meta, sections }: Container<Meta>): Uint8Array[] {
  const sizes = Array.from(sections, ([name, bytes]): [string, number] => [name, bytes.length]);
  const header: Header<Meta> = { ...format, meta, sections: sizes };
  const headerBytes = new TextEncoder().encode(JSON.stringify(header));
  const preamble = new Uint8Array(PREAMBLE_BYTES);
  preamble.set(new TextEncoder().encode(MAGIC));
  viewOf(preamble).setBigUint64(MAGIC.length, BigInt(headerBytes.length), true);

  const pieces: Uint8Array[] = [preamble];
  for (const bytes of [headerBytes, ...sections.values()]) {
    pieces.push(bytes, new Uint8Array(padding(bytes.length)));
  }

  const crc = pieces.reduce((earlier, piece) => crc32(piece, earlier), 0);
  const checksum = new Uint8Array(CHECKSUM_BYTES);
  viewOf(checksum).setUint32(0, crc, true);
  return [...pieces, checksum];
}

interface Opened<Meta> {
  header: Header<Meta>;
  /** The next section. */
  take(byteLength: number): Uint8Array;
}

function open<Meta>(file: Uint8Array, name: string): Opened<Meta> {
  const bytes = file.byteOffset % ALIGNMENT === 0 ? file : new Uint8Array(file);
  const bodyLength = bytes.length - CHECKSUM_BYTES;
  if (
    bodyLength < PREAMBLE_BYTES ||
    crc32(bytes.subarray(0, bodyLength)) !== viewOf(bytes).getUint32(bodyLength, true)
  ) {
    throw new InputError(
      `${name} is damaged or cut short: its checksum does not match. Restore it or make it again.`,
    );
  }

  let position = PREAMBLE_BYTES;
  const take = (byteLength: number): Uint8Array => {
    const section = bytes.subarray(position, position + byteLength);
    position += byteLength + padding(byteLength);
    return section;
  };
  const headerLength = Number(viewOf(bytes).getBigUint64(MAGIC.length, true));
  return { header: JSON.parse(new TextDecoder().decode(take(headerLength))) as Header<Meta>, take };
}

/** Of a container of any kind. */
export function readContainerHeader<Meta>(file: Uint8Array, name: string): Format & { meta: Meta } {
  return open<Meta>(file, name).header;
}

/** `name` is what messages call the file. */
export function decodeContainer<Meta>(format: Format, file: Uint8Array, name: string): Container<Meta> {
  if (!isContainer(file)) throw new InputError(`${name} is not a graphrec ${format.kind}.`);
  const { header, take } = open<Meta>(file, name);
  if (header.kind !== format.kind) {
    throw new InputError(`${name} is a graphrec ${header.kind}, not a ${format.kind}.`);
  }
  if (header.version > format.version) {
    throw new InputError(
      `${name} has format version ${header.version}, and this graphrec reads up to ${format.version}. Upgrade graphrec.`,
    );
  }
  return { meta: header.meta, sections: new Map(header.sections.map(([key, size]) => [key, take(size)])) };
}
