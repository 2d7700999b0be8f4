import { type Command, Option } from 'commander';
import type { GraphStore } from '../../graph/store.js';
import type { OutputRow } from '../../io/output/values.js';
import { PaperLookup } from '../../papers/lookup.js';
import { TREE_DIRECTIONS, TREE_RANKINGS, TreeGrower, type TreeOptions } from '../../papers/tree.js';
import { counted, withCommas } from '../../wording.js';
import { canDraw, drawTree } from '../draw-tree.js';
import { addCommonFlags, addGraphFlags, choice, wholeNumber } from '../flags.js';
import { edgesAmong } from '../graph-edges.js';
import { EDGES_HELP, type GraphFlags, loadGraph } from '../load-graph.js';
import { Output, TABLE_ROWS } from '../output.js';
import { canPrompt, noteWriter, progressWriter } from '../terminal.js';

const FIELDS = ['id', 'depth', 'parent', 'score', 'citations', 'paths'];

type Flags = GraphFlags &
  Pick<TreeOptions, 'depth' | 'direction' | 'level' | 'rankBy'> & {
    node?: string | true;
    all?: boolean;
    input: boolean;
  };

async function chooseRoot(store: GraphStore, flags: Flags): Promise<number> {
  const lookup = new PaperLookup(store);
  const onNote = noteWriter(flags);
  if (typeof flags.node === 'string') return lookup.resolve(flags.node, onNote);
  if (flags.input && canPrompt()) {
    const { askForPaper } = await import('../ask-for-paper.js');
    return askForPaper(store, lookup);
  }
  const root = lookup.mostReferences();
  onNote(
    `No paper given: taking the one with the most references (${store.degrees.out[root]}), ${lookup.describe(root)}.`,
  );
  return root;
}

async function listAllTrees(store: GraphStore, flags: Flags, output: Output): Promise<void> {
  const grower = await TreeGrower.prepare(store, { ...flags, onNote: noteWriter(flags) });
  const showProgress = progressWriter(flags);
  async function* rows(): AsyncGenerator<OutputRow[]> {
    let done = 0;
    for await (const tree of grower.growAll()) {
      done++;
      showProgress(() => `${withCommas(done)} of ${counted(store.vertexCount, 'tree')}`);
      yield tree.rows.map((row) => Object.assign(row, { root: tree.root }));
    }
  }
  await output.list({ fields: ['root', ...FIELDS, ...grower.details.fields], rows: rows(), isCut: true });
}

async function tree(edges: string[], flags: Flags): Promise<void> {
  const output = new Output(flags, { hasGraph: !flags.all });
  const store = await loadGraph(edges, flags);
  if (flags.all) return listAllTrees(store, flags, output);

  const root = await chooseRoot(store, flags);
  const grower = await TreeGrower.prepare(store, { ...flags, top: undefined, onNote: noteWriter(flags) });
  const rows = await grower.grow(root, true);
  if (output.format === 'table' && flags.level === undefined && canDraw(rows)) {
    const limit = flags.top ?? TABLE_ROWS;
    const drawing = drawTree(rows, {
      limit,
      rankBy: flags.rankBy ?? 'pagerank',
      details: grower.details.fields,
      style: output.style,
    });
    return output.write(rows.length > limit ? [drawing, output.moreRows(rows.length - limit)] : [drawing]);
  }
  const { direction = 'references' } = flags;
  const isBranch = (citing: OutputRow, cited: OutputRow): boolean =>
    (direction !== 'citers' && cited.parent === citing.id) ||
    (direction !== 'references' && citing.parent === cited.id);
  await output.list({
    fields: [...FIELDS, ...grower.details.fields],
    rows,
    total: rows.length,
    edgesOf: edgesAmong(store, isBranch),
  });
}

export function declare(command: Command): void {
  command
    .argument('[edges...]', EDGES_HELP)
    .option(
      '--node [paper]',
      'the root: an id, or words of a title (default: ask, or take the paper with most references)',
    )
    .addOption(
      new Option('--all', 'the tree of every paper; --top then counts rows for each').conflicts('node'),
    )
    .option('--depth <n>', 'the most steps from the root (default: 3)', wholeNumber(0))
    .addOption(choice('--direction <way>', 'default: references', TREE_DIRECTIONS))
    .option('--level <n>', 'only the papers at this depth', wholeNumber(0))
    .addOption(
      choice('--rank-by <measure>', 'the order of the rows (default: depth, then pagerank)', TREE_RANKINGS),
    )
    .option('--no-input', 'never ask for a paper');
  addCommonFlags(addGraphFlags(command)).action(tree);
}
