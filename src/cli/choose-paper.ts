import type { GraphStore } from '../graph/store.js';
import { PaperLookup } from '../papers/lookup.js';
import { defaultRoot } from './show-tree.js';
import { canPrompt, noteWriter } from './terminal.js';

/** The paper that is named. If none is, the one that the user picks or, with nobody to ask, a default. */
export async function choosePaper(
  store: GraphStore,
  named: unknown,
  flags: { input?: boolean; quiet?: boolean },
): Promise<number> {
  const lookup = new PaperLookup(store);
  const onNote = noteWriter(flags);
  if (typeof named === 'string') return lookup.resolve(named, onNote);
  if (flags.input && canPrompt()) {
    const { askForPaper } = await import('./ask-for-paper.js');
    return askForPaper(store, lookup);
  }
  return defaultRoot(store, lookup, onNote);
}
