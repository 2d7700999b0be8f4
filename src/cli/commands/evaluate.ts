import { type Command, Option } from 'commander';
import { evaluate, type EvaluateOptions } from '../../ratings/evaluation/evaluate.js';
import { METRICS } from '../../ratings/evaluation/metrics.js';
import { SPLITS } from '../../ratings/evaluation/splits.js';
import { type Algorithm, ALGORITHMS } from '../../ratings/model/scorers.js';
import { addCommonFlags, choice, numberWhere, wholeNumber } from '../flags.js';
import { ratingsFrom, reporting } from '../load-ratings.js';
import { Output } from '../output.js';
import {
  addMetricFlags,
  addRatingFlags,
  addTrainingFlags,
  type RatingFlags,
  RATINGS_HELP,
} from '../rating-flags.js';

type Flags = Omit<RatingFlags, 'algorithm'> &
  Omit<EvaluateOptions, 'test'> & { algorithm?: (Algorithm | 'all')[]; test?: string };

async function compare(paths: string[], flags: Flags): Promise<void> {
  const output = new Output(flags);
  const ratings = await ratingsFrom(paths, flags, flags.split === 'time');
  const test =
    flags.test === undefined
      ? undefined
      : await ratingsFrom([flags.test], {
          ...flags,
          items: undefined,
          users: undefined,
          feedback: flags.feedback,
        });
  const algorithms = flags.algorithm?.flatMap((name) => (name === 'all' ? ALGORITHMS : name));
  const rows = await evaluate(ratings, { ...flags, ...reporting(flags), algorithms, test });
  await output.list({ fields: ['algorithm', ...METRICS], rows, total: rows.length });
}

export function declare(command: Command): void {
  command
    .argument('[ratings...]', RATINGS_HELP)
    .addOption(
      new Option('--test <file>', 'test on these ratings, in place of a split').conflicts([
        'split',
        'folds',
        'testShare',
      ]),
    )
    .addOption(
      choice('--split <way>', 'hold out at random (default), a share of each user, or the latest', SPLITS),
    )
    .option(
      '--test-share <share>',
      'how much to hold out (default: 0.2)',
      numberWhere((share) => share > 0 && share < 1, 'between 0 and 1'),
    )
    .option('--folds <n>', 'cross-validate with this many folds', wholeNumber(2));
  addCommonFlags(addRatingFlags(addTrainingFlags(addMetricFlags(command), 'algorithms'))).action(compare);
}
