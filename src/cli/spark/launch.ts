// Starts a job from the command line, and is the other end of one in cluster deploy mode.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { deserialize, serialize } from 'node:v8';
import { adoptDriver, stopSpark, withSpark } from '../../engines/spark/applications.js';
import { type JobReport, submitToCluster } from '../../engines/spark/cluster-mode.js';
import { Driver } from '../../engines/spark/driver.js';
import { toProblem } from '../../engines/spark/failures.js';
import { wantsSpark } from '../../engines/spark/options.js';
import { isLocalPath } from '../../engines/spark/paths.js';
import { writeThroughDriver } from '../../engines/spark/write.js';
import { messageOf, UsageError } from '../../errors.js';
import { noteWriter } from '../terminal.js';
import { carryOut } from './commands.js';
import { type Job, outputFor, sparkOptionsFrom } from './job.js';

interface ClusterJob {
  job: Job;
  reportPath: string;
}

function checkForCluster({ inputs, flags, command }: Job): string {
  const { output, papers, vertices, items, users } = flags as Record<string, string | undefined>;
  const local = [...inputs, output, papers, vertices, items, users].find(
    (path) => path !== undefined && isLocalPath(path),
  );
  if (output === undefined || local !== undefined) {
    const problem = local === undefined ? 'it needs --output' : `it cannot reach ${local}`;
    throw new UsageError(
      `In cluster deploy mode the job runs away from this machine, so ${problem}. Name files on HDFS or S3.`,
    );
  }
  if (command !== 'train') outputFor(flags, undefined as never);
  return output;
}

export async function launch(job: Job): Promise<void> {
  const { flags } = job;
  const options = sparkOptionsFrom(flags, noteWriter(flags));
  wantsSpark(options);
  if (flags.checkpoint !== undefined || flags.resume) {
    throw new UsageError(
      'Spark keeps checkpoints of its own, in --scratch. Leave out --checkpoint and --resume.',
    );
  }
  if ((flags.deployMode ?? flags.conf?.['spark.submit.deployMode']) === 'cluster') {
    const reportPath = `${checkForCluster(job).replace(/\/$/, '')}.${randomBytes(6).toString('hex')}.failure.json`;
    return submitToCluster(options, serialize({ job, reportPath } satisfies ClusterJob), reportPath);
  }
  try {
    await carryOut(job, options.onNote);
  } finally {
    await stopSpark();
  }
}

/** `channel` is the descriptor of a socket to the driver that started this process. Returns the exit status. */
export async function coordinate(channel: number, jobFile: string): Promise<number> {
  const { job, reportPath } = deserialize(readFileSync(jobFile)) as ClusterJob;
  adoptDriver(new Driver(new Socket({ fd: channel })));
  const notes: string[] = [];
  const onNote = (note: string): void => {
    console.error(note);
    if (!job.flags.quiet) notes.push(note);
  };
  try {
    await carryOut(job, onNote);
    return 0;
  } catch (thrown) {
    console.error(`error: ${messageOf(thrown)}`);
    const report: JobReport = { notes, problem: toProblem(thrown) };
    await withSpark(sparkOptionsFrom(job.flags, onNote), (spark) =>
      writeThroughDriver(spark, reportPath, [JSON.stringify(report)]),
    );
    return 1;
  } finally {
    await stopSpark();
  }
}
