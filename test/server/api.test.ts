import { renameSync } from 'node:fs';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { graphrec, rowsOf, until } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { toCsv } from '../support/graphs.js';
import { campRatings } from '../support/ratings.js';
import { startServer } from '../support/server.js';

const { path, write } = scratchFolder();
const samples = await startServer();
afterAll(() => samples.stop());
const withoutNulls = (rows) =>
  rows.map((row) =>
    Object.fromEntries(Object.entries(row).filter(([name, value]) => value !== null || name === 'parent')),
  );

async function started(...flags) {
  const server = await startServer(...flags);
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}

test.each([
  ['/v1/papers/P0300/related?recency=0.5&top=5', 'related --node P0300 --recency 0.5 --top 5'],
  [
    '/v1/related?seed=P0300&seed=P0301&seed=unknown&exclude=P0331',
    'related --node P0300 --node P0301 --exclude P0331',
  ],
  ['/v1/papers/P0300/tree?depth=2&direction=citers', 'tree --node P0300 --depth 2 --direction citers'],
  ['/v1/path?from=P0647&to=P0002', 'path --from P0647 --to P0002'],
  ['/v1/users/7/recommendations?genre=Drama', 'recommend --user 7 --genre Drama'],
  ['/v1/items/3/similar', 'similar --item 3'],
])('%s gives the rows of the command', async (route, command) => {
  expect(await samples.get(route)).toEqual(withoutNulls(rowsOf(command.split(' '))));
});

test('ranks, searches, predicts, and recommends for ratings that are sent', async () => {
  expect(await samples.get('/v1/papers?top=2&offset=1')).toMatchObject(
    rowsOf(['pagerank', '--top', '3']).slice(1),
  );
  const { title, authors } = await samples.get('/v1/papers/P0300');
  expect(
    await samples.get(`/v1/papers?q=${encodeURIComponent(`${authors.split(';')[0]} ${title}`)}`),
  ).toMatchObject([{ id: 'P0300' }]);
  expect(await samples.get('/v1/users/7/predictions?item=3&item=none')).toMatchObject([
    { cold: false },
    { cold: true },
  ]);
  const { body } = await samples.ask('/v1/recommendations', {
    body: { ratings: [{ item: 3, rating: 5 }], top: 3 },
  });
  expect(body.map(({ item }) => item)).toEqual(
    rowsOf(['recommend', '--ratings', write('mine.csv', '3,5\n'), '--top', '3']).map(({ item }) => item),
  );
  expect(await samples.get('/v1/segments?clusters=3')).toHaveLength(3);
});

test('describes itself, and counts its requests', async () => {
  const { openapi, paths } = await samples.get('/openapi.json');
  expect([openapi, paths['/v1/ratings'].post.requestBody.content['application/json'].schema.type]).toEqual([
    expect.stringMatching(/^3/),
    'array',
  ]);
  expect(await samples.get('/metrics')).toMatch(
    /graphrec_http_request_duration_seconds_count{.*route="\/v1\/papers\/:id\/tree"/,
  );
});

test.each([
  [404, '/v1/papers/none/related'],
  [404, '/nowhere'],
  [400, '/v1/papers/%E0%A4%A'],
  [400, '/v1/papers/P0300/tree?depth=99'],
  [400, '/v1/users/7/recommendations?top=100000'],
  [400, '/v1/users/7/recommendations?tpo=3'],
  [400, '/v1/users/7/recommendations?genre=Opera'],
  [400, '/v1/ratings', { body: '[{' }],
  [400, '/v1/ratings', { body: [{ user: 'a', item: 'b', rating: null }] }],
  [409, '/v1/ratings', { body: [{ user: 'a', item: 'b', rating: 3 }] }],
  [413, '/v1/ratings', { body: '[]', headers: { 'content-length': 2_000_000, connection: 'close' } }],
  [415, '/v1/ratings', { body: '[]', headers: { 'content-type': 'text/plain' } }],
  [403, '/v1/users/7/ratings', { headers: { host: 'rebound.example' } }],
  [403, '/v1/users/7/ratings', { headers: { 'sec-fetch-site': 'cross-site' } }],
  [403, '/v1/ratings', { body: [], headers: { origin: 'https://elsewhere.example' } }],
  [403, '/v1/ratings', { body: [], headers: { origin: 'null' } }],
])('answers %i in the one shape: %s %j', async (status, route, options) => {
  expect(await samples.ask(route, options)).toEqual({
    status,
    body: { statusCode: status, error: expect.any(String), message: expect.any(String) },
  });
});

test('a full queue refuses at once, while the server stays responsive', async () => {
  const { ask } = await started(
    '--graph',
    write('chain.csv', toCsv(Array.from({ length: 5000 }, (_, row) => [row, row + 1]))),
  );
  const statuses = [];
  for (let from = 0; from < 600; from++) {
    void ask(`/v1/path?from=${from}`).then(
      ({ status }) => statuses.push(status),
      () => undefined,
    );
  }
  await until(() => statuses.includes(503));
  expect([(await ask('/healthz')).status, statuses.filter((status) => status === 200).length < 600]).toEqual([
    200,
    true,
  ]);
});

test('DOIs work with their slashes escaped or not, behind a token and a rate limit', async () => {
  const { ask } = await started(
    '--graph',
    write('dois.csv', '10.1000/a/1,10.1000/b\n'),
    '--token',
    'secret',
    '--rate-limit',
    '20',
  );
  const headers = { authorization: 'Bearer secret' };
  for (const id of ['10.1000/a/1', '10.1000%2FA%2F1']) {
    expect((await ask(`/v1/papers/${id}/related?top=1`, { headers })).body).toMatchObject([
      { id: '10.1000/b' },
    ]);
  }
  const statusOf = async (...args) => (await ask(...args)).status;
  expect([
    await statusOf('/v1/papers'),
    await statusOf('/v1/papers', { headers: { authorization: 'Bearer other' } }),
    await statusOf('/healthz'),
  ]).toEqual([401, 401, 200]);
  expect(await Promise.all(Array.from({ length: 100 }, () => statusOf('/v1/papers', { headers })))).toContain(
    429,
  );
});

test('any address but loopback needs a token or an opt-out', () => {
  expect(graphrec(['serve', '--host', '0.0.0.0'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--no-auth'),
  });
});

test('a retrained model is taken up with no request dropped, and a damaged one is not', async () => {
  const [model, ratings] = [path('live.model'), write('camps.csv', toCsv(campRatings()))];
  graphrec(['train', ratings, '--algorithm', 'popular', '--output', model]);
  graphrec(['train', ratings, '--algorithm', 'als', '--output', path('next.model')]);
  const { ask, seen, stop } = await started('--model', model);
  write('live.model', 'GRAPHREC and then nothing');
  await until(() => seen.stderr.includes('stays as it was'));
  renameSync(path('next.model'), model);
  for (let answer; answer?.body[0].stars === undefined;) {
    answer = await ask('/v1/users/u1/recommendations');
    expect(answer.status).toBe(200);
  }
  expect(await stop()).toBe(0);
});

test('posted ratings show at once, can be deleted, and all that were answered outlive kill -9', async () => {
  const flags = ['--state', path('state'), '--model', write('start.csv', toCsv(campRatings()))];
  const answered = [];
  let posts = 0;
  for (const signal of ['SIGKILL', 'SIGKILL', 'SIGTERM']) {
    const { ask, get, stop } = await started(...flags);
    expect((await get('/v1/users/poster/ratings')).map(({ item }) => item)).toEqual(
      expect.arrayContaining(answered),
    );
    expect((await get('/v1/users/new/recommendations'))[0].cold).toBe(true);
    await ask('/v1/ratings', { body: [{ user: 'new', item: 3, rating: 5 }] });
    expect((await get('/v1/users/new/recommendations?top=10'))[0].item % 2).toBe(1);
    expect((await ask('/v1/users/new/ratings', { method: 'DELETE' })).body).toEqual({ deleted: 1 });

    const post = async () => {
      for (let status = 200; status === 200;) {
        const item = `p${posts++}`;
        ({ status } = await ask('/v1/ratings', { body: [{ user: 'poster', item, rating: 3 }] }).catch(
          () => ({}),
        ));
        if (status === 200) answered.push(item);
      }
    };
    const [posters, goal] = [Array.from({ length: 16 }, post), answered.length + 200];
    await until(() => answered.length > goal);
    expect(await stop(signal)).toBe(signal === 'SIGTERM' ? 0 : null);
    await Promise.all(posters);
  }
  expect(rowsOf(['stats', path('state'), '--user', 'poster']).map(({ item }) => item)).toEqual(
    expect.arrayContaining(answered),
  );
});
