// From an algorithm's name and its trained parts to its scorer.
import { InputError, quote } from '../../errors.js';
import { blendScorer } from './blend.js';
import { itemTotals, type RatingData } from './data.js';
import { RankingScorer } from './ranking-scorer.js';
import type { Part, Parts, Scorer, Taste } from './scorer.js';
import { StarScorer } from './star-scorer.js';

export const ALGORITHMS = ['blend', 'als', 'als-wr', 'ials', 'bayes', 'popular', 'item-mean'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

type Totals = ReturnType<typeof itemTotals>;

/** The most rated first. */
export function popularScorer({ counts }: Totals): Scorer {
  const taste: Taste = { score: (item) => (item < 0 ? 0 : counts[item]) };
  return { hasStars: false, factors: {}, tasteOf: () => taste };
}

function itemMeanScorer({ scale }: RatingData, { counts, sums }: Totals): Scorer {
  const mean = (item: number): number =>
    item < 0 || counts[item] === 0 ? scale.mean : sums[item] / counts[item];
  const taste: Taste = { score: mean, stars: mean };
  return { hasStars: true, factors: {}, tasteOf: () => taste };
}

export function openScorer(algorithm: Algorithm, data: RatingData, parts: Parts, totals: Totals): Scorer {
  const stars = (): Scorer =>
    new StarScorer(data, parts.stars as Part, totals.counts, itemMeanScorer(data, totals));
  const ranking = (): Scorer => new RankingScorer(data, parts.ranking as Part);
  switch (algorithm) {
    case 'blend':
      return blendScorer(data, parts.ranking as Part, ranking(), parts.stars && stars());
    case 'als':
    case 'als-wr':
    case 'bayes':
      return stars();
    case 'ials':
      return ranking();
    case 'popular':
      return popularScorer(totals);
    case 'item-mean':
      return itemMeanScorer(data, totals);
    default:
      throw new InputError(
        `The model uses the algorithm ${quote(algorithm)}, which this graphrec lacks. Upgrade graphrec.`,
      );
  }
}
