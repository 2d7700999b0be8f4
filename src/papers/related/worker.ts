// The entry point of a thread that answers queries.
import { Arena } from '../../compute/arena.js';
import { GraphStore } from '../../graph/store.js';
import { stringReader, StringTable } from '../../graph/string-table.js';
import { answerQuery, type Pick } from './answer.js';
import type { Batch, SharedField } from './many.js';
import type { Field } from './methods.js';

/** The field of the last batch, which most often is that of the next. */
let held: { key: number; field: Field } | undefined;

function openField({ ids, incoming, outgoing, degrees, idRanks, landscape, pageRanks }: SharedField): Field {
  const idOf = stringReader(ids);
  const table = new StringTable();
  for (let paper = 0; paper < idRanks.length; paper++) table.add(idOf(paper));
  return {
    store: new GraphStore(new Arena(), table, new Map(), incoming, outgoing, degrees, idRanks),
    landscape,
    pageRanks,
  };
}

export default async function answerBatch({ shared, queries, settings }: Batch): Promise<Pick[][]> {
  if (held?.key !== shared.key) held = { key: shared.key, field: openField(shared) };
  const answers: Pick[][] = [];
  for (const seeds of queries) answers.push(await answerQuery(held.field, seeds, settings));
  return answers;
}
