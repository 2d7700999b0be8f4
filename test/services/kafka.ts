// A real Kafka broker, in KRaft mode. Its data outlives a restart.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Daemon, LOOPBACK, QUICK_START } from './daemon.js';
import { freePorts } from './free-ports.js';
import { runTool } from './install.js';
import { installJars } from './maven.js';

const KAFKA_VERSION = '4.1.1';
const CLUSTER_ID = 'Z3JhcGhyZWMtdGVzdHMtMQ';

export interface Broker {
  address: string;
  /** As by `kill -9`. */
  kill(): Promise<void>;
  start(): Promise<void>;
  stop(): Promise<void>;
}

export async function startKafka(): Promise<Broker> {
  const classPath = await installJars(`kafka-${KAFKA_VERSION}`, [
    { id: `org.apache.kafka:kafka_2.13:${KAFKA_VERSION}` },
    { id: 'org.slf4j:slf4j-simple:1.7.36' },
  ]);
  const folder = await mkdtemp(join(tmpdir(), 'graphrec-kafka-'));
  const [address, controller] = (await freePorts(2)).map((port) => `${LOOPBACK}:${port}`);
  const settings = {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `PLAINTEXT://${address},CONTROLLER://${controller}`,
    'advertised.listeners': `PLAINTEXT://${address}`,
    'log.dirs': join(folder, 'data'),
    'num.partitions': 3,
    'offsets.topic.num.partitions': 1,
    'offsets.topic.replication.factor': 1,
    'group.initial.rebalance.delay.ms': 0,
    // A killed broker must wait this long before it may register again.
    'broker.session.timeout.ms': 3000,
    'broker.heartbeat.interval.ms': 500,
  };
  const properties = join(folder, 'server.properties');
  await writeFile(
    properties,
    Object.entries(settings)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );
  const java = ['-Xmx512m', QUICK_START, '-cp', classPath];
  await runTool('java', [
    ...java,
    'kafka.tools.StorageTool',
    'format',
    '--cluster-id',
    CLUSTER_ID,
    '--config',
    properties,
  ]);

  let daemon: Daemon;
  const start = async (): Promise<void> => {
    daemon = new Daemon('Kafka', ['java', ...java, 'kafka.Kafka', properties]);
    await daemon.waitFor(/Kafka Server started/);
  };
  await start();
  const kill = (): Promise<void> => daemon.kill();
  return {
    address,
    start,
    kill,
    stop: () => kill().then(() => rm(folder, { recursive: true, force: true })),
  };
}
