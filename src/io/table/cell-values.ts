// The values of JSON, Parquet and spreadsheets, as the text that a CSV export of them would have.
import { normalizeName } from './header.js';

type Fields = Record<string, unknown>;

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

function scalarText(value: unknown): string {
  // UTF-8 cannot spell half a surrogate pair, and one placeholder for all would merge ids.
  if (typeof value === 'string') return value.isWellFormed() ? value : JSON.stringify(value).slice(1, -1);
  if (value instanceof Date) {
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace('T00:00:00.000Z', '');
  }
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  return value == null || Number.isNaN(value) || isObject(value) ? '' : String(value);
}

/** A plain name, OpenAlex's authorship, or AMiner's and Semantic Scholar's author. */
function authorName(author: unknown): string {
  if (!isObject(author)) return scalarText(author);
  const person = isObject(author.author) ? author.author : author;
  return scalarText(person.display_name ?? person.name ?? author.raw_author_name);
}

function listItem(item: unknown): string {
  if (!isObject(item)) return scalarText(item);
  const keys = Object.keys(item).filter((key) => item[key] != null);
  const [key] = [/^_?id$/, /id$/i, /^doi$/i, /^name$/].flatMap((pattern) =>
    keys.filter((candidate) => pattern.test(candidate)),
  );
  return scalarText(item[key]);
}

/** A list becomes a JSON array of strings, except that authors are joined by semicolons. Other structure is left out. */
export function cellOf(value: unknown, column = ''): string {
  if (!Array.isArray(value)) return scalarText(value);
  const isAuthors = /^author(s|ships)?$/.test(normalizeName(column));
  const items = value.map(isAuthors ? authorName : listItem).filter((item) => item !== '');
  if (items.length === 0) return '';
  return isAuthors ? items.join('; ') : JSON.stringify(items);
}

function unquote(quoted: string): string {
  if (!quoted.includes('\\')) return quoted.slice(1, -1);
  try {
    return JSON.parse(quoted) as string;
  } catch {
    return quoted.slice(1, -1).replace(/\\(.)/g, '$1');
  }
}

/** The items of a list in brackets, as JSON, Python or NumPy write it. Undefined for any other cell. */
export function bracketedItems(cell: string): string[] | undefined {
  if (!cell.startsWith('[') || !cell.endsWith(']')) return undefined;
  if (/^[^"']*,[^"']*$/.test(cell)) {
    return cell
      .slice(1, -1)
      .split(',')
      .map((item) => item.trim());
  }
  const items =
    cell.slice(1, -1).match(/"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|[^\s,;"']+/g) ?? [];
  return items.map((item) => (/^["']/.test(item) ? unquote(item) : item));
}

/** The ids in one cell. `separators` are those that no id of the table has in it. */
export function listedIds(cell: string, separators: RegExp): string[] {
  // One old form of DOI ends in ";2-9" or the like.
  const items = bracketedItems(cell) ?? cell.split(/[|\r\n]|;(?!2-[\w#](?:\W|$))/);
  const parts = items.length === 1 && items[0] === cell ? cell.split(separators) : items;
  return parts.map((part) => part.trim()).filter((part) => part !== '');
}
