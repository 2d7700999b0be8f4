// Cluster deploy mode: the driver runs on the cluster and starts graphrec there. This process only waits.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { GraphrecError } from '../../errors.js';
import type { NoteListener } from '../../wording.js';
import { fromProblem, type Problem } from './failures.js';
import { findInstallation, type Installation } from './installation.js';
import { prepareJobFiles } from './job-files.js';
import type { EngineOptions } from './options.js';
import { Submission } from './submit.js';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const HADOOP_TOOL_MILLISECONDS = 60_000;

/** What a failed job leaves for the process that submitted it, since the driver's log stays on the cluster. */
export interface JobReport {
  notes: string[];
  problem: Problem;
}

/** Runs one of the command-line tools in Spark's own copy of Hadoop. Undefined if it fails. */
function hadoopTool(
  { bin, env }: Installation,
  conf: Record<string, string>,
  tool: string,
  args: string[],
): string | undefined {
  const settings = Object.entries(conf).flatMap(([key, value]) =>
    key.startsWith('spark.hadoop.') ? [`-D${key.slice('spark.hadoop.'.length)}=${value}`] : [],
  );
  const { status, stdout } = spawnSync(
    join(bin, 'spark-class'),
    [`org.apache.hadoop.${tool}`, ...settings, ...args],
    {
      env,
      encoding: 'utf8',
      timeout: HADOOP_TOOL_MILLISECONDS,
    },
  );
  return status === 0 ? stdout : undefined;
}

/** `job` is for `spark-main.ts`, which on failure writes a `JobReport` to `reportPath`. */
export async function submitToCluster(
  options: EngineOptions & { onNote: NoteListener },
  job: Uint8Array,
  reportPath: string,
): Promise<void> {
  const { onNote } = options;
  // A second attempt would only fail in the same way.
  const conf = { 'spark.yarn.maxAppAttempts': '1', ...options.spark?.conf };
  const installation = findInstallation(conf);
  const files = await prepareJobFiles({ ...options, spark: { ...options.spark, conf } }, job);

  let application: string | undefined;
  const onLog = (line: string): void => {
    options.spark?.onLog?.(line);
    const id = /\bapplication_\d+_\d+/.exec(line)?.[0];
    if (id && !application) onNote(`Submitted as ${(application = id)}.`);
  };
  const submission = new Submission(installation, [...files.submitArguments, 'host', files.node], {
    onLog,
    onNote,
  });
  let interruption: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    interruption = signal;
    submission.terminate();
  };
  for (const signal of ENDING_SIGNALS) process.once(signal, interrupt);
  const status = await submission.ended;
  for (const signal of ENDING_SIGNALS) process.off(signal, interrupt);
  await files.remove();

  if (interruption) {
    // The end of `spark-submit` leaves the application running.
    const kill = ['application', '-kill', application ?? ''];
    const isStopped =
      application && hadoopTool(installation, {}, 'yarn.client.cli.ApplicationCLI', kill) !== undefined;
    if (application) {
      onNote(isStopped ? `Stopped ${application}.` : `Stop the job with: yarn ${kill.join(' ')}`);
    }
    process.kill(process.pid, interruption);
  }
  if (status === 0) return;

  const text = application && hadoopTool(installation, conf, 'fs.FsShell', ['-cat', reportPath]);
  if (!text) {
    const logs = application
      ? `\nThe driver's log has the cause: yarn logs -applicationId ${application}`
      : '';
    throw new GraphrecError(`spark-submit failed: ${submission.reason()}${logs}`);
  }
  hadoopTool(installation, conf, 'fs.FsShell', ['-rm', '-skipTrash', reportPath]);
  const { notes, problem } = JSON.parse(text.slice(text.indexOf('{"notes"'))) as JobReport;
  for (const note of notes) onNote(note);
  throw fromProblem(problem);
}
