import { quote } from '../errors.js';
import { cellReader } from '../graph/columns.js';
import { bareDoi } from '../graph/doi.js';
import type { GraphStore } from '../graph/store.js';
import type { TitleSearch } from '../graph/title-search.js';
import type { NoteListener } from '../wording.js';
import { DetailReader } from './details.js';

const OPENALEX = 'https://openalex.org/';

/** A graph's vertices, or some of them. */
export type Papers = Pick<GraphStore, 'ids' | 'idOrder' | 'columns' | 'degrees' | 'vertexCount'>;

/** Finds a graph's papers by id or by words of their title. */
export class PaperLookup {
  private readonly details: DetailReader;
  private built: TitleSearch | undefined;

  constructor(private readonly store: Papers) {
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
    const byId = this.findById(query);
    return byId >= 0 ? byId : (await this.search()).require(query, onNote);
  }

  /** By its id, by the short form of an OpenAlex id, or by its `doi` column. -1 if none fits. */
  findById(query: string): number {
    const { ids, columns, idOrder } = this.store;
    const byId = [query, `${OPENALEX}${query.toUpperCase()}`]
      .map((id) => ids.indexOf(id))
      .find((vertex) => vertex >= 0);
    const doi = bareDoi(query);
    const column = columns.get([...columns.keys()].find((name) => name.toLowerCase() === 'doi') ?? '');
    if (byId !== undefined || !doi || !column) return byId ?? -1;
    const read = cellReader(column);
    return idOrder.find((vertex) => bareDoi(String(read(vertex))) === doi) ?? -1;
  }

  /** Of equals, the one with the first id. */
  mostReferences(): number {
    const { idOrder, degrees } = this.store;
    return idOrder.reduce((best, vertex) => (degrees.out[vertex] > degrees.out[best] ? vertex : best));
  }
}
