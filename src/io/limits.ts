// Set well above real use. docs/input.md lists them.

const MEBIBYTE = 2 ** 20;

/** One line, or one row with line breaks in its quotes. */
export const MAX_ROW_BYTES = 16 * MEBIBYTE;
export const MAX_ID_BYTES = 4096;
export const MAX_COLUMNS = 16_384;
/** Real data packs by a factor of 3 to 30. A file may unpack to the allowance plus this many times its size. */
export const MAX_UNPACKED_RATIO = 200;
export const UNPACKED_ALLOWANCE = 64 * MEBIBYTE;
/** For a format that cannot be streamed. */
export const MAX_WHOLE_FILE_BYTES = 500 * MEBIBYTE;

export function inMebibytes(bytes: number): string {
  return `${bytes / MEBIBYTE} MiB`;
}
