import fc from 'fast-check';
import { bfs, fromEdges, longestChain, shortestChain } from 'graphrec';
import { expect, test } from 'vitest';
import { chain, EXAMPLE, smallGraphs } from '../support/graphs.js';
import { paperGraph } from '../support/papers.js';

const idsOf = (rows) => rows.map(({ id }) => id);
const pairs = smallGraphs.map(({ vertices, edges }) => ({
  vertices,
  edges: edges.map(([source, target]) => [source, target]),
}));

function expectChain(ids, edges) {
  expect(new Set(ids).size).toBe(ids.length);
  ids.slice(1).forEach((id, step) => expect(edges).toContainEqual([ids[step], id]));
}

test('the shortest chain is as long as a breadth-first search says', () =>
  fc.assert(
    fc.asyncProperty(pairs, async ({ vertices, edges }) => {
      const [graph, to] = [fromEdges(edges, { vertices }), vertices.at(-1)];
      const steps = (await bfs(graph, { source: '0' })).get(to);
      const found = shortestChain(graph, '0', to, { direction: 'references' });
      if (!Number.isFinite(steps)) return void (await expect(found).rejects.toThrow(/No chain/));
      const ids = idsOf(await found);
      expect([ids[0], ids.at(-1), ids.length]).toEqual(['0', to, steps + 1]);
      expectChain(ids, edges);
    }),
  ));

test('where no references lead there, citers are followed', async () => {
  expect(idsOf(await shortestChain(EXAMPLE, 'D', 'A'))).toEqual(['D', 'B', 'A']);
});

test('the longest chain is exact without cycles, and a true chain with them', () =>
  fc.assert(
    fc.asyncProperty(pairs, async ({ vertices, edges }) => {
      expectChain(idsOf(await longestChain(fromEdges(edges, { vertices }), '0')), edges);

      const forward = edges.filter(([source, target]) => Number(source) < Number(target));
      const longest = (id) =>
        1 + Math.max(0, ...forward.filter(([source]) => source === id).map(([, target]) => longest(target)));
      const ids = idsOf(await longestChain(fromEdges(forward, { vertices }), '0'));
      expectChain(ids, forward);
      expect(ids).toHaveLength(longest('0'));
    }),
  ));

test('in a cycle, the citation of a later paper is left out, and a note says so', async () => {
  const graph = paperGraph(
    [
      ['c', 'a'],
      ['c', 'b'],
      ['b', 'a'],
      ['a', 'b'],
      ['a', 'z'],
    ],
    { z: { year: 1990 }, a: { year: 2000 }, b: { year: 2001 }, c: { year: 2002 } },
  );
  const notes = [];
  const rows = await longestChain(graph, 'c', { onNote: (note) => notes.push(note) });
  expect(rows.map(({ id, landmark }) => [id, landmark])).toEqual([
    ['c', false],
    ['b', true],
    ['a', false],
    ['z', false],
  ]);
  expect(notes.join()).toMatch(/cycles/);
});

test('a very long chain needs no deep stack', async () => {
  expect(await longestChain(chain(50_000), '0')).toHaveLength(50_000);
});
