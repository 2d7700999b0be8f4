import { statSync } from 'node:fs';
import { GuardedWorker } from '../../compute/guarded-worker.js';
import { InputError, messageOf } from '../../errors.js';
import { type Content, readWhole } from '../source.js';
import { type CellRow, CellTable } from './cell-table.js';
import type { ParquetReply } from './parquet-worker.js';
import type { Table } from './table.js';

/** What one row group may take: enough to start a thread on a busy machine, and then by the file's size. */
const BASE_MILLISECONDS = 10_000;
const MILLISECONDS_A_BYTE = 0.01;

export async function openParquetTable(content: Content): Promise<Table> {
  const { name, path } = content;
  const location = path ?? (await readWhole(content));
  const size = typeof location === 'string' ? statSync(location).size : location.length;
  const milliseconds = Math.min(2 ** 31 - 1, BASE_MILLISECONDS + MILLISECONDS_A_BYTE * size);
  const worker = new GuardedWorker(new URL('./parquet-worker.js', import.meta.url), location);
  content.onClose(() => worker.end());

  async function nextCells(): Promise<string[]> {
    const reply = await worker
      .request<ParquetReply>('next', milliseconds)
      .catch((thrown: unknown) => ({ problem: messageOf(thrown) }));
    if ('cells' in reply) return reply.cells;
    throw new InputError(`${name} is a damaged or unsupported Parquet file: ${reply.problem}.`);
  }

  const names = await nextCells();
  async function* batches(): AsyncGenerator<CellRow[]> {
    let line = 0;
    for (let cells = await nextCells(); cells.length > 0; cells = await nextCells()) {
      const rows: CellRow[] = [];
      for (let start = 0; start < cells.length; start += names.length) {
        rows.push({ line: ++line, cells: cells.slice(start, start + names.length) });
      }
      yield rows;
    }
  }
  return CellTable.open({ name, describe: () => 'Parquet', names, batches: batches() });
}
