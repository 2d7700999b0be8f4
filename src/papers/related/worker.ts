// The entry point of a thread that answers queries.
import { openSharedStore } from '../../graph/shared-store.js';
import { answerQuery, type Pick } from './answer.js';
import type { Batch } from './many.js';
import type { Field } from './methods.js';

/** The field of the last batch, which most often is that of the next. */
let held: { key: number; field: Field } | undefined;

export default async function answerBatch({ shared, queries, settings }: Batch): Promise<Pick[][]> {
  if (held?.key !== shared.key) {
    held = { key: shared.key, field: { ...shared, store: openSharedStore(shared.store) } };
  }
  const answers: Pick[][] = [];
  for (const seeds of queries) answers.push(await answerQuery(held.field, seeds, settings));
  return answers;
}
