import fc from 'fast-check';
import { evaluate, fromRatings, openModel, readRatings, train, tune } from 'graphrec';
import { describe, expect, test } from 'vitest';
import { rowsOf } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import {
  campItems,
  campRatings,
  campUsers,
  cosine,
  mean,
  naive,
  naiveSimilarity,
  smallRatings,
  sum,
} from '../support/ratings.js';

const { path, write } = scratchFolder();
const pairsOf = (list) => list.map(({ id, item, score }) => [id ?? item, Number(score.toFixed(4))]);
const itemsOf = (list) => list.map(({ item }) => item);
const GENRES = ['A', 'B', 'C'];
const genresByItem = fc
  .array(fc.subarray(GENRES, { minLength: 1 }), { minLength: 7, maxLength: 7 })
  .map((lists) => Object.fromEntries(lists.map((genres, index) => ['tuvwxyz'[index], genres])));
const withGenres = (rows, genres) =>
  fromRatings(rows, {
    feedback: 'ratings',
    items: Object.keys(genres).map((item) => ({ item, genres: genres[item] })),
  });
const flagsOf = (genres) => GENRES.map((genre) => Number(genres.includes(genre)));

describe('content', () => {
  const genres = { a: ['A'], ab: ['A', 'B'], c: ['C'], b1: ['B'], b2: ['B'], b3: ['B'], ac: ['A', 'C'] };
  const rows = [
    ['ann', 'a', 5],
    ['ann', 'ab', 3],
    ['ann', 'c', 2],
    ['bob', 'b2', 5],
    ['bob', 'b1', 1],
  ];

  test('by hand: the profile is (8, 3, 0), unrated items are listed, and the better liked wins a tie', async () => {
    const model = await train(withGenres(rows, genres), { algorithm: 'content' });
    expect(pairsOf(model.recommend('ann'))).toEqual([
      ['ac', 0.6621],
      ['b2', 0.3511],
      ['b3', 0.3511],
      ['b1', 0.3511],
    ]);
    expect(model.recommend('ann')[0].because).toBe('a; ab');
    expect(pairsOf(model.similarItems('ac', { top: 2 }))).toEqual([
      ['a', 0.7071],
      ['c', 0.7071],
    ]);
    const strict = await train(withGenres(rows, genres), { algorithm: 'content', liked: 4 });
    expect(pairsOf(strict.recommend('ann', { top: 2 }))).toEqual([
      ['ac', 0.7071],
      ['b2', 0],
    ]);
  });

  test('matches a naive version', () =>
    fc.assert(
      fc.asyncProperty(smallRatings, genresByItem, async (rows, genres) => {
        const model = await train(withGenres(rows, genres), { algorithm: 'content', liked: 3 });
        const liked = rows.filter(([user, , rating]) => user === rows[0][0] && rating >= 3);
        const profile = GENRES.map((_, index) =>
          sum(liked.map(([, item, rating]) => rating * flagsOf(genres[item])[index])),
        );
        for (const { item, score, cold = false } of model.recommend(rows[0][0])) {
          expect(cold).toBe(liked.length === 0);
          if (!cold) expect(score).toBeCloseTo(cosine(profile, flagsOf(genres[item])), 5);
        }
      }),
    ));

  test('tags and other columns join in by TF-IDF', async () => {
    const files = {
      items: write(
        'items.csv',
        'id,title,genres,Director\n1,One,A,Kim\n2,Two,A,Kim\n3,Three,A,Lee\n4,Four,A,Roe\n',
      ),
      tags: write(
        'tags.csv',
        'userId,movieId,tag,timestamp\n7,1,Dark,5\n8,1,dark,5\n7,3,dark,5\n7,4,only here,5\n',
      ),
    };
    const similar = async (options) => {
      const ratings = await readRatings(write('ratings.csv', 'user,item,rating\nann,1,5\nann,2,2\n'), {
        items: files.items,
        ...options,
      });
      return pairsOf((await train(ratings, { algorithm: 'content' })).similarItems('1'));
    };
    const rounded = (a, b) => Number(cosine(a, b).toFixed(4));
    // A value on two of four items weighs ln 2 / ln 4.
    expect((await similar({ itemAttributes: ['genres', 'director'] })).slice(0, 2)).toEqual([
      ['2', 1],
      ['3', rounded([1, 0.5], [1, 0])],
    ]);
    expect((await similar({ tags: files.tags }))[0]).toEqual([
      '3',
      rounded([1, 0.5 * (1 + Math.log(2))], [1, 0.5]),
    ]);
    await expect(similar({ itemAttributes: ['studio'] })).rejects.toThrow(/No item has a value for "studio"/);
  });
});

describe('profile', () => {
  const log = [
    'ann,a1,like',
    'ann,b1,view',
    'ann,b1,view',
    'bob,a1,Favorite',
    'bob,a2,search',
    'bob,b1,view',
    'bob,b1,view',
    'bob,b1,view',
    'cy,b1,like',
    'cy,b2,purchase',
    'cy,a3,hover',
  ].join('\n');
  const items = write('shop.csv', 'id,title,category\na1,,A\na2,,A\na3,,A\nb1,,B\nb2,,B\n');
  const interests = async (text, options = {}) => {
    const model = await train(await readRatings(write('events.csv', text), options), { algorithm: 'ials' });
    return model.users().map((user) => `${user} ${itemsOf(model.ratingsOf(user)).join(' ')}`);
  };

  test('events become interests by rules that can be set, with a header or none', async () => {
    const usual = ['ann a1', 'bob a1 a2 b1', 'cy b1 b2'];
    expect([await interests(`user,item,event\n${log}`), await interests(log)]).toEqual([usual, usual]);
    expect(await interests(log, { events: { views: 2, search: 0, hover: 1 } })).toEqual([
      'ann a1 b1',
      'bob a1 b1',
      'cy a3 b1 b2',
    ]);
    expect(await interests('user,item,action,count\nann,a,view,2\nann,b,view,7\n')).toEqual(['ann b']);
    await expect(interests('user,item,event\nann,a,hover\n')).rejects.toThrow(/--event NAME=N/);
    expect(
      fromRatings(['view', 'view', 'like'].map((event, row) => ({ user: 'ann', item: row >> 1, event })))
        .size,
    ).toBe(1);
  });

  test('by hand: bob, at (2/3, 1/3), is the only user like ann, at (1, 0)', async () => {
    const notes = [];
    const model = await train(
      await readRatings(write('events.csv', log), { items, onNote: (note) => notes.push(note) }),
      { algorithm: 'profile' },
    );
    expect(notes[0]).toMatch(/6 interests from 11 events.*"hover" do not count/);
    expect(pairsOf(model.similarUsers('ann'))).toEqual([
      ['bob', 0.8944],
      ['cy', 0],
    ]);
    expect(pairsOf(model.recommend('ann'))).toEqual([
      ['b1', 1],
      ['a2', 1],
      ['b2', 0],
    ]);
    write('events.model', model.toBytes());
    const mine = write('mine.csv', 'item,event\na3,view\nb2,like\n');
    expect(rowsOf(['recommend', path('events.model'), '--ratings', mine, '--top', '1'])).toMatchObject([
      { item: 'b1' },
    ]);
  });

  test.each(['cosine', 'adjusted-cosine', 'pearson', 'euclidean', 'manhattan'])(
    'with %s, matches a naive version',
    (similarity) =>
      fc.assert(
        fc.asyncProperty(smallRatings, genresByItem, async (rows, genres) => {
          fc.pre(new Set(Object.values(genres).flat()).size === GENRES.length);
          const model = await train(withGenres(rows, genres), { algorithm: 'profile', similarity, liked: 3 });
          const plain = naive(rows);
          const likes = (user, item) => Number(plain.rating(user, item) >= 3);
          const users = plain.users.filter((user) => plain.items.some((item) => likes(user, item)));
          const raw = (user) =>
            GENRES.map((_, index) =>
              mean(
                plain.items.filter((item) => likes(user, item)).map((item) => flagsOf(genres[item])[index]),
              ),
            );
          const profile = (user) =>
            raw(user).map(
              (share, index) =>
                share -
                (similarity === 'adjusted-cosine' ? mean(users.map((other) => raw(other)[index])) : 0),
            );
          fc.pre(
            users.length > 1 && users.every((user) => profile(user).some((share) => Math.abs(share) > 1e-6)),
          );

          const weighted = users
            .slice(1)
            .map((other) => [other, naiveSimilarity(similarity, profile(users[0]), profile(other))]);
          for (const [other, weight] of weighted) {
            expect(model.similarUsers(users[0]).find(({ id }) => id === other).score).toBeCloseTo(weight, 4);
          }
          const neighbours = weighted.filter(([, weight]) => weight > 1e-4);
          for (const { item, score } of neighbours.length > 0 ? model.recommend(users[0]) : []) {
            expect(score).toBeCloseTo(plain.votes(neighbours, item, likes), 4);
          }
        }),
        { numRuns: 40 },
      ),
  );
});

describe('demographic', () => {
  test('by hand: one agrees in both columns, one in one, and one in none', async () => {
    const users = [
      { user: 'ann', gender: 'F', job: 'vet' },
      { user: 'bea', gender: 'F', job: 'cook' },
      { user: 'cy', gender: 'M', job: 'cook' },
      { user: 'new', gender: 'f', job: 'vet' },
    ];
    const model = await train(
      fromRatings(
        [
          ['ann', 'x', 5],
          ['bea', 'y', 5],
          ['cy', 'z', 5],
          ['cy', 'y', 1],
        ],
        { users },
      ),
      { algorithm: 'demographic' },
    );
    // The weights are 1 and e^-1.5, and votes go by their squares.
    const expected = [
      ['x', 0.9526],
      ['y', 0.0474],
      ['z', 0],
    ];
    expect(pairsOf(model.recommend('new'))).toEqual(expected);
    expect(pairsOf(model.recommend({ attributes: { Gender: 'F', job: 'vet' } }))).toEqual(expected);
    expect(() => model.recommend({ attributes: { age: 3 } })).toThrow(
      /no attribute "age". It has gender, job/,
    );
  });

  test('matches a naive version', () =>
    fc.assert(
      fc.asyncProperty(
        smallRatings,
        fc.array(fc.tuple(fc.integer({ min: 20, max: 70 }), fc.nat(2)), { minLength: 8, maxLength: 8 }),
        async (rows, facts) => {
          const users = facts.map(([age, job], index) => ({ user: 'abcdefgh'[index], age, job }));
          const model = await train(fromRatings(rows, { users, feedback: 'ratings' }), {
            algorithm: 'demographic',
          });
          const [plain, own, ages] = [naive(rows), users[7], facts.map(([age]) => age)];
          const deviation = Math.sqrt(mean(ages.map((age) => (age - mean(ages)) ** 2))) || 1;
          const weighted = users
            .map(({ user, age, job }) => [
              user,
              Math.max(0, 1 - Math.abs(age - own.age) / deviation) + Number(job === own.job),
            ])
            .filter(([user, agreement]) => agreement > 0 && plain.users.includes(user))
            .map(([user, agreement]) => [user, Math.exp(1.5 * agreement)]);
          for (const { item, score } of weighted.length > 0 ? model.recommend('h') : []) {
            expect(score).toBeCloseTo(plain.votes(weighted, item), 4);
          }
        },
      ),
    ));
});

describe('with attributes given', () => {
  const rows = campRatings();
  const ratings = fromRatings(rows, { items: campItems, users: campUsers });

  test('blend falls back on content for an unrated item, and on demographic for a new user, also from its file', async () => {
    const model = openModel((await train(ratings)).toBytes());
    const unrated = (user) => model.recommend(user, { candidates: ['60'] })[0];
    expect(unrated('u0').score).toBeGreaterThan(3 * unrated('u1').score);
    expect(unrated('u0').because).toMatch(/^Laser/);
    expect(model.similarItems('60', { top: 3 }).map(({ id }) => id % 10)).toEqual([0, 0, 0]);
    for (const [who, camp] of [
      ['u120', 0],
      ['u121', 1],
      [{ attributes: { age: 62 } }, 1],
    ]) {
      const list = model.recommend(who, { top: 5 });
      expect(list.map(({ item }) => item % 2)).toEqual(Array(5).fill(camp));
      expect(list[0]).toMatchObject({ cold: true, because: expect.stringContaining('users like you') });
    }
  });

  test('items that minRatings left out do not come back as new ones', async () => {
    expect(
      itemsOf((await train(ratings, { minRatings: 2 })).recommend('u0', { top: Infinity })),
    ).not.toContain('60');
  });

  test('a model holds no attributes of users unless it uses them', async () => {
    const holdsTowns = async (algorithm) =>
      Buffer.from((await train(ratings, { algorithm })).toBytes()).includes('Oslo');
    expect([await holdsTowns('als'), await holdsTowns('demographic')]).toEqual([false, true]);
  });

  test.each(['user-knn', 'item-knn', 'content', 'profile', 'demographic', 'segment'])(
    '%s can be tuned',
    async (algorithm) => {
      const { trials, trainBest } = await tune(ratings, { algorithm });
      expect(new Set(trials.map(({ ndcg }) => ndcg)).size).toBeGreaterThan(1);
      expect((await trainBest()).algorithm).toBe(algorithm);
    },
  );

  test('with whole items held out, content beats a random order', async () => {
    const [content, random] = await evaluate(ratings, { split: 'item', algorithms: ['content'], k: 3 });
    expect(content.ndcg).toBeGreaterThan(1.5 * random.ndcg);
  });
});

test('a model that lacks its data names the flag, and "all" goes on without it', async () => {
  const ratings = fromRatings(campRatings());
  for (const [algorithm, flag] of [
    ['content', '--items'],
    ['profile', '--items'],
    ['demographic', '--users'],
  ]) {
    await expect(train(ratings, { algorithm })).rejects.toThrow(flag);
  }
  const notes = [];
  const rows = await evaluate(ratings, { algorithms: ['all'], onNote: (note) => notes.push(note) });
  expect(rows.map(({ algorithm }) => algorithm)).toEqual(
    expect.arrayContaining(['user-knn', 'item-knn', 'segment']),
  );
  expect(notes.filter((note) => note.startsWith('Left out'))).toHaveLength(3);
});
