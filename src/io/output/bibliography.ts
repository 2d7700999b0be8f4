// Rows of papers as BibTeX and RIS, for a reference manager.
import { bareDoi } from '../../graph/doi.js';
import { partsOfName, splitAuthors } from '../papers/author-names.js';
import { withoutFormatting } from '../papers/title-markup.js';
import { type OutputRow, toCell } from './values.js';

export const BIBLIOGRAPHY_FORMATS = ['bibtex', 'ris'] as const;
export type BibliographyFormat = (typeof BIBLIOGRAPHY_FORMATS)[number];

/** A backslash before a brace would still count in BibTeX's balance of braces, hence the commands. */
const TEX_COMMANDS: Record<string, string | undefined> = {
  '\\': '\\textbackslash{}',
  '{': '\\textbraceleft{}',
  '}': '\\textbraceright{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
};

const GROUP =
  /\b(and|collaboration|consortium|organi[sz]ation|group|team|committee|institute|society|project|network)\b/i;

interface Entry {
  id: string;
  title: string;
  year: string;
  authors: string[];
  doi: string;
  note: string;
}

function oneLine(value: unknown): string {
  return toCell(value)
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim();
}

/** A group's name stays as it is. */
function familyFirst(name: string): string {
  const { family, given, suffix } = partsOfName(name);
  return GROUP.test(name) ? name : [family, suffix, given].filter(Boolean).join(', ');
}

function entryOf(row: OutputRow, doi: string | undefined): Entry {
  const [id, title, year, note] = [row.id, row.title, row.year, row.because].map(oneLine);
  const authors = splitAuthors(oneLine(row.authors)).map(familyFirst);
  return { id, title: oneLine(withoutFormatting(title)), year, authors, doi: oneLine(doi), note };
}

function texText(text: string): string {
  return text.replace(/[\\{}~^$&%#_]/g, (character) => TEX_COMMANDS[character] ?? `\\${character}`);
}

/** For fields that are read as they stand. */
function texVerbatim(text: string): string {
  return text.replace(/[\\{}]/g, encodeURIComponent);
}

function* bibtexLines({ id, title, year, authors, doi, note }: Entry, keys: Set<string>): Generator<string> {
  const stem =
    (authors.length > 0 ? authors[0].split(',')[0] + year : id)
      .normalize('NFKD')
      .replace(/[^A-Za-z\d]/g, '') || 'paper';
  let key = stem;
  for (let copy = 2; keys.has(key.toLowerCase()); copy++) key = `${stem}-${copy}`;
  keys.add(key.toLowerCase());

  const fields = {
    // The inner braces keep the title's capitals, and a group's name whole.
    title: title && `{${texText(title)}}`,
    author: authors.map((name) => (GROUP.test(name) ? `{${texText(name)}}` : texText(name))).join(' and '),
    year,
    doi: texVerbatim(doi),
    eid: texText(id),
    annote: texText(note),
  };
  yield `@misc{${key},`;
  for (const [name, value] of Object.entries(fields)) if (value !== '') yield `  ${name} = {${value}},`;
  yield '}\n';
}

function* risLines({ id, title, year, authors, doi, note }: Entry): Generator<string> {
  const fields = [
    ['TY', 'JOUR'],
    ['TI', title],
    ...authors.map((name) => ['AU', name]),
    ['PY', year],
    ['DO', doi],
    ['AN', id],
    ['N1', note],
  ];
  for (const [tag, value] of fields) if (value !== '') yield `${tag}  - ${value}\r`;
  yield 'ER  - \r\n\r';
}

/** A paper that stands in several rows gets one entry. */
export function* bibliographyLines(
  format: BibliographyFormat,
  rows: Iterable<OutputRow>,
  doiOf: (id: string) => string | undefined = bareDoi,
): Generator<string> {
  const [seen, keys] = [new Set<unknown>(), new Set<string>()];
  for (const row of rows) {
    if (seen.has(row.id)) continue;
    seen.add(row.id);
    const entry = entryOf(row, doiOf(String(row.id)));
    yield* format === 'bibtex' ? bibtexLines(entry, keys) : risLines(entry);
  }
}
