import { renderTable, type TableStyle } from '../io/output/text-table.js';
import type { OutputRow } from '../io/output/values.js';
import type { TreeOptions, TreeRow } from '../papers/tree.js';

/** Deeper than this, the branches would leave no room for anything else. */
const MAX_DRAWN_DEPTH = 24;

export interface DrawOptions {
  /** How many papers to show. */
  limit: number;
  rankBy: NonNullable<TreeOptions['rankBy']>;
  details: readonly string[];
  style: TableStyle;
}

export function canDraw(rows: TreeRow[]): boolean {
  return rows.every(({ depth }) => depth <= MAX_DRAWN_DEPTH);
}

/** The best papers that fit, each with the chain that leads to it. */
function selectRows(rows: TreeRow[], { limit, rankBy }: DrawOptions): Set<TreeRow> {
  const byId = new Map(rows.map((row) => [row.id, row]));
  const measure = rankBy === 'pagerank' ? 'score' : rankBy;
  const shown = new Set([rows[0]]);
  for (const candidate of rows.toSorted((a, b) => b[measure] - a[measure])) {
    const missing: TreeRow[] = [];
    for (let row = candidate; !shown.has(row); row = byId.get(row.parent as string) as TreeRow) {
      missing.push(row);
    }
    if (shown.size + missing.length <= limit) missing.forEach((row) => shown.add(row));
  }
  return shown;
}

/** `rows` starts with the root. A paper with children that are not shown has their number beside it. */
export function drawTree(rows: TreeRow[], options: DrawOptions): string {
  const shown = selectRows(rows, options);
  const childrenOf = new Map(rows.map((row): [string | null, TreeRow[]] => [row.id, []]));
  for (const row of rows) childrenOf.get(row.parent)?.push(row);

  const lines: OutputRow[] = [];
  const draw = (row: TreeRow, branch: string, indent: string): void => {
    const children = childrenOf.get(row.id) ?? [];
    const visible = children.filter((child) => shown.has(child));
    const hidden = children.length - visible.length;
    lines.push({ ...row, id: `${branch}${row.id}${hidden > 0 ? ` +${hidden}` : ''}` });
    visible.forEach((child, index) => {
      const isLast = index === visible.length - 1;
      draw(child, `${indent}${isLast ? '└─' : '├─'} `, `${indent}${isLast ? ' ' : '│'}  `);
    });
  };
  draw(rows[0], '', '');

  const details = ['year', 'title'].filter((field) => options.details.includes(field));
  return renderTable(['id', 'score', 'citations', 'paths', ...details], lines, options.style);
}
