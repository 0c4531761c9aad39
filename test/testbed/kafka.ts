import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Broker, type BrokerSettings } from './broker.ts';
import { cached } from './cache.ts';
import { kafkaJars } from './parts.ts';
import { freePort } from './process.ts';

export interface KafkaOptions {
  /** The address that brokers listen on and advertise. Default 127.0.0.1. */
  readonly host?: string;
  /** Default 1. */
  readonly brokers?: number;
  /** Of the listener named CLIENT. Brokers talk to each other in plain text. */
  readonly securityProtocol?: 'PLAINTEXT' | 'SSL' | 'SASL_PLAINTEXT' | 'SASL_SSL';
  /** More listeners on every broker: the security protocol by listener name. */
  readonly listeners?: Readonly<Record<string, NonNullable<KafkaOptions['securityProtocol']>>>;
  /** Server properties, over the defaults. */
  readonly properties?: BrokerSettings['properties'];
  /** More arguments to `kafka-storage format`, such as `--add-scram`. */
  readonly formatArguments?: readonly string[];
  /** In place of the defaults, which favour a quick start over throughput. */
  readonly jvmOptions?: readonly string[];
}

export interface Kafka {
  readonly bootstrapServers: string;
  /** By name, the bootstrap servers of each of the further listeners. */
  readonly listeners: Readonly<Record<string, string>>;
  /** For `java -cp`: the broker, its command-line tools, the Java clients and Kafka Streams. */
  readonly classpath: string;
  readonly brokers: readonly Broker[];
  stop(): Promise<void>;
}

export const QUICK_JVM: readonly string[] = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];

/** Small internal topics and no waiting for more group members keep tests quick. */
function defaults(brokers: number): BrokerSettings['properties'] {
  const replicas = Math.min(brokers, 3);
  const inSync = Math.max(replicas - 1, 1);
  return {
    'process.roles': 'broker,controller',
    'controller.listener.names': 'CONTROLLER',
    'inter.broker.listener.name': 'INTERNAL',
    'auto.create.topics.enable': false,
    'default.replication.factor': replicas,
    'min.insync.replicas': inSync,
    'offsets.topic.num.partitions': 2,
    'offsets.topic.replication.factor': replicas,
    'transaction.state.log.num.partitions': 2,
    'transaction.state.log.replication.factor': replicas,
    'transaction.state.log.min.isr': inSync,
    'transaction.abort.timed.out.transaction.cleanup.interval.ms': 1000,
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 1000,
    'log.cleaner.dedupe.buffer.size': 8 << 20,
  };
}

/** A broker starts in two thirds of the time from an archive of its classes. A JVM that it does not fit ignores it. */
async function quickBrokerJvm(): Promise<string[]> {
  const folder = await cached('kafka-classes', [await kafkaJars(), ...QUICK_JVM], async (draft) => {
    const kafka = await startKafka({ jvmOptions: [...QUICK_JVM, `-XX:ArchiveClassesAtExit=${draft}/classes.jsa`] });
    await kafka.brokers[0]!.kill('SIGTERM');
    await kafka.stop();
  });
  return [...QUICK_JVM, `-XX:SharedArchiveFile=${folder}/classes.jsa`];
}

export async function startKafka(options: KafkaOptions = {}): Promise<Kafka> {
  const { host = '127.0.0.1', brokers: count = 1, securityProtocol = 'PLAINTEXT' } = options;
  const jvmOptions = options.jvmOptions ?? (await quickBrokerJvm());
  const classpath = join(await kafkaJars(), '*');
  const endpoint = async (): Promise<string> => `${host}:${await freePort(host)}`;
  const further = Object.entries(options.listeners ?? {});
  const nodes = await Promise.all(
    Array.from({ length: count }, async (_, index) => ({
      id: index + 1,
      client: await endpoint(),
      internal: await endpoint(),
      controller: await endpoint(),
      more: await Promise.all(further.map(endpoint)),
    })),
  );

  const folder = mkdtempSync(join(tmpdir(), 'millrace-kafka-'));
  const brokers = nodes.map(({ id, client, internal, controller, more }) => {
    const properties = {
      ...defaults(count),
      'controller.quorum.voters': nodes.map((node) => `${node.id}@${node.controller}`).join(','),
      listeners: [
        `CLIENT://${client},INTERNAL://${internal},CONTROLLER://${controller}`,
        ...further.map(([name], index) => `${name}://${more[index]}`),
      ].join(','),
      'listener.security.protocol.map': [
        `CLIENT:${securityProtocol},INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT`,
        ...further.map((listener) => listener.join(':')),
      ].join(','),
      ...options.properties,
    };
    return new Broker({ id, address: client, folder: join(folder, String(id)), classpath, jvmOptions, properties });
  });
  const stop = async (): Promise<void> => {
    await Promise.all(brokers.map((broker) => broker.kill()));
    rmSync(folder, { recursive: true, force: true });
  };

  const format = [`--cluster-id=${randomBytes(16).toString('base64url')}`, ...(options.formatArguments ?? [])];
  try {
    await Promise.all(brokers.map((broker) => broker.format(format)));
    await Promise.all(brokers.map((broker) => broker.start()));
  } catch (error) {
    await stop();
    throw error;
  }
  const listeners = Object.fromEntries(
    further.map(([name], index) => [name, nodes.map(({ more }) => more[index]).join(',')]),
  );
  return { bootstrapServers: brokers.map((broker) => broker.address).join(','), listeners, classpath, brokers, stop };
}
