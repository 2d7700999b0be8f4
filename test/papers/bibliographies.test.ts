import { Cite } from '@citation-js/core';
import '@citation-js/plugin-bibtex';
import '@citation-js/plugin-ris';
import fc from 'fast-check';
import { readPaperList, relatedPapers, toBibliography } from 'graphrec';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/files.js';
import { paperGraph } from '../support/papers.js';

const { write } = scratchFolder();
const PAPERS = {
  1: {
    title: 'Über Graphs & 100% of {Trees}',
    year: 2001,
    authors: 'Ann Ames and Jan van der Berg',
    doi: '10.1000/A_1',
  },
  2: { title: 'Walks, Restarts and Sinks in Large Graphs: A Survey', year: 2002, arxiv_id: 'hep-th/0201001' },
  '10.1000/three': { title: 'Gravity' },
  4: { title: 'Gravity on a Lattice' },
};
const IDS = Object.keys(PAPERS);
const graph = paperGraph(
  IDS.map((id) => ['review', id]),
  PAPERS,
);
const parse = (text, format) =>
  new Cite(text, { forceType: format === 'ris' ? '@ris/file' : '@biblatex/text' }).data;

/** The seeds are the papers that the list of all related ones lacks. */
async function seedsIn(content) {
  const notes = [];
  const names = await readPaperList(write('seeds', content));
  const rows = await relatedPapers(graph, names, { onNote: (note) => notes.push(note) });
  return { seeds: IDS.filter((id) => !rows.some((row) => row.id === id)), notes: notes.join('\n') };
}

describe.each(['bibtex', 'ris'])('%s', (format) => {
  test('loads in citation-js, and reads back as seeds', async () => {
    const text = toBibliography(graph, [{ id: '1' }, { id: '10.1000/three' }, { id: '1' }], format);
    const [first, second, ...rest] = parse(text, format);
    expect(first).toMatchObject({
      DOI: '10.1000/a_1',
      issued: { 'date-parts': [[2001]] },
      author: [{ family: 'Ames', given: 'Ann' }, { given: 'Jan' }],
    });
    expect(first.title.replace(/<.*?>/g, '')).toBe(PAPERS[1].title);
    expect([second.DOI, rest]).toEqual(['10.1000/three', []]);
    expect((await seedsIn(text)).seeds).toEqual(['1', '10.1000/three']);
  });

  test('no text breaks out of its entry', () => {
    const pieces = [
      '{',
      '}',
      '\\',
      '"',
      '%',
      '$',
      '@misc{x,',
      '\n',
      '\r\nER  - \r\nTY  - JOUR\r\n',
      ' and ',
      ',',
      '#',
      '~',
      '^',
      '_',
      'é',
      'word',
    ];
    const text = fc.array(fc.constantFrom(...pieces), { minLength: 1 }).map((parts) => `x${parts.join('')}`);
    fc.assert(
      fc.property(text, text, text, (id, title, authors) => {
        const odd = paperGraph([[id, 'plain']], { [id]: { title, authors }, plain: { title: 'Plain' } });
        const entries = parse(toBibliography(odd, [{ id, because: title }, { id: 'plain' }], format), format);
        expect(entries).toHaveLength(2);
        expect(entries[1].title).toContain('Plain');
      }),
    );
  });
});

test.each([
  ['a list', '# mine\r\n1\r\n\r\nrestarts and sinks\r\n'],
  ['one line', '1, 2'],
  ['other names', 'https://doi.org/10.1000/a_1\narXiv:hep-th/0201001v2\n'],
  ['ids with remarks', '1,read in May\n2\tto read\n'],
  ['a table', 'Key;Title;DOI\nABC;;10.1000/A_1\nDEF;"Walks, restarts and sinks in large graphs";\n'],
  ['UTF-16', Buffer.from('\ufeffüber graphs\n2\n', 'utf16le')],
  ['JSON', '[{"id": "1"}, {"id": "2"}]'],
  [
    'BibTeX',
    '% mine\n@string{j = "J"}\n@Article{4,\n TITLE = "{\\"U}ber \\emph{graphs} \\& 100\\% of trees", journal = j # " 2", year = 2001}\n@misc(b, eprint = {hep-th/0201001})',
  ],
  [
    'BibTeX with an escaped DOI',
    '@article{a, doi = {10.1000/A\\_1}} @article{b, url = {https://arxiv.org/abs/hep-th/0201001}}',
  ],
  [
    'RIS',
    'TY  - JOUR\nDO  - 10.1000/a_1\nER  -\n\nTY  - JOUR\nAN  - 4\nT1  - Walks, restarts and sinks\n  in large graphs: a survey\nER  - \n',
  ],
])('seeds are read from %s', async (_, content) =>
  expect((await seedsIn(content)).seeds).toEqual(['1', '2']),
);

test('a broken entry and an unknown one are named, and spoil no other', async () => {
  const { seeds, notes } = await seedsIn(
    '@article{broken,\n title = {Open\n@article{b, title = {Lattice}}\n@article{c, title = {Gravity}}\n',
  );
  expect(seeds).toEqual(['10.1000/three']);
  expect(notes).toMatch(/2 seeds not in the graph: "@article{broken,.*", "Lattice"/);
});

test('a title is no match if the DOIs differ', async () => {
  const { seeds, notes } = await seedsIn(
    '@misc{a, doi = {10.9999/other}, title = {Gravity}}\n@misc{b, eid = {1}}',
  );
  expect([seeds, notes]).toEqual([['1'], expect.stringContaining('10.9999/other')]);
});

test("a group's name stays whole, and a publisher's markup goes", async () => {
  const odd = paperGraph([['a', 'b']], {
    a: { title: 'D&#xB3; <i>in vivo</i>', authors: 'World Health Organization; Al King, Jr.' },
  });
  expect(toBibliography(odd, [{ id: 'a' }])).toMatch(
    /{{D³ in vivo}}.*{{World Health Organization} and King, Jr., Al}/s,
  );
  expect(await relatedPapers(odd, 'd3 in vivo')).toHaveLength(1);
});
