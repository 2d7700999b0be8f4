import { type Content, openContent, type Source } from '../source.js';
import type { ShapeHints } from './delimiter.js';
import type { Table, TableOptions } from './table.js';
import { TextTable } from './text-table.js';

export function tableOf(content: Content, options: TableOptions, hints: ShapeHints = {}): Promise<Table> {
  return TextTable.open(content, options, hints);
}

export async function openTable(
  source: Source,
  options: TableOptions,
  hints: ShapeHints = {},
): Promise<Table> {
  return tableOf(await openContent(source), options, hints);
}
