import { quote } from '../errors.js';
import type { GraphStore } from '../graph/store.js';
import type { TitleSearch } from '../graph/title-search.js';
import type { NoteListener } from '../wording.js';
import { DetailReader } from './details.js';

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
      noun: 'paper',
      titlesFlag: details.fields.includes('title') ? undefined : '--papers',
      describe: (vertex) => this.describe(vertex),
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

  /** The paper with this id, or else the one whose title fits best. */
  async resolve(query: string, onNote: NoteListener | undefined): Promise<number> {
    const byId = this.store.ids.indexOf(query);
    return byId >= 0 ? byId : (await this.search()).require(query, onNote);
  }

  /** Of equals, the one with the first id. */
  mostReferences(): number {
    const { idOrder, degrees } = this.store;
    return idOrder.reduce((best, vertex) => (degrees.out[vertex] > degrees.out[best] ? vertex : best));
  }
}
