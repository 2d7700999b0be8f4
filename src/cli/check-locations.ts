import type { Command } from 'commander';
import { checkLocal, isS3Path } from '../store/locations.js';

/** Their files are read back and rewritten as the command goes. */
const LOCAL_FLAGS = ['checkpoint', 'save', 'cache'];
const OUTPUT_FLAGS = ['output', 'plot'];

/** Fails now, and not after the work, if a path is in a store that cannot serve it. */
export async function checkLocations(command: Command): Promise<void> {
  const flags = command.opts<Record<string, string | undefined>>();
  for (const flag of LOCAL_FLAGS) checkLocal(`--${flag}`, flags[flag] ?? '');
  if (command.name() === 'run') checkLocal('A program', command.args[0]);

  // Spark reaches S3 with credentials of its own.
  if (flags.engine === 'spark') return;
  for (const path of OUTPUT_FLAGS.map((flag) => flags[flag] ?? '').filter(isS3Path)) {
    await (await import('../io/s3/write.js')).checkBucketReachable(path);
  }
}
