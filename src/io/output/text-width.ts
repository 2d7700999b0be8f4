import { createRequire } from 'node:module';

/** Printable ASCII, Latin letters, and the punctuation and box lines that graphrec draws with: one cell each. */
const NARROW = /^[\x20-\x7e\xa0-\xac\xae-\u024f\u2010-\u2027\u2192\u2500-\u257f]*$/;

let measure: ((text: string) => number) | undefined;

/** How many terminal cells the text takes. */
export function widthOf(text: string): number {
  if (NARROW.test(text)) return text.length;
  // string-width takes longer to load than most commands take to run.
  measure ??= (createRequire(import.meta.url)('string-width') as { default: (text: string) => number })
    .default;
  return measure(text);
}

/** Cuts the text, with an ellipsis, to at most `width` cells. */
export function truncate(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  const characters = Array.from(text.slice(0, 2 * Math.max(0, width))).slice(0, Math.max(0, width - 1));
  while (characters.length > 0 && widthOf(characters.join('')) >= width) characters.pop();
  return `${characters.join('').trimEnd()}…`;
}

export function pad(text: string, width: number, side: 'left' | 'right'): string {
  const spaces = ' '.repeat(Math.max(0, width - widthOf(text)));
  return side === 'left' ? spaces + text : text + spaces;
}
