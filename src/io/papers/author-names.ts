// Splits a cell of authors into names, and tells when two spellings are one person.
import { bracketedItems } from '../table/cell-values.js';

const SUFFIX = /^(jr|sr|ii|iii|iv)\.?$/i;
const INITIALS = /^(\p{Lu}\.?[\s-]?){1,3}$/u;

function withoutAffiliations(text: string): string {
  const shorter = text.replace(/\([^()]*\)/g, ' ');
  return shorter === text ? text.replace(/\(.*/s, '') : withoutAffiliations(shorter);
}

/** A comma may part two people ("A. Ames, B. Bell") or the halves of one name ("Ames, A."). */
function splitAtCommas(text: string): string[] {
  const names: string[] = [];
  for (const part of text
    .split(',')
    .map((each) => each.trim())
    .filter((each) => each !== '')) {
    const before = names.at(-1);
    const isBareSurname =
      before !== undefined && !/[.,]/.test(before) && (INITIALS.test(part) || !before.includes(' '));
    if (before !== undefined && (isBareSurname || SUFFIX.test(part))) {
      names[names.length - 1] = `${before}, ${part}`;
    } else names.push(part);
  }
  return names;
}

export function splitAuthors(cell: string): string[] {
  const text = withoutAffiliations(cell).replace(/,?\s*\bet\.? al\b\.?/g, '');
  const names =
    bracketedItems(cell) ??
    (/[;|]/.test(text) ? text.split(/[;|]/) : text.split(/\s(?:and|&)\s/).flatMap(splitAtCommas));
  return names
    .map((name) =>
      name
        .replace(/\s+/g, ' ')
        .replace(/^ ?and /, '')
        .trim(),
    )
    .filter((name) => /\p{L}/u.test(name));
}

export interface NameParts {
  family: string;
  given: string;
  /** Such as "Jr." */
  suffix?: string;
}

export function partsOfName(name: string): NameParts {
  return { ...familyAndGiven(name), suffix: name.split(/[, ]+/).find((word) => SUFFIX.test(word)) };
}

function familyAndGiven(name: string): NameParts {
  const [first, ...rest] = name
    .split(',')
    .map((part) => part.trim())
    .filter((part) => !SUFFIX.test(part));
  if (rest.length > 0) return { family: first, given: rest.join(' ') };
  const words = (first ?? name)
    .replace(/\.(?=\p{L})/gu, '. ')
    .split(' ')
    .filter((word) => !SUFFIX.test(word));
  // As PubMed writes it: "Ames AB".
  if (words.length > 1 && /^\p{Lu}{1,3}$/u.test(words.at(-1) as string) && !INITIALS.test(words[0])) {
    return { family: words.slice(0, -1).join(' '), given: words.at(-1) as string };
  }
  const particle = words.findIndex((word, index) => index > 0 && /^\p{Ll}/u.test(word));
  const start = particle < 0 ? words.length - 1 : particle;
  return { family: words.slice(start).join(' '), given: words.slice(0, start).join(' ') };
}

function plainLetters(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Of the uses of a surname and initial that spell the first name out. */
const USUAL_SHARE = 0.8;

/**
 * Gives each name the key of its person; `names` has each as often as it is used. "E. Witten" is "Edward Witten"
 * unless "Eva Witten" is common too: then there are three people.
 */
export function personKeys(names: Iterable<string>): Map<string, string> {
  const uses = new Map<string, number>();
  for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  const firstNames = new Map<string, Map<string, number>>();
  const spellings = Array.from(uses, ([name, count]) => {
    const { family, given } = partsOfName(name);
    const [first] = given.split(' ');
    const firstName = INITIALS.test(first) ? '' : plainLetters(first);
    const short = `${plainLetters(family)} ${plainLetters(given).slice(0, 1)}`;
    const counts = firstNames.get(short) ?? new Map<string, number>();
    if (firstName !== '') firstNames.set(short, counts.set(firstName, (counts.get(firstName) ?? 0) + count));
    return { name, firstName, short };
  });
  const usualName = (short: string): string => {
    const counts = [...(firstNames.get(short) ?? [])];
    const total = counts.reduce((sum, [, count]) => sum + count, 0);
    return counts.find(([, count]) => count >= USUAL_SHARE * total)?.[0] ?? '';
  };
  return new Map(
    spellings.map(({ name, short, firstName }) => [name, `${short} ${firstName || usualName(short)}`]),
  );
}
