// Which engine runs, and how Spark is reached.
import { checkChoice, checkWholeNumber, quote, UsageError } from '../../errors.js';

export const ENGINES = ['threads', 'spark'] as const;

export interface SparkSettings {
  /** Passed to `spark-submit`, each as `--conf`. */
  conf?: Record<string, string>;
  /** By default as many as keep each task within a gigabyte, and at least one for each core. */
  partitions?: number;
  /** A folder for checkpoints that every executor can reach. */
  scratch?: string;
  /** Supersteps between checkpoints: 10 by default. */
  checkpointEvery?: number;
  /** The Node that executors run: `node` on their path by default. */
  executorNode?: string;
  /** Send a Node binary with the job: this process's own, or the one at a path. */
  shipNode?: boolean | string;
  /** Receives Spark's own log, a line at a time. */
  onLog?: (line: string) => void;
}

export interface EngineOptions {
  /** `threads` by default. */
  engine?: (typeof ENGINES)[number];
  /** Spark's master URL, such as `yarn` or `spark://host:7077`. By default that of Spark's own settings. */
  master?: string;
  spark?: SparkSettings;
}

/** Checks the options, and says whether they ask for Spark. */
export function wantsSpark({ engine, master, spark }: EngineOptions): boolean {
  checkChoice('engine', engine, ENGINES);
  if (engine !== 'spark') {
    if (master === undefined && spark === undefined) return false;
    throw new UsageError("master and spark are settings of Spark. Add engine: 'spark' to run there.");
  }
  checkWholeNumber('partitions', spark?.partitions, 1);
  if (spark?.shipNode && spark.executorNode !== undefined) {
    throw new UsageError('--ship-node and --executor-node both say which Node to run; use one.');
  }
  const badKey = Object.keys(spark?.conf ?? {}).find((key) => !/^spark\.[^\s=]+$/.test(key));
  if (badKey !== undefined) {
    throw new UsageError(`${quote(badKey)} is no setting of Spark. Hadoop's are written spark.hadoop.NAME.`);
  }
  return true;
}
