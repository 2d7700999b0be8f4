import type { Picture } from '../../papers/picture.js';
import { nameOf } from './layout.js';

export function headingOf({ kind, papers }: Picture): string {
  const others = papers.filter(({ isSeed }) => isSeed).length - 1;
  return `${kind === 'tree' ? 'The citation tree of' : 'Papers related to'} “${nameOf(papers[0])}”${others > 0 ? ` and ${others} more` : ''}`;
}
