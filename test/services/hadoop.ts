// Real HDFS and YARN: Hadoop's miniclusters.
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Daemon, LOOPBACK, QUICK_START } from './daemon.js';
import { installJars } from './maven.js';
import { confArguments, type Spark } from './spark.js';

const HADOOP_VERSION = '3.4.2';
const LAUNCHER = fileURLToPath(new URL('MiniHadoop.java', import.meta.url));
const JARS = [
  `org.apache.hadoop:hadoop-client-minicluster:${HADOOP_VERSION}`,
  `org.apache.hadoop:hadoop-client-api:${HADOOP_VERSION}`,
  `org.apache.hadoop:hadoop-client-runtime:${HADOOP_VERSION}`,
  'org.slf4j:slf4j-api:1.7.36',
  'org.slf4j:slf4j-simple:1.7.36',
  'org.slf4j:log4j-over-slf4j:1.7.36',
  'commons-logging:commons-logging:1.3.0',
  'junit:junit:4.13.2',
  'org.bouncycastle:bcprov-jdk18on:1.78.1',
  'org.bouncycastle:bcpkix-jdk18on:1.78.1',
  'org.bouncycastle:bcutil-jdk18on:1.78.1',
  'javax.xml.bind:jaxb-api:2.2.11',
  'javax.activation:activation:1.1.1',
];

export interface Hdfs {
  url: string;
  /** Copies a file or a folder, making parents. As with `cp`, a target that is a folder gets it inside. */
  put(localPath: string, remotePath: string): Promise<void>;
  get(remotePath: string, localPath: string): Promise<void>;
  stop(): Promise<void>;
}

export interface Yarn {
  /** What `spark-submit --master yarn` needs in its environment. */
  env: Record<string, string>;
  /** And its `--conf` arguments. */
  args: string[];
  stop(): Promise<void>;
}

async function launch(service: 'hdfs' | 'yarn'): Promise<Daemon> {
  const artifacts = JARS.map((id) => ({ id, without: ['*'] }));
  const classPath = await installJars(`hadoop-${HADOOP_VERSION}`, artifacts);
  const options = [
    '-Xmx1g',
    QUICK_START,
    '-Djava.io.tmpdir=.',
    '-Djava.net.preferIPv4Stack=true',
    '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
    // For Guice, which YARN's web pages use.
    '--add-opens=java.base/java.lang=ALL-UNNAMED',
  ];
  const command = ['java', ...options, '-cp', classPath, LAUNCHER, service];
  return new Daemon(service.toUpperCase(), command, { ...process.env, SPARK_LOCAL_IP: LOOPBACK });
}

export async function startHdfs(): Promise<Hdfs> {
  const daemon = await launch('hdfs');
  const [, url] = await daemon.waitFor(/HDFS is at (\S+)\n/);

  let copyCount = 0;
  async function copy(action: 'put' | 'get', source: string, target: string): Promise<void> {
    const number = ++copyCount;
    daemon.sendLine([number, action, source, target].join('\t'));
    const [, outcome] = await daemon.waitFor(new RegExp(`Copy ${number}: (.*)\n`));
    if (outcome !== 'done') throw new Error(`HDFS cannot ${action} ${source}: ${outcome}`);
  }
  return {
    url,
    put: (localPath, remotePath) => copy('put', resolve(localPath), remotePath),
    get: (remotePath, localPath) => copy('get', remotePath, resolve(localPath)),
    stop: () => daemon.stop(),
  };
}

/** One node manager. A job's files are staged on `hdfs`, as on a real cluster. */
export async function startYarn(spark: Spark, hdfs: Hdfs): Promise<Yarn> {
  const daemon = await launch('yarn');
  const [, settingsFolder] = await daemon.waitFor(/YARN's settings are in (.+)\n/);
  const args = confArguments({
    'spark.yarn.stagingDir': `${hdfs.url}/staging`,
    // Saves packing and uploading all of Spark for each job.
    'spark.yarn.jars': `local:${join(spark.home, 'jars/*')}`,
    'spark.yarn.maxAppAttempts': '1',
    'spark.executor.instances': '2',
    'spark.driver.defaultJavaOptions': QUICK_START,
    'spark.executor.defaultJavaOptions': QUICK_START,
    'spark.yarn.am.extraJavaOptions': QUICK_START,
  });
  return { env: { ...spark.env, HADOOP_CONF_DIR: settingsFolder }, args, stop: () => daemon.stop() };
}
