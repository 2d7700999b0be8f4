import type { RunOptions } from '../engines/options.js';
import { UsageError } from '../errors.js';
import { counted } from '../wording.js';
import type { CheckpointFlags, CommonFlags } from './flags.js';
import { noteWriter, progressWriter } from './terminal.js';

/** The library's run options, from the flags. */
export function runOptionsFrom(flags: CommonFlags & CheckpointFlags): RunOptions {
  const { threads, seed, checkpoint: path, checkpointEvery: every, resume } = flags;
  if (path === undefined && (resume || every !== undefined)) {
    throw new UsageError(`${resume ? '--resume' : '--checkpoint-every'} needs --checkpoint FILE.`);
  }
  const showProgress = progressWriter(flags);
  return {
    threads,
    seed,
    checkpoint: path === undefined ? undefined : { path, every, resume },
    onNote: noteWriter(flags),
    onProgress: ({ superstep, activeCount }) =>
      showProgress(() => `Superstep ${superstep}: ${counted(activeCount, 'vertex', 'vertices')} active`),
  };
}
