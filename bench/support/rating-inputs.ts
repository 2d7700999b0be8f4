// Generated ratings with the sizes and the skew of the MovieLens sets.
import { firstIndexWhere } from '#dist/compute/arrays.js';
import { dot } from '#dist/compute/linear-algebra.js';
import { Random } from '#dist/compute/random.js';
import { generatedFile } from './inputs.js';

export const SHAPES = {
  '1M': { users: 6040, items: 3706, ratings: 1_000_000 },
  '20M': { users: 138_493, items: 26_744, ratings: 20_000_000 },
};

const LEAST_RATINGS = 20;
const TRUE_RANK = 8;

function* ratingLines({ users, items, ratings }: (typeof SHAPES)['1M']): Generator<string> {
  const random = new Random(1);
  const normals = (length: number, deviation: number): Float64Array =>
    Float64Array.from({ length }, () => deviation * random.normal());
  const itemFactors = normals(items * TRUE_RANK, 0.4);
  const itemBiases = normals(items, 0.4);
  let fame = 0;
  const cumulativeFame = normals(items, Math.log10(items) / 2).map(
    (exponent) => (fame += Math.exp(exponent)),
  );
  const activities = normals(users, 1.1).map(Math.exp);
  let activityLeft = activities.reduce((sum, activity) => sum + activity);
  let extraLeft = ratings - users * LEAST_RATINGS;

  yield 'userId,movieId,rating,timestamp';
  for (let user = 0; user < users; user++) {
    const extra = Math.min(Math.floor(items / 3), Math.round((extraLeft * activities[user]) / activityLeft));
    activityLeft -= activities[user];
    extraLeft -= extra;
    const seen = new Set<number>();
    while (seen.size < LEAST_RATINGS + extra) {
      const draw = random.uniform() * fame;
      seen.add(firstIndexWhere(items, (item) => cumulativeFame[item] > draw));
    }
    const taste = normals(TRUE_RANK, 0.4);
    const level = 3.5 + 0.4 * random.normal();
    for (const item of seen) {
      const stars =
        level +
        itemBiases[item] +
        dot(taste, 0, itemFactors, item * TRUE_RANK, TRUE_RANK) +
        0.75 * random.normal();
      yield `${user + 1},${item + 1},${Math.min(5, Math.max(0.5, Math.round(2 * stars) / 2))},${1e9 + random.below(4e8)}`;
    }
  }
}

export function ratingsFile(size: keyof typeof SHAPES): Promise<string> {
  return generatedFile(`ratings-${size}.csv`, () => ratingLines(SHAPES[size]));
}
