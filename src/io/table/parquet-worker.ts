// Decodes Parquet on a thread of its own, since damaged files can send the decoder into an endless loop.
// Each message asks for the next reply: first the columns' names, and then one batch of rows after another.
import { openSync, readSync, statSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import {
  type AsyncBuffer,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { messageOf } from '../../errors.js';
import { withCommas } from '../../wording.js';
import { MAX_CELLS_AT_ONCE } from '../limits.js';
import { cellOf } from './cell-values.js';

const BATCH_ROWS = 10_000;
/** What pandas calls an index that it saves. */
const INDEX_COLUMN = /^__index_level_\d+__$/;

/** `cells` holds whole rows, one after another. It is empty after the last. */
export type ParquetReply = { cells: string[] } | { problem: string };

function bufferOf(location: string | Uint8Array): AsyncBuffer {
  if (typeof location !== 'string') return new Uint8Array(location).buffer;
  // The descriptor is closed with the thread.
  const descriptor = openSync(location, 'r');
  const byteLength = statSync(location).size;
  function slice(start: number, end = byteLength): ArrayBuffer {
    const bytes = new Uint8Array(Math.min(end, byteLength) - start);
    readSync(descriptor, bytes, 0, bytes.length, start);
    return bytes.buffer;
  }
  return { byteLength, slice };
}

/** One row group, as an iterator for each column. Nothing is turned into rows until it is needed. */
async function readGroup(
  file: AsyncBuffer,
  metadata: FileMetaData,
  columns: string[],
  rowStart: number,
  rowEnd: number,
): Promise<Iterator<unknown>[]> {
  const chunks: { columnName: string; columnData: Iterable<unknown>; rowStart: number }[] = [];
  await parquetRead({
    file,
    metadata,
    compressors,
    columns,
    rowStart,
    rowEnd,
    onChunk: (chunk) => chunks.push(chunk),
  });
  chunks.sort((a, b) => a.rowStart - b.rowStart);
  return columns.map(function* (name) {
    for (const chunk of chunks) if (chunk.columnName === name) yield* chunk.columnData;
    throw new Error(`the column ${name} is cut short`);
  });
}

async function* replies(location: string | Uint8Array): AsyncGenerator<string[]> {
  const file = bufferOf(location);
  const metadata = await parquetMetadataAsync(file);
  const names = parquetSchema(metadata)
    .children.map(({ element }) => element.name)
    .filter((name) => !INDEX_COLUMN.test(name));
  yield names;

  let row = 0;
  for (const group of metadata.row_groups) {
    const end = row + Number(group.num_rows);
    const values = group.columns.reduce(
      (count, column) => count + Number(column.meta_data?.num_values ?? 0),
      0,
    );
    if (Math.max(values, end - row) > MAX_CELLS_AT_ONCE) {
      throw new Error(`a row group has over the limit of ${withCommas(MAX_CELLS_AT_ONCE)} values`);
    }
    const columns = await readGroup(file, metadata, names, row, end);
    while (row < end) {
      const cells: string[] = [];
      for (const batchEnd = Math.min(end, row + BATCH_ROWS); row < batchEnd; row++) {
        columns.forEach((column, index) => cells.push(cellOf(column.next().value, names[index])));
      }
      yield cells;
    }
  }
}

const answers = replies(workerData as string | Uint8Array);
const send = (reply: ParquetReply): void => parentPort?.postMessage(reply);
parentPort?.on('message', () => {
  answers.next().then(
    ({ value = [] }) => send({ cells: value as string[] }),
    (thrown: unknown) => send({ problem: messageOf(thrown) }),
  );
});
