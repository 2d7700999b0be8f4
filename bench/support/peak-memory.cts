// Preloaded into a measured process: writes its peak resident memory, in bytes, to descriptor 3 at exit.
const { existsSync, readFileSync, writeSync } = process.getBuiltinModule('node:fs');

const STATUS = '/proc/self/status';

function peakKibibytes(): number {
  // On Linux `maxRSS` starts at the parent's, which would count the benchmark itself.
  if (!existsSync(STATUS)) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1]);
}

if (process.getBuiltinModule('node:worker_threads').isMainThread) {
  process.on('exit', () => writeSync(3, String(peakKibibytes() * 1024)));
}
