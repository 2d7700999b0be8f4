import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { GraphrecError, readGraph } from 'graphrec';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/files.js';

const { write, path } = scratchFolder();
const read = (content, options?) => readGraph(write('edges.txt', content), options);
const edgesOf = async (content, options?) => {
  const graph = await read(content, options);
  return Array.from(
    graph.edges(),
    ({ source, target, weight }) => `${source}>${target}${graph.weighted ? `:${weight}` : ''}`,
  )
    .sort()
    .join(' ');
};

test.each([
  ['commas', '1,2\n2,3\n'],
  ['no last line end', '1,2\n2,3'],
  ['tabs, comments and CRLF', '# a, comment\r\n# From\tTo\r\n1\t2\r\n\r\n2\t3\r\n'],
  ['runs of spaces', ' 1   2\n2 3  \n'],
  ['tabs and spaces mixed', '1\t2\n2 3\n'],
  ['a header', 'citing,cited\n1,2\n2,3\n'],
  ['a header in the other order', 'Cited ID,year,Citing ID\n2,1999,1\n3,2000,2\n'],
  ['a header of unusual names', 'left,right\n1,2\n2,3\n'],
  ['a title above the header', 'My export\n\nsource;target\n1;2\n2;3\n'],
  ['the sep line of Excel', 'sep=|\n1|2\n2|3\n'],
  ['a title as wide as the header', 'Citations, May 2024\ncited,citing\n2,1\n3,2\n'],
  ['names that start with citing and cited', 'cited_pmid,citing_pmid\n2,1\n3,2\n'],
  ['cited_by', 'paper,cited_by\n2,1\n3,2\n'],
  ['row numbers headed #', '#,citing,cited\n7,1,2\n8,2,3\n'],
  ["NumPy's header", '# cited,citing\n2,1\n3,2\n'],
  ['arrows', '1 -> 2\n2 -> 3\n'],
  ['a tab after each comma', '1,\t2\n2,\t3\n'],
  ['JSON arrays on one line', '[["source","target"],[1,2],[2,3]]'],
  ['JSON under "data"', '{"data":[{"from":1,"to":2},{"from":2,"to":3}]}'],
  ['an index from pandas', ',x,y\n0,1,2\n1,2,3\n'],
  ['row names from R', '"from" "to"\n"1" 1 2\n"2" 2 3\n'],
  ['blank rows and trailing columns', 'from,to,,\n1,2,,\n,,,\n2,3,,\n'],
  ['an unnamed third column', '1 2 0.5\n2 3 7\n'],
  ['percent comments', '% asym\n% 2 3\n1 2\n2 3\n'],
  ['a byte-order mark', '\ufeffsource,target\n1,2\n2,3\n'],
  ['UTF-16', Buffer.from('\ufeffsource,target\n1,2\n2,3\n', 'utf16le')],
  ['UTF-16 the other way round, with no mark', Buffer.from('1,2\n2,3\n', 'utf16le').swap16()],
  ['gzip', gzipSync('1,2\n2,3\n')],
])('%s', async (_what, content) => expect(await edgesOf(content)).toBe('1>2 2>3'));

test.each([
  ['text ids and no header', 'A,B\nC,D\n', {}, 'A>B C>D'],
  ['ids that sound like column names', 'paper1,paper2\npaper3,paper4\n', {}, 'paper1>paper2 paper3>paper4'],
  ['ids that are the names of a header', 'node1,node2\nnode2,node3\n', {}, 'node1>node2 node2>node3'],
  ['a header that sounds like the ids', 'paper,reference\npaperA,paperB\n', {}, 'paperA>paperB'],
  ['an adjacency list with colons', 'A: B C\nB: C\nC:\n', { inputFormat: 'adjacency' }, 'A>B A>C B>C'],
  ['an adjacency list of lists', 'A\tB,C\nB\tC\n', { inputFormat: 'adjacency' }, 'A>B A>C B>C'],
  ['a header over text ids', 'paper_a,paper_b\nx,y\n', {}, 'x>y'],
  ['a first id that is text', 'root,1\n1,2\n', {}, '1>2 root>1'],
  ['ids with spaces', 'Smith 2001,Jones 1999\n', {}, 'Smith 2001>Jones 1999'],
  ['ids as written', '0704.0010,007\n7,9223372036854775807\n', {}, '0704.0010>007 7>9223372036854775807'],
  ['a hash inside an id', 'a#1,b#2\n"#c",a#1\n', {}, '#c>a#1 a#1>b#2'],
  ['Latin-1 ids stay apart', Buffer.from('é,è\n', 'latin1'), {}, 'é>è'],
  ['a named code page', Buffer.from([0xe0, 0x2c, 0xe1]), { encoding: 'windows-1251' }, 'а>б'],
  ['a column headed weight', 'source,target,Weight\na,b,0.5\na,b,2e3\n', {}, 'a>b:0.5 a>b:2000'],
  ['that column, ignored', 'source,target,weight\na,b,0.5\na,b,2\n', { weight: false }, 'a>b'],
  ['decimal commas', 'source;target;weight\na;b;1,250\nb;c;0,5\n', {}, 'a>b:1.25 b>c:0.5'],
  ['columns by number', 'x a b 3\n', { source: 3, target: '2', weight: 4 }, 'b>a:3'],
  ['columns by name', 'p,q,r\n1,2,3\n', { source: 'r', target: 'P' }, '3>1'],
  ['an adjacency list', '1 2 3\n2\n4 1\n', { inputFormat: 'adjacency' }, '1>2 1>3 4>1'],
  ['a JSON adjacency list', '{"A":["B","C"],"B":[]}', { inputFormat: 'adjacency' }, 'A>B A>C'],
  [
    "d3's links by position",
    '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":0,"target":1}]}',
    {},
    'a>b',
  ],
  [
    'references with spaces',
    'id,references\nA,Smith 2010\nB,Smith 2010;A\n',
    {},
    'A>Smith 2010 B>A B>Smith 2010',
  ],
  ['a skipped row', '1,2\n9,\n2,3\n', { skipBadRows: true }, '1>2 2>3'],
])('%s', async (_what, content, options, expected) => expect(await edgesOf(content, options)).toBe(expected));

test.each([
  ['# note\n1,2\n3\n', /line 3: the target id is missing.\nThe row is "3"/],
  ['1 2\n2 3 4\n', /line 2: there are 3 cells .* --input-format adjacency/],
  ['1 2 3\n2 3\n', /line 2: there are 2 cells/],
  ['source,target,weight\n1,2,1\n"a\nb",2,1\n2,3,heavy\n', /line 5: the weight "heavy" is not a number/],
  ['source,target,weight\n1,2,0x10\n', /line 2: the weight "0x10"/],
  ['source;target;weight\n1;2;1,234\n', /line 2: .* --decimal/],
  ['source,target\n"1,2\n3,4\n', /line 2: a quote mark opens a cell/],
  ['p,q,r\n1,2,3\n', /Its columns are "p", "q", "r". Choose with --source and --target/],
  ['one\ntwo\n', /line 1: too few columns/],
  ['source,target\n', /has no edges/],
  ['', /has no edges/],
  [Buffer.concat([Buffer.from('é,a\n'), Buffer.from('è,b\n', 'latin1')]), /line 2: the file mixes UTF-8/],
  [gzipSync('1,2\n'.repeat(100)).subarray(0, -6), /damaged or unfinished gzip/],
  [`1,${'x'.repeat(5000)}\n`, /longer than the limit of 4096 bytes/],
])('a bad file gets a clear error: %#', (content, message) => expect(read(content)).rejects.toThrow(message));

test('lines of two numbers give the same edges and line numbers as any others', () => {
  const id = fc.oneof(
    fc.nat(99).map(String),
    fc.constantFrom('0', '00', '07', '9999999', '10000000', '4294967297', '1a'),
  );
  const line = fc.tuple(id, id, fc.constantFrom('\n', '\r\n', '\r', ' \n'));
  return fc.assert(
    fc.asyncProperty(
      fc.array(line, { minLength: 1 }),
      fc.constantFrom(',', '\t', ' '),
      async (lines, separator) => {
        const text = `to${separator}from\n${lines.map(([to, from, end]) => to + separator + from + end).join('')}`;
        expect(await edgesOf(text, { duplicates: 'keep' })).toBe(
          lines
            .map(([to, from]) => `${from}>${to}`)
            .sort()
            .join(' '),
        );
        await expect(read(`${text}5`)).rejects.toThrow(`line ${lines.length + 2}:`);
      },
    ),
  );
});

test('a missing file is named', () =>
  expect(readGraph(path('absent.csv'))).rejects.toThrow(/absent.csv: no such file/));

test('a note says what was understood', async () => {
  const notes = [];
  await read('to,from\n1,2\n1,2\n3,3\n', { onNote: (note) => notes.push(note) });
  expect(notes).toEqual([
    expect.stringMatching(
      /3 vertices, 2 edges, 1 repeated edge counted once.*1 self-loop kept.*"from" → "to"/,
    ),
  ]);
});

test('ids that differ only by ".0" get a warning', async () => {
  const notes = [];
  await read('1,2.0\n2,3.0\n', { onNote: (note) => notes.push(note) });
  expect(notes[1]).toMatch(/^"2.0" and "2" are taken as different ids/);
});

test('the other columns of an edge file stay with their edges', async () => {
  const graph = await read('source,target,kind,year\n2,1,review,2001\n1,2,,2002\n');
  expect([...graph.edges()].map(({ attributes }) => attributes)).toEqual([
    { kind: 'review', year: 2001 },
    { year: 2002 },
  ]);
});

describe('--papers and --vertices', () => {
  const withPapers = (content, options?) =>
    read('1,2\n', { papers: write('papers.txt', content), ...options });

  test('usual names are recognised, and other columns kept as written', async () => {
    const graph = await withPapers(
      'Paper Title,ID,Author Names,Published,code,downloads\n"One, two",1,Ann,2003-05-17,0704.0010,12\nGone,9,,,,\n',
    );
    expect(graph.attributes('1')).toEqual({
      title: 'One, two',
      authors: 'Ann',
      date: '2003-05-17',
      year: 2003,
      'Paper Title': 'One, two',
      'Author Names': 'Ann',
      Published: '2003-05-17',
      code: '0704.0010',
      downloads: 12,
    });
    expect([graph.vertexCount, graph.attributes('2')]).toEqual([2, {}]);
  });

  test('with no header, the second column is the title', async () => {
    expect((await withPapers('1\tFirst paper\n2\tSecond\n')).attributes('1')).toEqual({
      title: 'First paper',
    });
  });

  test('the ids are in the column that matches the graph', async () => {
    expect((await withPapers('id,pmid,title\nx,1,First\ny,2,Second\n')).attributes('2')).toEqual({
      id: 'y',
      title: 'Second',
    });
  });

  test('the ids may stand under "name"', async () => {
    const graph = await read('a,b\n', { vertices: write('named.csv', 'name,group\na,1\nz,2\n') });
    expect([[...graph.vertices()], graph.attributes('z').group]).toEqual([['a', 'b', 'z'], 2]);
  });

  test('--vertices adds isolated vertices', async () => {
    expect([...(await read('1,2\n', { vertices: write('list.v', '1\nlone paper\n') })).vertices()]).toEqual([
      '1',
      '2',
      'lone paper',
    ]);
  });
});

test('changed bytes give a graph or a clear error', () => {
  const clean = Buffer.from('source,target,weight\n"a ""b""",é,1.5\n# note\n2,"x\ny",3\n');
  return fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.tuple(
          fc.nat(clean.length - 1),
          fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",\t\r\n \\'))),
        ),
        { maxLength: 5 },
      ),
      async (changes) => {
        const bytes = Buffer.from(clean);
        for (const [position, byte] of changes) bytes[position] = byte;
        await read(bytes).catch((thrown) => expect(thrown).toBeInstanceOf(GraphrecError));
      },
    ),
    { numRuns: 500 },
  );
});
