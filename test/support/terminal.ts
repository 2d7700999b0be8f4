// A real pseudo-terminal, by way of tmux.
import { execFileSync, spawnSync } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { COMMAND, until } from './command.js';

let count = 0;

export function openTerminal(
  args: string[],
  { columns = 100, rows = 50, cwd = process.cwd(), env = {} } = {},
) {
  const server = ['-u', '-f', '/dev/null', '-L', `graphrec-${process.pid}-${count++}`];
  // CI=true would turn colours and prompts off.
  const environment = { ...process.env, CI: undefined, LC_ALL: 'C.UTF-8', ...env };
  const tmux = (...words: string[]) =>
    execFileSync('tmux', [...server, ...words], { encoding: 'utf8', env: environment, cwd });
  const script = 'trap : INT; "$@"; echo "[exit $?]"; sleep 120';
  tmux(
    'new-session',
    '-d',
    '-x',
    String(columns),
    '-y',
    String(rows),
    'sh',
    '-c',
    script,
    'sh',
    process.execPath,
    COMMAND,
    ...args,
  );
  onTestFinished(() => void spawnSync('tmux', [...server, 'kill-server']));

  const screen = () => tmux('capture-pane', '-p');
  return {
    type: (text: string) => tmux('send-keys', '-l', '--', text),
    press: (...keys: string[]) => tmux('send-keys', ...keys),
    async waitFor(pattern: RegExp) {
      await until(
        () => pattern.test(screen()),
        () => `${pattern} on:\n${screen()}`,
      );
      return screen();
    },
  };
}
