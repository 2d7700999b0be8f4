// Set well above real use. docs/input.md lists them.

const MEBIBYTE = 2 ** 20;

/** One line, or one row with line breaks in its quotes. */
export const MAX_ROW_BYTES = 16 * MEBIBYTE;
export const MAX_ID_BYTES = 4096;
export const MAX_COLUMNS = 16_384;

export function inMebibytes(bytes: number): string {
  return `${bytes / MEBIBYTE} MiB`;
}
