// The links among each vertex's neighbours, from which come triangle counts and the local clustering
// coefficient. In superstep 1 a vertex learns its neighbours; in superstep 2 it sees theirs and intersects.
// Self-loops and repeated edges do not count.
import { type RunOptions, runOptionsOf } from '../engines/options.js';
import { builtIn, runProgram } from '../engines/run.js';
import { assignable } from '../graph/input.js';
import type { GraphStore } from '../graph/store.js';
import { defineProgram } from '../pregel/program.js';
import { type PregelResult, resultOf } from '../pregel/result.js';
import { type Bag, itemsOf, joinBags } from './bag.js';
import { idRank, withIdRanks } from './id-rank.js';

interface Neighbourhood {
  self: number;
  /** Sorted, and empty again once the links are counted. */
  neighbours: number[];
  /** The neighbours that this vertex links to. */
  linked: number[];
  degree: number;
  links: number;
}

/** A neighbour's state, and whether the receiver links to it. */
type Greeting = { from: Neighbourhood; isLinked: boolean };

function distinctSenders(greetings: Greeting[]): Neighbourhood[] {
  const senders = greetings.map(({ from }) => from).sort((a, b) => a.self - b.self);
  return senders.filter((sender, index) => index === 0 || sender.self !== senders[index - 1].self);
}

/** Searches the longer list for each item of the shorter, so that a hub does not cost its degree each time. */
function countCommon(first: number[], second: number[]): number {
  const [short, long] = first.length <= second.length ? [first, second] : [second, first];
  let count = 0;
  let low = 0;
  for (const item of short) {
    for (let high = long.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (long[middle] < item) low = middle + 1;
      else high = middle;
    }
    if (low === long.length) break;
    if (long[low] === item) count++;
  }
  return count;
}

const program = defineProgram({
  name: 'triangles',
  url: import.meta.url,
  params: { directed: 'boolean' },
  maxIterations: 2,

  initialState: (vertex): Neighbourhood => ({
    self: idRank(vertex),
    neighbours: [],
    linked: [],
    degree: 0,
    links: 0,
  }),
  initialMessage: null as Bag<Greeting>,

  vertexProgram(_vertex, state, message, context) {
    const greetings = itemsOf(message);
    const senders = distinctSenders(greetings);
    if (context.superstep === 2) {
      const links = senders.reduce((sum, sender) => sum + countCommon(state.neighbours, sender.linked), 0);
      return { ...state, neighbours: [], linked: [], links };
    }
    const neighbours = senders.map(({ self }) => self);
    const linked = context.params.directed
      ? distinctSenders(greetings.filter(({ isLinked }) => isLinked)).map(({ self }) => self)
      : neighbours;
    return { ...state, neighbours, linked, degree: neighbours.length };
  },

  sendMessage(edge) {
    if (edge.srcState.self === edge.dstState.self) return;
    edge.sendToDst({ item: { from: edge.srcState, isLinked: false } });
    edge.sendToSrc({ item: { from: edge.dstState, isLinked: true } });
  },

  mergeMessage: joinBags<Greeting>,
});

export default program;

async function measure(
  store: GraphStore,
  options: RunOptions,
  directed: boolean,
  valueOf: (state: Neighbourhood) => number,
): Promise<PregelResult<number>> {
  const run = await runProgram(
    store,
    builtIn(program),
    { ...runOptionsOf(options), params: { directed } },
    withIdRanks(store),
  );
  return resultOf(store.ids, run, (vertex) => valueOf(run.stateOf(vertex)));
}

/** How many triangles each vertex is in, whatever the directions of their edges. */
export const triangles = assignable('triangles', (store, options: RunOptions) =>
  measure(store, options, false, ({ links }) => links / 2),
);

/** The share of the possible directed edges among each vertex's neighbours that exist; 0 with fewer than two. */
export const lcc = assignable('lcc', (store, options: RunOptions) =>
  measure(store, options, true, ({ links, degree }) => (degree < 2 ? 0 : links / (degree * (degree - 1)))),
);
