// A command as plain data, which this process or a driver on the cluster can carry out.
import type { SparkUse } from '../../engines/spark/applications.js';
import { isLocalPath, plainPath } from '../../engines/spark/paths.js';
import type { Spark } from '../../engines/spark/spark.js';
import { isFolderPath, writeThroughDriver } from '../../engines/spark/write.js';
import { UsageError } from '../../errors.js';
import { GRAPH_FORMATS } from '../../io/output/graph-formats.js';
import type { ProgramAddress } from '../../pregel/address.js';
import type { NoteListener } from '../../wording.js';
import type { EngineFlags } from '../engine-flags.js';
import type { CheckpointFlags, CommonFlags } from '../flags.js';
import type { GraphFlags } from '../load-graph.js';
import type { ProgramFlags } from '../named-programs.js';
import { type FileWriter, Output } from '../output.js';
import type { RatingFlags } from '../rating-flags.js';
import type { TreeFlags } from '../show-tree.js';
import type { SparkPageRankOptions } from '../../algorithms/pagerank-spark.js';
import { PART_FORMATS } from './vertex-output.js';

export type SparkFlags = CommonFlags & EngineFlags & CheckpointFlags & { verbose?: boolean };
export type PageRankFlags = Pick<
  SparkPageRankOptions,
  'damping' | 'tolerance' | 'iterations' | 'maxIterations' | 'scale' | 'from' | 'prior'
>;

export type Job = { inputs: string[]; flags: SparkFlags } & (
  | { command: 'pagerank'; flags: GraphFlags & PageRankFlags }
  | { command: 'tree'; flags: GraphFlags & TreeFlags }
  | { command: 'run'; flags: GraphFlags & ProgramFlags; program: string | ProgramAddress }
  | { command: 'train'; flags: RatingFlags & { output: string } }
);

export type JobOf<Command> = Extract<Job, { command: Command }>;

/** What a job works with. */
export interface JobContext {
  spark: Spark;
  options: SparkUse & { onNote: NoteListener };
}

export function sparkOptionsFrom(flags: SparkFlags, onNote: NoteListener): JobContext['options'] {
  const { master, output, conf, partitions, scratch, checkpointEvery, executorNode, shipNode } = flags;
  const onLog = flags.verbose ? (line: string) => console.error(line) : undefined;
  const spark = { conf, partitions, scratch, checkpointEvery, executorNode, shipNode, onLog };
  return { engine: 'spark', master, spark, output, onNote };
}

/** Whether this process cannot write there as it does on threads. */
export function needsSpark(path: string | undefined): path is string {
  return path !== undefined && (isFolderPath(path) || !isLocalPath(path));
}

export function writerFor(path: string | undefined, spark: () => Spark): FileWriter | undefined {
  return needsSpark(path) ? (target, pieces) => writeThroughDriver(spark(), target, pieces) : undefined;
}

/** Fails, before Spark has started, on an output that cannot be written. */
export function outputFor(flags: SparkFlags, spark: () => Spark): Output {
  const path = needsSpark(flags.output) ? flags.output : flags.output && plainPath(flags.output);
  const output = new Output({ ...flags, output: path }, { hasGraph: true, writer: writerFor(path, spark) });
  const { format } = output;
  if (GRAPH_FORMATS.some((name) => name === format)) {
    throw new UsageError(
      `${format} needs all the edges in one process. On Spark, write ${PART_FORMATS.join(', ')}.`,
    );
  }
  if (isFolderPath(path) && (format === 'table' || path.endsWith('.gz/'))) {
    throw new UsageError(`A folder of parts holds plain ${PART_FORMATS.join(', ')}.`);
  }
  return output;
}
