import { partsOfName, personKeys, splitAuthors } from '#dist/io/papers/author-names.js';
import { authorGroups } from 'graphrec';
import { expect, test } from 'vitest';
import { paperGraph } from '../support/papers.js';

test.each([
  ['A. Ames, B. Bell and C. Cole', ['A. Ames', 'B. Bell', 'C. Cole']],
  ['Ames, A.; Bell, Bo', ['Ames, A.', 'Bell, Bo']],
  ['Ames, A., Bell, B. B., & Cole, C.', ['Ames, A.', 'Bell, B. B.', 'Cole, C.']],
  ['Ames, Ann and Bell, Bo', ['Ames, Ann', 'Bell, Bo']],
  ['Ann Ames (Oslo, Norway (EU)), Bo Bell, Jr. et al.', ['Ann Ames', 'Bo Bell, Jr.']],
  ["['Ann Ames', 'Bo Bell']", ['Ann Ames', 'Bo Bell']],
  ['', []],
])('%j is split into its people', (cell, names) => expect(splitAuthors(cell)).toEqual(names));

test.each([
  ['Jan van der Berg', 'van der Berg', 'Jan'],
  ['Ames AB', 'Ames', 'AB'],
  ['J.-B.Zuber', 'Zuber', 'J.-B.'],
])('%s has a family name', (name, family, given) => expect(partsOfName(name)).toEqual({ family, given }));

test('an initial joins the usual first name, and stays apart where there is none', () => {
  const people = (names) => new Set(personKeys(names).values()).size;
  expect(people(['É. Ames', 'Edda Ames', 'Ames, Edda'])).toBe(1);
  expect(people(['E. Ames', 'Edda Ames', 'Eva Ames'])).toBe(3);
  expect(people(['E. Ames', ...Array(9).fill('Edda Ames'), 'Eva Ames'])).toBe(2);
});

test('two circles of co-authors are two groups, each with its most noticed papers, in the tree or not', async () => {
  const papers = {
    root: { authors: 'Ann Ames' },
    a1: { authors: 'A. Ames and Bo Bell' },
    a2: { authors: 'Bo Bell, Cy Cole' },
    a3: { authors: 'Cy Cole and Ann Ames' },
    x1: { authors: 'Xu Xi; Yo Yu' },
    x2: { authors: 'Yo Yu; Zed Zo' },
    x3: { authors: 'Zed Zo; Xu Xi' },
    other: { authors: 'Lone Wolf' },
  };
  const graph = paperGraph(
    [
      ['root', 'a1'],
      ['root', 'x1'],
      ['other', 'a2'],
      ['a3', 'a2'],
      ['x3', 'x2'],
      ['other', 'x2'],
    ],
    papers,
  );
  const rows = await authorGroups(graph, 'root', { top: 2 });
  expect(rows.map(({ group, author, id, size }) => [group, author, id, size])).toEqual([
    [1, 'Bo Bell', 'a2', 3],
    [1, 'Ann Ames', 'a1', 3],
    [2, 'Yo Yu', 'x2', 3],
    [2, 'Xu Xi', 'x1', 3],
  ]);
  await expect(authorGroups([['a', 'b']], 'a')).rejects.toThrow(/No authors are known/);
});
