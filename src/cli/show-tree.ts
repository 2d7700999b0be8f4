// One tree, from the choice of its root to its rows, on either engine.
import type { OutputRow } from '../io/output/values.js';
import type { DetailReader } from '../papers/details.js';
import type { PaperLookup, Papers } from '../papers/lookup.js';
import type { TreeOptions, TreeRow } from '../papers/tree.js';
import type { NoteListener } from '../wording.js';
import { canDraw, drawTree } from './draw-tree.js';
import type { EdgeFinder } from './graph-edges.js';
import { type Output, TABLE_ROWS } from './output.js';

export const TREE_FIELDS = ['id', 'depth', 'parent', 'score', 'citations', 'paths'];

export type TreeFlags = Pick<TreeOptions, 'depth' | 'direction' | 'level' | 'rankBy' | 'top'> & {
  node?: string | true;
  all?: boolean;
  input: boolean;
};

export function defaultRoot(papers: Papers, lookup: PaperLookup, onNote: NoteListener): number {
  const root = lookup.mostReferences();
  onNote(
    `No paper given: taking the one with the most references (${papers.degrees.out[root]}), ${lookup.describe(root)}.`,
  );
  return root;
}

/** Whether a citation is the one that put a paper in the tree. */
export function branchTest({
  direction = 'references',
}: TreeFlags): (citing: OutputRow, cited: OutputRow) => boolean {
  return (citing, cited) =>
    (direction !== 'citers' && cited.parent === citing.id) ||
    (direction !== 'references' && citing.parent === cited.id);
}

/** Drawn where it can be, and listed otherwise. */
export function showTree(
  output: Output,
  { rows, details, edgesOf }: { rows: TreeRow[]; details: DetailReader; edgesOf?: EdgeFinder },
  flags: TreeFlags,
): Promise<void> {
  if (output.format !== 'table' || flags.level !== undefined || !canDraw(rows)) {
    return output.list({ fields: [...TREE_FIELDS, ...details.fields], rows, total: rows.length, edgesOf });
  }
  const limit = flags.top ?? TABLE_ROWS;
  const drawing = drawTree(rows, {
    limit,
    rankBy: flags.rankBy ?? 'pagerank',
    details: details.fields,
    style: output.style,
  });
  return output.write(rows.length > limit ? [drawing, output.moreRows(rows.length - limit)] : [drawing]);
}
