// Tells what to make of text that is not valid UTF-8.
import { isAscii, isUtf8 } from 'node:buffer';

const WESTERN = 'windows-1252';
const LEAST_CONFIDENCE = 30;
const SAMPLE_BYTES = 1 << 16;
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
/** Western text has a letter above ASCII here and there. Other scripts have whole words of them. */
const FOREIGN_WORD = /[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\xfc]){2,}/g;

export type Verdict =
  { kind: 'mixed' } | { kind: 'guessed'; encoding: string } | { kind: 'unknown'; candidates: string[] };

export function linesOf(block: Buffer): Buffer[] {
  return block
    .toString('latin1')
    .split(/\r\n|\r|\n/)
    .map((line) => Buffer.from(line, 'latin1'));
}

export async function judgeEncoding(block: Buffer): Promise<Verdict> {
  const lines = linesOf(block).filter((line) => !isAscii(line));
  const sample = Buffer.concat(lines).subarray(0, SAMPLE_BYTES).toString('latin1');
  const highBytesIn = (pattern: RegExp): number =>
    (sample.match(pattern) ?? []).join('').replace(/[^\x80-\xff]/g, '').length;
  const highBytes = highBytesIn(/[\x80-\xff]+/g);
  if (highBytesIn(UTF8_CHARACTER) > 0.6 * highBytes) return { kind: 'mixed' };

  if (highBytesIn(FOREIGN_WORD) <= highBytes / 2) {
    // A Western line is valid UTF-8 only by rare accident.
    const isMixed = lines.filter((line) => isUtf8(line)).length > lines.length / 20;
    return isMixed ? { kind: 'mixed' } : { kind: 'guessed', encoding: WESTERN };
  }

  // Ids, numbers and English would drown out the words that tell.
  const words = Buffer.from((sample.match(/(?:[\x80-\xff][\x40-\x7e]?)+/g) ?? []).join(' '), 'latin1');
  const { analyse } = await import('chardet');
  const [best, ...others] = analyse(words).filter(
    ({ name }) => !/^(UTF|ASCII|ISO-2022|ISO-8859-[129]$|windows-125[0247])/.test(name),
  );
  const isClear =
    best && best.confidence >= LEAST_CONFIDENCE && best.confidence >= 1.5 * (others.at(0)?.confidence ?? 0);
  if (isClear) return { kind: 'guessed', encoding: best.name.toLowerCase() };
  return {
    kind: 'unknown',
    candidates: (best ? [best, ...others] : []).slice(0, 3).map(({ name }) => name.toLowerCase()),
  };
}
