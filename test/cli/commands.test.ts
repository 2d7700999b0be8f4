import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { graphrec, rowsOf, startGraphrec, until } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { EXAMPLE, skewedEdges, toCsv } from '../support/graphs.js';

const { folder, path, write } = scratchFolder();
const example = write('example.csv', toCsv(EXAMPLE));
const papers = write(
  'papers.csv',
  'id,title,year,downloads\nA,"Alpha, ""quoted""",2020,1\nG,=SUM(A1)\u001b[31m,1990,\nC,Gamma rays,2001,3\n',
);
const large = write('large.csv', toCsv(skewedEdges(20_000, 100_000)));

describe('pagerank', () => {
  test('gives every row as CSV in a pipe, and notes on standard error', () => {
    const { stdout, stderr, status } = graphrec(['pagerank', '-'], { input: toCsv(EXAMPLE) });
    expect(stdout).toMatch(/^rank,id,score,citations\n1,G,0\.31870\d{8,},4\n(.*\n){6}$/);
    expect(stderr).toMatch(/7 vertices, 13 edges.*\nPageRank converged/);
    expect(status).toBe(0);
  });

  test('--from takes titles, and --prior a column', () => {
    const positive = (...flags) =>
      rowsOf(['pagerank', example, '--papers', papers, ...flags]).filter(({ score }) => score > 0);
    expect(
      positive('--from', 'gamma', '--from', 'F')
        .map(({ id }) => id)
        .sort(),
    ).toEqual(['C', 'F', 'G']);
    expect(positive('--prior', 'Downloads')[0]).toMatchObject({ id: 'C', title: 'Gamma rays', year: 2001 });
  });

  test('with no file, takes citations.csv or else the sample, and says which', () => {
    expect(graphrec(['pagerank', '--top', '1'], { cwd: folder })).toMatchObject({
      stderr: expect.stringContaining('bundled sample'),
      stdout: expect.stringContaining('title'),
    });
    write('own/citations.csv', 'x,y\n');
    expect(graphrec(['pagerank'], { cwd: path('own') })).toMatchObject({
      stderr: expect.stringContaining('using citations.csv'),
      stdout: expect.stringContaining('1,y'),
    });
  });
});

describe('tree', () => {
  test('is drawn with titles, and counts what it leaves out', () => {
    const { stdout } = graphrec([
      'tree',
      example,
      '--node',
      'A',
      '--papers',
      papers,
      '--format',
      'table',
      '--top',
      '5',
    ]);
    expect(stdout.split('\n').map((line) => line.replace(/ +0\.\d+.*?(\d{4} .*)?$/, ' $1').trim())).toEqual([
      expect.stringMatching(/^id +score +citations +paths +year +title$/),
      'A +1 2020  Alpha, "quoted"',
      '├─ G 1990  =SUM(A1)\\u001b[31m',
      '├─ C 2001  Gamma rays',
      '└─ B +1',
      '└─ F',
      '… and 2 more rows (--top all shows them)',
      '',
    ]);
  });

  test('with no paper and no terminal, takes the one with most references and says so', () => {
    const { stdout, stderr } = graphrec(['tree', example, '--node']);
    expect(stdout).toMatch(/^id,depth,parent,score,citations,paths\nA,0,,/);
    expect(stderr).toContain('most references (4), A');
  });

  test('--all gives K rows a root, and no root rows', () => {
    const rows = rowsOf(['tree', example, '--all', '--depth', '1', '--top', '2']);
    expect(rows.map(({ root, id }) => root + id).join(' ')).toBe('AG AC BF BE CG CF DG DE EC FG');
  });
});

describe('run', () => {
  test('a built-in; unreachable is null', () => {
    expect(rowsOf(['run', 'bfs', example, '--param', 'source=E']).map(({ value }) => value)).toEqual([
      null,
      null,
      1,
      null,
      0,
      2,
      2,
    ]);
  });

  test('a TypeScript program with its own imports, where graphrec is not installed', () => {
    write('lib/step.ts', 'export const step = (label: string, by: number): string => label.repeat(by);');
    write('node_modules/shout/index.js', 'module.exports = (text) => text + require("node:path").sep;');
    const program = write(
      'labels.ts',
      `import { defineProgram } from 'graphrec';
      import shout from 'shout';
      import { step } from './lib/step.js';
      export default defineProgram({
        params: { by: 'number' },
        initialState: (vertex, { params }) => new Map([[shout(step(vertex.id, params.by)), params.by + 1]]),
        initialMessage: 0,
        vertexProgram: (vertex, state) => (vertex.id === '5' && console.log('from the program'), state),
        sendMessage() {},
        mergeMessage: Math.max,
      });`,
    );
    const { stdout, stderr } = graphrec([
      'run',
      program,
      large,
      '--param',
      'by=2',
      '--top',
      '2',
      '--threads',
      '2',
      '--format',
      'jsonl',
    ]);
    expect(stdout).toBe('{"id":"0","value":{"00/":3}}\n{"id":"1","value":{"11/":3}}\n');
    expect(stderr).toContain('from the program');
  });
});

test('a CommonJS program runs, and a helper finds a file beside itself', () => {
  write('near/seed.txt', '7');
  write(
    'near/read.ts',
    "import { readFileSync } from 'node:fs';\nexport const seed: string = readFileSync(new URL('./seed.txt', import.meta.url), 'utf8');",
  );
  const program = write(
    'old.cjs',
    `const { seed } = require('./near/read.ts');
    module.exports = require('graphrec').defineProgram({ initialState: () => seed + require('node:path').sep, initialMessage: 0,
      vertexProgram: (vertex, state) => state, sendMessage() {}, mergeMessage: Math.max });`,
  );
  expect(rowsOf(['run', program, example])[0].value).toBe('7/');
});

describe('output', () => {
  test('every format has the same rows, and a file takes the format of its extension', () => {
    const odd = write('odd.csv', '007,"a,""b"""\n"#x",-1\n" y",0704.0010\n');
    const expected = rowsOf(['pagerank', odd]);
    const saved = (name) => (
      graphrec(['pagerank', odd, '--output', path(name)]),
      readFileSync(path(name), 'utf8')
    );
    const typed = (rows) =>
      rows.map(({ rank, id, score, citations }) => ({
        rank: +rank,
        id,
        score: +score,
        citations: +citations,
      }));
    expect(expected.map(({ id }) => id).sort()).toEqual([' y', '#x', '-1', '007', '0704.0010', 'a,"b"']);
    expect(
      saved('out.jsonl')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toEqual(expected);
    expect(typed(parse(saved('out.csv'), { columns: true }))).toEqual(expected);
    expect(typed(parse(saved('out.tsv'), { columns: true, delimiter: '\t' }))).toEqual(expected);
  });

  test('a title cannot become a formula in a spreadsheet', () => {
    expect(graphrec(['pagerank', example, '--papers', papers]).stdout).toContain(",'=SUM(A1)");
  });

  test('a table shows 20 rows and counts the rest', () => {
    const lines = graphrec(['pagerank', '--format', 'table'], { cwd: folder }).stdout.trimEnd().split('\n');
    expect([lines.length, lines[21]]).toEqual([22, expect.stringMatching(/^… and \d+ more rows/)]);
  });

  test('a closed pipe ends the command quietly', async () => {
    const { child, seen, ended } = startGraphrec(['tree', large, '--all', '--depth', '6', '--quiet']);
    child.stdout.once('data', () => child.stdout.destroy());
    expect([await ended, seen.stderr]).toEqual([[0, null], '']);
  });

  test('Ctrl-C while writing leaves the old file and no other', async () => {
    const target = write('interrupted/trees.csv', 'old');
    const { child, ended } = startGraphrec(['tree', large, '--all', '--depth', '6', '--output', target]);
    await until(() => readdirSync(path('interrupted')).length > 1);
    child.kill('SIGINT');
    expect(await ended).toEqual([null, 'SIGINT']);
    expect([readdirSync(path('interrupted')), readFileSync(target, 'utf8')]).toEqual([['trees.csv'], 'old']);
  });
});

test.each([
  [2, ['pagerank', example, '--damping', '1.5'], /--damping/],
  [2, ['pagerank', example, '--top', 'some'], /--top/],
  [2, ['pagerank', example, '--resume'], /needs --checkpoint/],
  [2, ['pagerank', example, '--source', 'nope'], /no column "nope"/],
  [2, ['pagernak'], /Did you mean pagerank/],
  [2, ['tree', example, '--all', '--node', 'A'], /cannot be used with/],
  [2, ['run', 'bfs', example], /source is required/],
  [2, ['run', 'dfs', example], /no program "dfs"/],
  [1, ['run', 'bfs', example, '--param', 'source=Z'], /source "Z" is not in the graph/],
  [1, ['run', write('broken.ts', 'const a = 1;\nconst = 2;'), example], /broken.ts:2:7/],
  [1, ['tree', example, '--node', 'a'], /Did you mean:\n {2}A\n/],
  [
    1,
    ['pagerank', write('negative.csv', 'from,to,weight\na,b,1\nb,c,-2\n')],
    /negative.csv, line 3: the weight is negative/,
  ],
])('exits with %i and writes nothing: %j', (status, args, message) => {
  const result = graphrec([...args, '--output', path('never.csv')]);
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/\n\s+at .*dist/);
  expect(existsSync(path('never.csv'))).toBe(false);
});
