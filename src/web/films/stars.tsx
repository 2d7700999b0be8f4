import type { JSX } from 'preact';
import type { RatingFacts } from '../../server/queries/ratings.js';

const STARS = [1, 2, 3, 4, 5];

/** A person's ratings, in stars out of five whatever the model's scale. */
export interface Rater {
  stars: ReadonlyMap<string, number>;
  /** 0 takes the rating back. */
  rate: (item: string, stars: number) => void;
  isYesOrNo: boolean;
}

export function ratingOf(stars: number, { scale, feedback }: RatingFacts): number {
  if (feedback === 'counts') return scale.mean;
  const floor = Math.min(0, scale.min);
  return floor + (stars / STARS.length) * (scale.max - floor);
}

export function Stars({
  item,
  title,
  rater: { stars, rate, isYesOrNo },
}: {
  item: string;
  title: string;
  rater: Rater;
}): JSX.Element {
  const given = stars.get(item) ?? 0;
  return (
    <div class="stars" role="group" aria-label={`Rate ${title}`}>
      {(isYesOrNo ? STARS.slice(-1) : STARS).map((count) => (
        <button
          key={count}
          class={count <= given ? 'lit' : ''}
          aria-label={isYesOrNo ? 'Like' : `${count} of 5`}
          aria-pressed={count === given}
          onClick={() => rate(item, count === given ? 0 : count)}
        >
          ★
        </button>
      ))}
    </div>
  );
}
