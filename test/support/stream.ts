import { loadModel } from 'graphrec';
import { onTestFinished } from 'vitest';
import { startGraphrec } from './command.js';

/** Distinct pairs, as lines. */
export const ratingLines = (count: number, first = 0) =>
  Array.from({ length: count }, (_, index) => first + index).map(
    (row) => `u${row % 97},i${Math.floor(row / 97)},${1 + (row % 5)}`,
  );

export const linesOf = (model) =>
  model
    .users()
    .flatMap((user) => model.ratingsOf(user).map(({ item, rating }) => `${user},${item},${rating}`))
    .sort();

export const linesIn = async (state: string) => linesOf(await loadModel(state));

/** `reports` fills with the rows of the batches, each of which is an acknowledgement. */
export function startStream(state: string, ...flags: string[]) {
  const run = startGraphrec(['stream', '--state', state, '--format', 'jsonl', ...flags]);
  onTestFinished(() => void run.child.kill('SIGKILL'));
  const reports = [];
  let rest = '';
  run.child.stdout.on('data', (chunk) => {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop();
    reports.push(...lines.map((line) => JSON.parse(line)));
  });
  const stop = async (signal = 'SIGTERM') => {
    run.child.kill(signal);
    return (await run.ended)[0];
  };
  return { ...run, reports, stop, total: () => reports.at(-1)?.total ?? 0 };
}
