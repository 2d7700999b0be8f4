import type { Command } from 'commander';
import { UsageError } from '../../errors.js';
import { listInputs } from '../../io/inputs.js';
import { saveModel } from '../../ratings/load.js';
import type { Model } from '../../ratings/model/types.js';
import { addRunningFlags } from '../flags.js';
import { trainedModel } from '../load-ratings.js';
import { checkWritable, cleaningUpOnSignals } from '../output.js';
import { addRatingFlags, addTrainingFlags, type RatingFlags, RATINGS_HELP } from '../rating-flags.js';
import { noteWriter } from '../terminal.js';

export async function saveAndSay(
  model: Model,
  path: string,
  flags: Pick<RatingFlags, 'quiet'>,
): Promise<void> {
  await cleaningUpOnSignals(() => saveModel(model, path));
  const settings = Object.entries(model.settings).map(([name, value]) => `, ${name} ${value}`);
  noteWriter(flags)(`Saved ${path}: ${model.algorithm}${settings.join('')}.`);
}

async function train(paths: string[], flags: RatingFlags & { output: string }): Promise<void> {
  if (flags.output === '-') throw new UsageError('A model is written to a file. Name one with --output.');
  checkWritable(flags.output);
  await saveAndSay(await trainedModel(await listInputs(paths), flags), flags.output, flags);
}

export function declare(command: Command): void {
  command
    .argument('[ratings...]', RATINGS_HELP)
    .requiredOption('-o, --output <model>', 'the model file to write');
  addRunningFlags(addRatingFlags(addTrainingFlags(command))).action(train);
}
