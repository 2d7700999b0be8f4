import { InputError, quote } from '../errors.js';
import type { GraphStore } from '../graph/store.js';
import type { TitleSearch } from '../graph/title-search.js';
import { counted, type NoteListener } from '../wording.js';
import { DetailReader } from './details.js';

const SUGGESTIONS = 5;

/** Finds a graph's papers by id or by words of their title. */
export class PaperLookup {
  private readonly details: DetailReader;
  private built: TitleSearch | undefined;

  constructor(private readonly store: GraphStore) {
    this.details = new DetailReader(store);
  }

  async search(): Promise<TitleSearch> {
    const { TitleSearch } = await import('../graph/title-search.js');
    const { store, details } = this;
    return (this.built ??= new TitleSearch({
      size: store.vertexCount,
      idOf: (vertex) => store.ids.get(vertex),
      titleOf: (vertex) => details.title(vertex),
      prominenceOf: (vertex) => store.degrees.in[vertex],
    }));
  }

  /** The id, with the title and year if they are known. */
  describe(vertex: number): string {
    const { title, year } = this.details.addTo({}, vertex);
    return `${this.store.ids.get(vertex)}${title ? ` ${quote(title)}` : ''}${year ? ` (${year})` : ''}`;
  }

  /** The paper with this id, or else the one whose title fits best, which a note then names. */
  async resolve(query: string, onNote: NoteListener | undefined): Promise<number> {
    const byId = this.store.ids.indexOf(query);
    if (byId >= 0) return byId;

    const search = await this.search();
    // A mistyped number must not pass for a word of some title.
    const matches = search.find(query).filter(({ quality }) => quality === 'title' || /\p{L}/u.test(query));
    if (matches.length > 0) {
      const others = matches.slice(1, 1 + SUGGESTIONS).map(({ index }) => `\n  ${this.describe(index)}`);
      const more =
        others.length > 0
          ? ` ${counted(matches.length - 1, 'other title matches', 'other titles match')}; give an id to choose:${others.join('')}`
          : '';
      onNote?.(`Taking ${quote(query)} as ${this.describe(matches[0].index)}.${more}`);
      return matches[0].index;
    }

    const near = search.nearMatches(query, SUGGESTIONS).map((vertex) => `\n  ${this.describe(vertex)}`);
    const hasTitles = this.details.fields.includes('title');
    const missing = hasTitles
      ? `No paper has the id or title ${quote(query)}.`
      : `No paper has the id ${quote(query)} (--papers adds titles to search).`;
    throw new InputError(near.length > 0 ? `${missing} Did you mean:${near.join('')}` : missing);
  }

  /** Of equals, the one with the first id. */
  mostReferences(): number {
    const { idOrder, degrees } = this.store;
    return idOrder.reduce((best, vertex) => (degrees.out[vertex] > degrees.out[best] ? vertex : best));
  }
}
