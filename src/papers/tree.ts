import { withIdRanks } from '../algorithms/id-rank.js';
import { computePageRank } from '../algorithms/pagerank.js';
import program, { NO_PARENT, UNREACHED } from '../algorithms/tree-program.js';
import { indices } from '../compute/arrays.js';
import { firstSorted } from '../compute/sort.js';
import type { RunOptions } from '../engines/options.js';
import { builtIn, runProgram } from '../engines/run.js';
import { checkChoice, checkWholeNumber, UsageError } from '../errors.js';
import { type GraphInput, storeOf } from '../graph/input.js';
import type { GraphStore } from '../graph/store.js';
import type { VertexValues } from '../graph/vertex-values.js';
import { DetailReader, type PaperDetails } from './details.js';
import { PaperLookup } from './lookup.js';

const WALKS = {
  references: { params: { references: true, citers: false }, sends: 'toDst', activeDirection: 'out' },
  citers: { params: { references: false, citers: true }, sends: 'toSrc', activeDirection: 'in' },
  both: { params: { references: true, citers: true }, sends: 'both', activeDirection: 'either' },
} as const;

export const TREE_DIRECTIONS = ['references', 'citers', 'both'] as const;
export const TREE_RANKINGS = ['pagerank', 'citations', 'paths'] as const;
export const DEFAULT_DEPTH = 3;

export interface TreeOptions extends Pick<RunOptions, 'threads' | 'signal' | 'onNote'> {
  /** The most steps from the root: 3 by default. */
  depth?: number;
  /** `references` by default. */
  direction?: (typeof TREE_DIRECTIONS)[number];
  /** Keep only the papers at this depth. */
  level?: number;
  /** Order the papers by this alone. Without it they go by depth, and then by PageRank. */
  rankBy?: (typeof TREE_RANKINGS)[number];
  /** Keep only the first rows. */
  top?: number;
  /** The papers' PageRank, if it is at hand; else it is computed, once for each graph. */
  scores?: VertexValues<number>;
}

export type TreeRow = PaperDetails & {
  id: string;
  /** The fewest steps from the root. */
  depth: number;
  /** Of the papers one step nearer the root that lead here, the one with the first id. Null for the root. */
  parent: string | null;
  /** PageRank in the whole graph. */
  score: number;
  /** How often the paper is cited in the whole graph. */
  citations: number;
  /** How many chains of at most `depth` steps lead here from the root. A chain may go round a cycle. */
  paths: number;
};

const pageRanks = new WeakMap<GraphStore, Float64Array>();

async function scoresOf(
  store: GraphStore,
  { scores, threads, signal, onNote }: TreeOptions,
): Promise<Float64Array> {
  if (scores) return Float64Array.from(store.ids, (id) => scores.get(id) ?? 0);
  if (!pageRanks.has(store)) {
    const { at } = await computePageRank(store, { threads, signal, onNote });
    pageRanks.set(store, Float64Array.from(indices(store.vertexCount), at));
  }
  return pageRanks.get(store) as Float64Array;
}

function checkOptions({ depth, direction, level, rankBy, top }: TreeOptions): void {
  checkWholeNumber('depth', depth, 0);
  checkWholeNumber('level', level, 0);
  if (top !== Infinity) checkWholeNumber('top', top, 1);
  checkChoice('direction', direction, TREE_DIRECTIONS);
  checkChoice('rankBy', rankBy, TREE_RANKINGS);
  if (level !== undefined && depth !== undefined && level > depth) {
    throw new UsageError(`level ${level} is beyond depth ${depth}. Raise the depth.`);
  }
}

/** Grows the trees of one graph, with one set of options. */
export class TreeGrower {
  readonly details: DetailReader;

  private constructor(
    private readonly store: GraphStore,
    private readonly options: TreeOptions,
    private readonly scores: Float64Array,
  ) {
    this.details = new DetailReader(store);
  }

  static async prepare(store: GraphStore, options: TreeOptions): Promise<TreeGrower> {
    checkOptions(options);
    return new TreeGrower(store, options, await scoresOf(store, options));
  }

  /** The root comes first, if it is wanted and on the level asked for. */
  async grow(root: number, withRoot: boolean): Promise<TreeRow[]> {
    const { store, scores } = this;
    const { level, direction = 'references', rankBy, top, threads, signal } = this.options;
    const { depth = Math.max(DEFAULT_DEPTH, level ?? 0) } = this.options;
    const options = {
      ...WALKS[direction],
      initialActive: [store.ids.get(root)],
      maxIterations: depth,
      threads,
      signal,
    };
    const run = await runProgram(store, builtIn(program), options, withIdRanks(store));

    const [idRanks, depths, parents, paths] = run.arrays as [
      Int32Array,
      Int32Array,
      Int32Array,
      Float64Array,
    ];
    const vertices = run.vertices ?? indices(store.vertexCount);
    const wanted: number[] = [];
    const merits = new Float64Array(vertices.length);
    for (let row = 0; row < vertices.length; row++) {
      const isRoot = depths[row] === 0;
      if (depths[row] === UNREACHED || (isRoot && !withRoot) || (level ?? depths[row]) !== depths[row]) {
        continue;
      }
      wanted.push(row);
      if (isRoot) merits[row] = Infinity;
      else if (rankBy === 'pagerank') merits[row] = scores[vertices[row]];
      else if (rankBy === 'citations') merits[row] = store.degrees.in[vertices[row]];
      else merits[row] = rankBy === 'paths' ? paths[row] : -depths[row];
    }
    const byMerit = (a: number, b: number): number =>
      merits[b] - merits[a] || scores[vertices[b]] - scores[vertices[a]] || idRanks[a] - idRanks[b];

    return firstSorted(wanted, byMerit, top).map((row) => {
      const vertex = vertices[row];
      const parent = parents[row] === NO_PARENT ? null : store.ids.get(store.idOrder[parents[row]]);
      const facts = {
        id: store.ids.get(vertex),
        depth: depths[row],
        parent,
        score: scores[vertex],
        citations: store.degrees.in[vertex],
        paths: paths[row],
      };
      return this.details.addTo(facts, vertex);
    });
  }

  /** Every paper's tree without its root, in order of id, one at a time. */
  async *growAll(): AsyncGenerator<{ root: string; rows: TreeRow[] }> {
    const { ids, idOrder } = this.store;
    for (const root of idOrder) yield { root: ids.get(root), rows: await this.grow(root, false) };
  }
}

/** The papers within a few citations of one, which is given by id or by words of its title. */
export async function citationTree(
  graph: GraphInput,
  paper: string,
  options: TreeOptions = {},
): Promise<TreeRow[]> {
  const store = storeOf(graph);
  const root = await new PaperLookup(store).resolve(String(paper), options.onNote);
  return (await TreeGrower.prepare(store, options)).grow(root, true);
}

/** The tree of every paper, without its root row. Only one tree is in memory at a time. */
export async function* citationTrees(
  graph: GraphInput,
  options: TreeOptions = {},
): AsyncGenerator<{ root: string; rows: TreeRow[] }> {
  yield* (await TreeGrower.prepare(storeOf(graph), options)).growAll();
}
