import fc from 'fast-check';
import { fromRatings, train } from 'graphrec';
import { describe, expect, test } from 'vitest';
import { campRatings, naive, smallRatings } from '../support/ratings.js';

const SIMILARITIES = ['cosine', 'adjusted-cosine', 'pearson', 'euclidean', 'manhattan'];
const scoresOf = (list) => Object.fromEntries(list.map(({ id, item, score }) => [id ?? item, score]));
const close = (expected) =>
  Object.fromEntries(Object.entries(expected).map(([key, value]) => [key, expect.closeTo(value, 4)]));

describe('worked by hand', () => {
  const ratings = fromRatings([
    ['ann', 'x', 5],
    ['ann', 'y', 3],
    ['ann', 'z', 1],
    ['bob', 'x', 4],
    ['bob', 'y', 3],
    ['bob', 'w', 5],
    ['cy', 'x', 1],
    ['cy', 'z', 5],
    ['cy', 'w', 3],
  ]);

  test.each([
    ['cosine', 29 / Math.sqrt(35 * 50), 10 / 35],
    // Centred, ann is (2, 0, -2), bob (0, -1, 1) and cy (-2, 2, 0).
    ['adjusted-cosine', 0, -1],
    ['pearson', 1, -1],
    ['euclidean', 1 / (1 + Math.sqrt(1 / 2)), 1 / 5],
    ['manhattan', 1 / 1.5, 1 / 5],
  ])('%s, and shrunk by two shared ratings to a third', async (similarity, bob, cy) => {
    for (const [shrinkage, share] of [
      [0, 1],
      [4, 1 / 3],
    ]) {
      const model = await train(ratings, { algorithm: 'user-knn', similarity, shrinkage });
      expect(scoresOf(model.similarUsers('ann'))).toEqual(close({ bob: share * bob, cy: share * cy }));
    }
  });

  test('user-knn: the neighbours vote by squared similarity, and are named', async () => {
    const model = await train(ratings, { algorithm: 'user-knn', similarity: 'manhattan', shrinkage: 0 });
    // Bob's 5 is a full vote, and cy's 3 a third.
    const score = (4 / 9 + 1 / 25 / 3) / (4 / 9 + 1 / 25);
    expect(model.recommend('ann')).toMatchObject([
      { item: 'w', score: expect.closeTo(score, 5), because: 'liked by 2 of 2 similar users: bob, cy' },
    ]);
    const strict = await train(ratings, {
      algorithm: 'user-knn',
      similarity: 'manhattan',
      shrinkage: 0,
      threshold: 0.5,
    });
    expect(strict.recommend('ann')).toMatchObject([
      { score: 1, because: 'liked by 1 of 1 similar users: bob' },
    ]);
  });

  test('item-knn: each rated item shares its vote among its neighbours', async () => {
    const model = await train(ratings, { algorithm: 'item-knn', similarity: 'manhattan', shrinkage: 0 });
    // The neighbours of y are x, at 1 / 2.5, and z and w, at 1 / 3.
    const share = 1 / 9 / (4 / 25 + 2 / 9);
    expect(scoresOf(model.recommend({ ratings: [['y', 5]] }))).toEqual(
      close({ x: 1 - 2 * share, z: share, w: share }),
    );
  });
});

describe.each(['user', 'item'])('%s-knn', (side) => {
  test.each(SIMILARITIES)('with %s, matches a naive version', (similarity) =>
    fc.assert(
      fc.asyncProperty(
        smallRatings,
        fc.integer({ min: 1, max: 6 }),
        fc.nat(3),
        async (rows, neighbours, shrinkage) => {
          const model = await train(fromRatings(rows, { feedback: 'ratings' }), {
            algorithm: `${side}-knn`,
            similarity,
            neighbours,
            shrinkage,
          });
          const plain = naive(rows);
          const ids = side === 'user' ? plain.users : plain.items;
          const similarityOf = (a, b) => plain.similarity(side, similarity, a, b, shrinkage);
          const found = (id) =>
            model[side === 'user' ? 'similarUsers' : 'similarItems'](id, { top: Infinity });
          for (const id of ids) {
            const others = ids.filter((other) => other !== id);
            expect(scoresOf(found(id))).toEqual(
              close(Object.fromEntries(others.map((other) => [other, similarityOf(id, other)]))),
            );
          }

          // The model's own figures decide ties, which differ from the naive ones only in the last digit.
          const nearest = (id) =>
            found(id)
              .filter(({ score }) => score > 0)
              .sort((a, b) => b.score - a.score || a.id.localeCompare(b.id))
              .slice(0, neighbours)
              .map((row) => [row.id, row.score]);
          for (const user of plain.users) {
            for (const item of plain.items) {
              const weighted =
                side === 'user'
                  ? nearest(user).map(([other, weight]) => [other, item, weight])
                  : nearest(item).map(([other, weight]) => [user, other, weight]);
              expect(model.predict(user, item).prediction).toBeCloseTo(plain.stars(user, item, weighted), 4);
            }
            const expected = (item) =>
              side === 'user'
                ? plain.votes(nearest(user), item)
                : plain.items.reduce(
                    (sum, own) => sum + plain.vote(user, own) * plain.squaredShare(nearest(own), item),
                    0,
                  );
            for (const { item, score } of model.recommend(user).filter(({ cold }) => !cold)) {
              expect(score).toBeCloseTo(expected(item), 4);
            }
          }
        },
      ),
      { numRuns: 30 },
    ),
  );

  test('gives the same model on any number of threads', async () => {
    const ratings = fromRatings(campRatings({ users: 400, items: 200 }));
    const [one, two] = await Promise.all(
      [1, 2].map((threads) => train(ratings, { algorithm: `${side}-knn`, threads })),
    );
    expect(Buffer.compare(one.toBytes(), two.toBytes())).toBe(0);
  });
});

test.each([
  ['one rating', [['a', 'x', 4]]],
  [
    'no variance',
    [
      ['a', 'x', 3],
      ['a', 'y', 3],
      ['b', 'x', 3],
      ['b', 'y', 3],
      ['b', 'z', 3],
    ],
  ],
  [
    'no overlap',
    [
      ['a', 'x', 5],
      ['b', 'y', 1],
    ],
  ],
  [
    'only zeros',
    [
      ['a', 'x', 0],
      ['b', 'x', 0],
      ['b', 'y', 0],
    ],
  ],
])('%s gives no NaN in any model', async (_, rows) => {
  const items = [{ item: 'x', genres: ['A'] }, { item: 'y', genres: ['A'] }, { item: 'new' }];
  const ratings = fromRatings(rows, {
    items,
    users: [
      { user: 'a', age: 30 },
      { user: 'b', age: 30 },
    ],
    feedback: 'ratings',
  });
  const choices = [
    ...['user-knn', 'item-knn', 'profile'].flatMap((algorithm) =>
      SIMILARITIES.map((similarity) => ({ algorithm, similarity })),
    ),
    ...['content', 'demographic', 'segment', 'blend'].map((algorithm) => ({ algorithm })),
    { algorithm: 'segment', space: 'factors' },
  ];
  for (const options of choices) {
    const model = await train(ratings, options);
    const people = ['a', 'nobody', { ratings: [['x', rows[0][2]]] }, { ratings: [['new', rows[0][2]]] }];
    const numbers = [
      ...people.flatMap((who) =>
        model.recommend(who, { includeRated: true }).flatMap(({ score, stars }) => [score, stars]),
      ),
      ...people.flatMap((who) =>
        ['x', 'y', 'new', 'nothing'].map((item) => model.predict(who, item).prediction),
      ),
      ...[...model.similarItems('x'), ...model.similarUsers('a')].map(({ score }) => score),
    ];
    expect(
      numbers.filter((number) => !Number.isFinite(number)),
      JSON.stringify(options),
    ).toEqual([]);
  }
});
