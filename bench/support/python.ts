// Python peers, installed on first use into an ignored folder.
import { execFileSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { scratchPath } from './inputs.js';
import { ROOT } from './measure.js';

/** Runs a script of `bench/peers` with one pinned package, and gives what it prints. */
export function runPython(requirement: string, script: string, args: string[]): string {
  const folder = scratchPath(`python-${requirement.replace('==', '-')}`);
  if (!existsSync(folder)) {
    console.error(`Installing ${requirement}…`);
    execFileSync('python3', [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--upgrade',
      '--target',
      `${folder}.part`,
      requirement,
    ]);
    renameSync(`${folder}.part`, folder);
  }
  const path = fileURLToPath(new URL(`bench/peers/${script}`, ROOT));
  return execFileSync('python3', [path, ...args], {
    encoding: 'utf8',
    env: { ...process.env, PYTHONPATH: folder },
  });
}
