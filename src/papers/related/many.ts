// Many queries on one graph. A query is too small to split, so each thread takes whole ones.
import { setMaxListeners } from 'node:events';
import { sharedCopy } from '../../compute/arrays.js';
import { WorkerPool } from '../../compute/pool.js';
import { giveTurn, turnIsDue } from '../../compute/turns.js';
import { type RunOptions, threadCount } from '../../engines/options.js';
import { type SharedStore, shareStore } from '../../graph/shared-store.js';
import { answerQuery, type Pick, type Settings } from './answer.js';
import type { Field } from './methods.js';

const WORKER = new URL('./worker.js', import.meta.url);
const BATCH_SIZE = 16;
/** Starting and warming up the threads is worth it only for more work than this. */
const WORTHWHILE_MILLISECONDS = 1500;

/** A field without its titles, in arrays that are shared and not copied. */
export interface SharedField extends Omit<Field, 'store'> {
  key: number;
  store: SharedStore;
}

export interface Batch {
  shared: SharedField;
  queries: number[][];
  settings: Settings;
}

let nextKey = 0;

function share({ store, landscape, pageRanks }: Field): SharedField {
  return {
    key: nextKey++,
    store: shareStore(store, new Map()),
    landscape,
    pageRanks: pageRanks && sharedCopy(pageRanks),
  };
}

async function* answerOnThreads(
  field: Field,
  queries: number[][],
  settings: Settings,
  threads: number,
  given: AbortSignal | undefined,
): AsyncGenerator<Pick[]> {
  const pool = WorkerPool.acquire(threads);
  const signal = AbortSignal.any(given ? [given] : []);
  setMaxListeners(0, signal);
  const shared = share(field);
  const pending: Promise<Pick[][]>[] = [];
  try {
    for (let start = 0; start < queries.length || pending.length > 0;) {
      // Enough are under way to keep the threads busy, and no more, since their answers wait in memory.
      for (; start < queries.length && pending.length < 4 * threads; start += BATCH_SIZE) {
        const answers = pool.run<Batch, Pick[][]>(
          WORKER,
          { shared, settings, queries: queries.slice(start, start + BATCH_SIZE) },
          signal,
        );
        // A failure is met in its turn.
        answers.catch(() => undefined);
        pending.push(answers);
      }
      yield* await (pending.shift() as Promise<Pick[][]>);
    }
  } finally {
    await Promise.allSettled(pending);
    pool.release();
  }
}

/** The answers in the order of the queries. They are the same on any number of threads. */
export async function* answerQueries(
  field: Field,
  queries: number[][],
  settings: Settings,
  options: RunOptions,
): AsyncGenerator<Pick[]> {
  const { signal } = options;
  const threads = threadCount(options.threads, { url: WORKER.href }, {});
  let spent = 0;
  for (const [done, seeds] of queries.entries()) {
    const left = queries.length - done;
    const isLong = done >= BATCH_SIZE && (spent / done) * left > WORTHWHILE_MILLISECONDS;
    if (threads > 1 && left > BATCH_SIZE && (options.threads !== undefined || isLong)) {
      return yield* answerOnThreads(field, queries.slice(done), settings, threads, signal);
    }
    if (turnIsDue()) await giveTurn();
    signal?.throwIfAborted();
    const started = performance.now();
    const picks = await answerQuery(field, seeds, settings);
    spent += performance.now() - started;
    yield picks;
  }
}
