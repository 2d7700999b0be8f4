// The peak memory of a command and of all that it starts, on Linux.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';

const SAMPLE_MILLISECONDS = 500;

export interface Watched {
  stdout: string;
  seconds: number;
  /** Of the largest process, by the name of its program. */
  peakBytes: Record<'node' | 'java' | 'python', number>;
}

function sample(token: string, peakBytes: Watched['peakBytes']): void {
  for (const pid of readdirSync('/proc').filter((name) => /^\d+$/.test(name))) {
    try {
      if (!readFileSync(`/proc/${pid}/environ`, 'utf8').includes(token)) continue;
      const status = readFileSync(`/proc/${pid}/status`, 'utf8');
      const program = /^Name:\s*(node|java|python)/.exec(status)?.[1] as keyof typeof peakBytes | undefined;
      const bytes = 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0);
      if (program) peakBytes[program] = Math.max(peakBytes[program], bytes);
    } catch {
      // It has ended, or is someone else's.
    }
  }
}

/** Descendants are known by a mark in the environment that they inherit. */
export async function watchCommand([command, ...args]: string[], env: NodeJS.ProcessEnv): Promise<Watched> {
  const token = randomUUID();
  const started = performance.now();
  const child = spawn(command, args, { env: { ...env, GRAPHREC_BENCH_RUN: token } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (chunk: Buffer) => (output[name] += chunk));
  }
  const peakBytes = { node: 0, java: 0, python: 0 };
  const timer = setInterval(() => sample(token, peakBytes), SAMPLE_MILLISECONDS);
  const [status] = (await once(child, 'close')) as [number | null];
  clearInterval(timer);
  if (status !== 0) throw new Error(`${command} ended with status ${status}:\n${output.stderr.slice(-3000)}`);
  return { stdout: output.stdout, seconds: (performance.now() - started) / 1000, peakBytes };
}
