// Apache Spark from PyPI, and a standalone cluster of it.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Daemon, LOOPBACK, QUICK_START } from './daemon.js';
import { installFromPypi } from './install.js';

const WORKER_COUNT = 2;

export interface Spark {
  home: string;
  /** The path of `spark-submit`. */
  submit: string;
  version: string;
  hadoopVersion: string;
  /** Names this Spark, and keeps a driver's ports on loopback. */
  env: Record<string, string>;
}

export interface StandaloneCluster {
  master: string;
  stop(): Promise<void>;
}

export async function installSpark(version = process.env.GRAPHREC_SPARK_VERSION ?? '4.1.4'): Promise<Spark> {
  const home = join(await installFromPypi('pyspark', version), 'pyspark');
  const jars = readdirSync(join(home, 'jars')).join('\n');
  const hadoopVersion = /^hadoop-client-api-(.+)\.jar$/m.exec(jars)?.[1];
  if (hadoopVersion === undefined) throw new Error(`Spark ${version} in ${home} has no Hadoop client.`);
  const env = { SPARK_HOME: home, SPARK_LOCAL_IP: LOOPBACK };
  return { home, submit: join(home, 'bin/spark-submit'), version, hadoopVersion, env };
}

/** Settings as arguments of `spark-submit`. */
export function confArguments(settings: Record<string, string>): string[] {
  return Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
}

function startDaemon(spark: Spark, className: string, args: string[]): Daemon {
  const command = [join(spark.home, 'bin/spark-class'), `org.apache.spark.deploy.${className}`];
  const freePorts = ['--host', LOOPBACK, '--port', '0', '--webui-port', '0'];
  return new Daemon(`Spark's ${className}`, [...command, ...freePorts, ...args], {
    ...process.env,
    ...spark.env,
    // The REST server has a fixed port.
    SPARK_DAEMON_JAVA_OPTS: `-Dspark.master.rest.enabled=false ${QUICK_START}`,
  });
}

/** A master and two workers of one core each. */
export async function startStandalone(spark: Spark): Promise<StandaloneCluster> {
  const masterDaemon = startDaemon(spark, 'master.Master', []);
  const [, master] = await masterDaemon.waitFor(/Starting Spark master at (spark:\S+)\n/);

  const resources = ['--cores', '1', '--memory', '4g', '--work-dir', '.'];
  const workers = Array.from({ length: WORKER_COUNT }, () =>
    startDaemon(spark, 'worker.Worker', [...resources, master]),
  );
  const stop = async (): Promise<void> => {
    await Promise.all([...workers, masterDaemon].map((daemon) => daemon.stop()));
  };
  try {
    await Promise.all(workers.map((worker) => worker.waitFor(/Successfully registered with master/)));
  } catch (error) {
    await stop();
    throw error;
  }
  return { master, stop };
}
