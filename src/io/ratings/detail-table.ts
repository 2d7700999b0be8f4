// Tables with one item or one user a row, MovieLens's headerless ones among them.
import { bracketedItems } from '../table/cell-values.js';
import { normalizeName } from '../table/header.js';
import { checkId } from '../table/id-reader.js';
import type { BadRows } from '../table/row.js';
import { Schema } from '../table/schema.js';
import type { Table } from '../table/table.js';
import { ITEM_NAMES, USER_NAMES } from './rating-table.js';

/** Text by column name. Genres are joined by `|`. */
export type Details = Record<string, string>;

/** The flags that end each row of MovieLens 100K's `u.item`, after five other cells. The first is "unknown". */
const FLAGGED_GENRES =
  ",Action,Adventure,Animation,Children's,Comedy,Crime,Documentary,Drama,Fantasy,Film-Noir,Horror,Musical,Mystery,Romance,Sci-Fi,Thriller,War,Western".split(
    ',',
  );
const FIRST_FLAG = 5;

/** `movie` or `artist` by itself may hold a name, where `movieId` or `id` cannot. */
export const ITEM_ID_NAMES = [...ITEM_NAMES.filter((name) => /id$|^(isbn|asin|sku)$/.test(name)), 'id'];
export const TITLE_NAMES =
  'title movietitle moviename filmtitle booktitle name productname itemname label'.split(' ');
const GENRE_NAMES = 'genres genre categories category'.split(' ');

/** Reads the rows by id. `describe` makes a row's details from its cells. */
async function readDetails(
  schema: Schema<'id'>,
  badRows: BadRows,
  describe: (cells: string[]) => [string, string | undefined][],
): Promise<Map<string, Details>> {
  const details = new Map<string, Details>();
  await schema.scan(badRows, (row) => {
    checkId(row, schema.columns.id, 'the id');
    const filled = describe(row.cells()).filter((entry): entry is [string, string] => Boolean(entry[1]));
    details.set(row.text(schema.columns.id), Object.fromEntries(filled));
  });
  return details;
}

function tidyGenres(cell: string | undefined): string {
  const genres =
    cell === '(no genres listed)'
      ? []
      : (bracketedItems(cell ?? '') ?? cell?.split(cell.includes('|') ? '|' : /[,;]/) ?? []);
  return genres
    .map((genre) => genre.trim())
    .filter((genre) => genre !== '')
    .join('|');
}

export function readItemTable(table: Table, badRows: BadRows): Promise<Map<string, Details>> {
  const roles = {
    id: { flag: '', names: [...ITEM_ID_NAMES, ...ITEM_NAMES], required: true },
    title: { flag: '', names: [...TITLE_NAMES, 'movie', 'film', 'book', 'song'], position: 1 },
    genres: { flag: '', names: GENRE_NAMES, position: 2 },
  };
  const schema = new Schema(table, roles, {});
  const { title, genres } = schema.columns;
  const hasFlags = !schema.heading.names && schema.heading.width === FIRST_FLAG + FLAGGED_GENRES.length;
  const genresOf = (cells: string[]): string | undefined =>
    hasFlags ? FLAGGED_GENRES.filter((_, flag) => cells[FIRST_FLAG + flag] === '1').join('|') : cells[genres];
  return readDetails(schema, badRows, (cells) => [
    ['title', cells[title]],
    ['genres', tidyGenres(genresOf(cells))],
  ]);
}

/** `users.dat` and `u.user` have the same columns, but differ in where the gender stands. */
function movieLensUserColumns(schema: Schema<'id'>): string[] | undefined {
  const genderAt = [1, 2].find((column) =>
    schema.sampleOf(column).every((cell) => cell === 'M' || cell === 'F'),
  );
  if (genderAt === undefined || schema.heading.width > 5) return undefined;
  return ['id', ...(genderAt === 1 ? ['gender', 'age'] : ['age', 'gender']), 'occupation', 'zip'];
}

export function readUserTable(table: Table, badRows: BadRows): Promise<Map<string, Details>> {
  const schema = new Schema(table, { id: { flag: '', names: [...USER_NAMES, 'id'], required: true } }, {});
  const names = schema.heading.names?.map(normalizeName) ?? movieLensUserColumns(schema);
  const columns = schema.freeColumns();
  return readDetails(schema, badRows, (cells) =>
    columns.map((column) => [names?.[column] ?? `column${column + 1}`, cells[column]]),
  );
}
