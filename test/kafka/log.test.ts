import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  at,
  describeLogContract,
  newTopic,
  optionsFor,
  readAll,
  readUntil,
  text,
  uniqueName,
  valuesOf,
  whenAsked,
  write,
} from '../../src/log/contract.testkit.ts';
import { KafkaLog } from '../../src/log/kafka/kafka-log.ts';
import { type Kafka, startKafka } from '../testbed/kafka.ts';
import { freePort } from '../testbed/process.ts';
import { javaTool, javaValues, openLog, startJavaProducers, withAdmin } from './log.testkit.ts';

let kafka: Kafka;
let java: ReturnType<typeof startJavaProducers>;
beforeAll(async () => {
  kafka = await startKafka({ properties: { 'log.cleaner.backoff.ms': 200 } });
  java = startJavaProducers(kafka);
});
afterAll(async () => {
  java?.stop();
  await kafka?.stop();
});

const open = (properties = {}) => openLog(kafka.bootstrapServers, properties);
const numbered = (count: number) => Array.from({ length: count }, (_, i) => `value-${i}-${'x'.repeat(i % 50)}`);

describeLogContract('the Kafka log', () => {
  const properties = { 'max.poll.interval.ms': '3000' };
  return new KafkaLog({ bootstrapServers: kafka.bootstrapServers, clientId: 'test', properties });
});

describe('reading', () => {
  it.each(['gzip', 'snappy', 'lz4', 'zstd'])('reads %s from the Java producer', async (codec) => {
    const log = open();
    const p = await newTopic(log);
    const values = numbered(40_000);
    await java.run(
      `p open compression.type=${codec} batch.size=200000 linger.ms=1000`,
      `p send ${p.topic} ${values.map((value) => `k=${value}`).join(' ')}`,
    );
    expect(await valuesOf(log, p)).toEqual(values);
  });

  it('leaks nothing from interleaved aborted transactions, wherever a fetch starts and ends', async () => {
    const p = await newTopic(open());
    const producers = ['a', 'b', 'c'];
    await java.run(...producers.flatMap((name) => [`${name} open transactional.id=${uniqueName()}`, `${name} begin`]));
    const sent: { value: string; committed?: boolean; name: string }[] = [];
    const end = async (name: string, committed: boolean) => {
      await java.run(`${name} ${committed ? 'commit' : 'abort'}`, `${name} begin`);
      for (const record of sent) if (record.name === name) record.committed ??= committed;
    };
    for (let step = 0; step < 60; step++) {
      const name = producers[(step + (step >> 2)) % 3];
      sent.push({ name, value: `v${step}` });
      // The key is that of an abort marker.
      await java.run(`${name} send ${p.topic} \0\0\0\0=v${step}`);
      if (step % 5 < 2) await end(name, step % 3 === 0);
    }
    for (const name of producers) await end(name, name === 'b');

    const all = await readAll(open(), p);
    expect(all.map(({ value }) => value)).toEqual(sent.filter(({ committed }) => committed).map(({ value }) => value));
    expect(all.length).toBeGreaterThan(10);
    expect(all.length).toBeLessThan(50);
    const sipping = open({ 'max.partition.fetch.bytes': '250' });
    for (let from = 0; from < 80; from += 7) {
      expect(await readAll(sipping, p, from)).toEqual(all.filter(({ offset }) => offset >= from));
    }
  });

  it('holds back what follows an open transaction', async () => {
    const log = open();
    const p = await newTopic(log);
    await java.run(`p open transactional.id=${uniqueName()}`, 'p begin', `p send ${p.topic} k=open`);
    await log.append(p, [text('k', 'after')]);
    const reader = log.reader();
    reader.assign(p, 0);
    expect(await log.offsets([p, p])).toEqual(Array(2).fill({ start: 0, end: 2 }));
    expect(await reader.poll(300)).toEqual([]);
    await java.run('p commit');
    expect((await readUntil(reader, 3)).map(({ value }) => value)).toEqual(['open', 'after']);
  });

  it('reaches the end of a compacted topic that is full of gaps and markers', async () => {
    const log = open();
    const config = {
      'cleanup.policy': 'compact',
      'segment.ms': '100',
      'min.cleanable.dirty.ratio': '0',
      'delete.retention.ms': '0',
    };
    const p = await newTopic(log, 1, config);
    const member = log.member(optionsFor(p.topic));
    await member.rebalance();
    await java.run(`p open transactional.id=${uniqueName()}`, 'p begin', `p send ${p.topic} ghost=aborted`, 'p abort');
    for (let round = 0; round < 10; round++) {
      for (let i = 0; i < 20; i++) write(member, p, i === 7 ? `once${round}` : `k${i % 3}`, `${round}.${i}`);
      await member.commit([at(p, round)]);
    }
    const rollAndCount = async () => {
      await log.append(p, [text('roll', 'last')]);
      return (await readAll(log, p)).length;
    };
    await expect.poll(rollAndCount, { interval: 300, timeout: 60_000 }).toBeLessThan(20);
    const rows = await readAll(open({ 'max.partition.fetch.bytes': '1' }), p);
    expect(Object.fromEntries(rows.map(({ key, value }) => [key, value]))).toEqual({
      ...Object.fromEntries(Array.from({ length: 10 }, (_, round) => [`once${round}`, `${round}.7`])),
      k0: '9.18',
      k1: '9.19',
      k2: '9.17',
      roll: 'last',
    });
  });

  it('serves every partition in turn when a fetch holds only one batch', async () => {
    const log = open({ 'fetch.max.bytes': '1' });
    const { topic } = await newTopic(log, 3);
    const partitions = [0, 1, 2].map((partition) => ({ topic, partition }));
    for (const p of [...partitions, ...partitions, ...partitions]) await log.append(p, [text('k', 'v')]);
    const reader = log.reader();
    for (const p of partitions) reader.assign(p, 0);
    const served = [];
    while (served.length < 9) served.push(...(await reader.poll(1000)).map(({ partition }) => partition));
    expect(served).toEqual([0, 1, 2, 0, 1, 2, 0, 1, 2]);
  });

  it('reads many partitions whose batches outgrow their share of a fetch', async () => {
    const log = open({ 'fetch.max.bytes': '1000000' });
    const { topic } = await newTopic(log, 20);
    const sizes = [10, 600_000, 10, 200_000, 900_000];
    const read: number[][] = [];
    const reader = log.reader();
    for (let partition = 0; partition < 20; partition++) {
      for (const size of sizes) await log.append({ topic, partition }, [text('k', 'v'.repeat(size))]);
      read.push([]);
    }
    for (const partition of read.keys()) reader.assign({ topic, partition }, 0);
    while (read.flat().length < 20 * sizes.length) {
      for (const { partition, records } of await reader.poll(1000)) {
        while (records.next()) read[partition].push(records.valueEnd - records.valueStart);
      }
    }
    expect(read).toEqual(read.map(() => sizes));
  });

  it('leaves the records of a poll alone while it fetches ahead', async () => {
    const log = open({ 'max.partition.fetch.bytes': '300000' });
    const p = await newTopic(log, 1, { 'max.message.bytes': '100000' });
    const values = numbered(60_000);
    await log.append(
      p,
      values.map((value) => text('k', value)),
    );
    const reader = log.reader();
    reader.assign(p, 0);
    const read = [];
    while (read.length < values.length) {
      for (const { records: r } of await reader.poll(1000)) {
        await sleep(50);
        while (r.next()) read.push(r.buffer.toString('latin1', r.valueStart, r.valueEnd));
      }
    }
    expect(read).toEqual(values);
  });

  it('reads a new partition while a long poll waits on another', async () => {
    const log = open();
    const [idle, full] = [await newTopic(log), await newTopic(log)];
    await log.append(full, [text('k', 'a')]);
    const reader = log.reader();
    reader.assign(idle, 0);
    expect(await reader.poll(200)).toEqual([]);
    reader.assign(full, 0);
    expect(await reader.poll(30_000)).toMatchObject([full]);
    await log.append(idle, [text('k', 'b')]);
    expect(await reader.poll(30_000)).toMatchObject([idle]);
  });

  it('fails when the records to read have aged out', async () => {
    const log = open();
    const p = await newTopic(log);
    await log.append(p, [text('k', 'a'), text('k', 'b'), text('k', 'c')]);
    await withAdmin(kafka, async (admin) => {
      await admin.fetchTopicOffsets(p.topic);
      await admin.deleteTopicRecords({ topic: p.topic, partitions: [{ partition: 0, offset: '2' }] });
    });
    await expect(readAll(log, p, 1)).rejects.toMatchObject({ name: 'Fatal', reason: 'OffsetsAgedOut' });
    expect(await valuesOf(log, p)).toEqual(['c']);
  });
});

describe('topics', () => {
  it('fails a reader and a writer when their topic is deleted', async () => {
    const log = open();
    const p = await newTopic(log);
    const [reader, member] = [log.reader(), log.member(optionsFor(p.topic))];
    reader.assign(p, 0);
    await Promise.all([reader.poll(100), member.rebalance()]);
    await withAdmin(kafka, (admin) => admin.deleteTopics({ topics: [p.topic] }));
    const missing = { name: 'Fatal', reason: 'TopicMissing', message: `Topic ${p.topic} does not exist.` };
    await expect(reader.poll(30_000)).rejects.toMatchObject(missing);
    write(member, p, 'k', 'v');
    await expect(member.commit([at(p, 1)])).rejects.toMatchObject(missing);
  });

  it('fails a reader whose topic is deleted and at once made again', async () => {
    const log = open();
    const p = await newTopic(log);
    await log.append(p, [text('k', 'a')]);
    const reader = log.reader();
    reader.assign(p, 0);
    await sleep(1500);
    await withAdmin(kafka, async (admin) => {
      await admin.deleteTopics({ topics: [p.topic] });
      await admin.createTopics({ topics: [{ topic: p.topic, numPartitions: 1 }], waitForLeaders: false });
    });
    await open().append(p, [text('k', 'x'), text('k', 'y')]);
    await expect(readUntil(reader, 2)).rejects.toMatchObject({ name: 'Fatal', reason: 'TopicMissing' });
  });

  it('sees partitions that were added', async () => {
    const log = open();
    const { topic } = await newTopic(log);
    await withAdmin(kafka, (admin) => admin.createPartitions({ topicPartitions: [{ topic, count: 2 }] }));
    await expect.poll(() => log.partitionCount(topic), { timeout: 10_000 }).toBe(2);
    expect(await log.offsets([{ topic, partition: 1 }])).toEqual([{ start: 0, end: 0 }]);
  });

  it('layers settings, and keeps the others when it enforces one', async () => {
    const log = open({ 'topic.retention.ms': '50000', 'topic.cleanup.policy': 'delete' });
    const spec = { name: uniqueName(), partitions: 1, config: { 'cleanup.policy': 'compact' } };
    await Promise.all([log.ensureTopics([spec]), open({ 'topic.retention.ms': '50000' }).ensureTopics([spec])]);
    await log.ensureTopics([{ ...spec, enforced: { 'segment.ms': '60000' } }]);
    const { resources } = await withAdmin(kafka, (admin) =>
      admin.describeConfigs({ resources: [{ type: 2, name: spec.name }], includeSynonyms: false }),
    );
    const config = Object.fromEntries(resources[0].configEntries.map((entry) => [entry.configName, entry.configValue]));
    expect(config).toMatchObject({ 'retention.ms': '50000', 'cleanup.policy': 'compact', 'segment.ms': '60000' });
  });

  it.each([
    [{}, { 'retention.ms': 'soon' }, /retention.ms=soon \(INVALID_CONFIG\)/],
    [{ 'replication.factor': '3' }, {}, /INVALID_REPLICATION_FACTOR/],
  ])('names what is wrong with a topic that cannot be created', async (properties, config, message) => {
    const refused = { name: 'Fatal', reason: 'KafkaRefused', message: expect.stringMatching(message) };
    await expect(newTopic(open(properties), 1, config)).rejects.toMatchObject(refused);
  });
});

describe('writing', () => {
  it('writes codecs that the Java consumer reads', async () => {
    const p = await newTopic(open());
    const codecs = ['none', 'gzip', 'snappy', 'lz4'];
    const values = numbered(10_000);
    for (const codec of codecs) {
      const member = open({ 'compression.type': codec }).member(optionsFor(p.topic));
      await member.rebalance();
      for (const value of values) write(member, p, 'k', value);
      await member.commit([at(p, 1)]);
    }
    const expected = codecs.flatMap(() => values);
    expect(await javaValues(kafka, p.topic, expected.length)).toEqual(expected);
    expect(await valuesOf(open(), p)).toEqual(expected);
  });

  it('commits nothing when the limit of a topic was lowered under it, and then refuses only the record', async () => {
    const log = open();
    const p = await newTopic(log);
    const options = optionsFor(p.topic);
    const member = log.member(options);
    await member.rebalance();
    await log.ensureTopics([{ name: p.topic, partitions: 1, config: {}, enforced: { 'max.message.bytes': '500' } }]);
    write(member, p, 'k', 'x'.repeat(600));
    await expect(member.commit([at(p, 1)])).rejects.toThrow(/larger than the topic's max.message.bytes/);
    await expect(member.commit([at(p, 2)])).rejects.toMatchObject({ name: 'Outage' });
    await member.close();
    const next = log.member(options);
    await next.rebalance();
    expect(await next.committed([p])).toEqual([undefined]);
    expect(() => write(next, p, 'k', 'x'.repeat(600))).toThrow(/max.message.bytes is 500/);
  });

  it('names the cause when a broker rejects a record', async () => {
    const log = open();
    const p = await newTopic(log, 1, { 'cleanup.policy': 'compact' });
    await expect(log.append(p, [text(null, 'v')])).rejects.toThrow(/write to topic .*INVALID_RECORD.*without key/);
  });
});

describe('groups', () => {
  it("shows owners and lag in Kafka's own tool", async () => {
    const log = open();
    const p = await newTopic(log);
    const options = optionsFor(p.topic);
    await log.append(p, [text('k', 'a'), text('k', 'b'), text('k', 'c')]);
    const member = log.member(options);
    await member.rebalance();
    await member.commit([at(p, 1)]);
    const table = await javaTool(kafka, 'consumer.group.ConsumerGroupCommand', '--describe', '--group', options.group);
    expect(table).toMatch(new RegExp(`${p.topic} +0 +1 +3 +2 +test-`));
  });

  it('aborts the transaction that a dead replica left open, and no other', async () => {
    const log = open();
    const [p, other] = [await newTopic(log), await newTopic(log)];
    const options = optionsFor(p.topic);
    await java.run(
      `dead open transactional.id=${options.group}-${randomUUID()} transaction.timeout.ms=900000`,
      `neighbour open transactional.id=${options.group}-2-${randomUUID()}`,
      'dead begin',
      `dead send ${p.topic} k=stale`,
      `dead offset ${options.group} ${p.topic} 5`,
      'neighbour begin',
      `neighbour send ${other.topic} k=v`,
    );
    const heir = log.member(options);
    await heir.rebalance();
    expect(await heir.committed([p])).toEqual([undefined]);
    expect(await valuesOf(log, p)).toEqual([]);
    await expect(java.run('dead commit')).rejects.toThrow(/ProducerFenced|InvalidProducerEpoch/);
    await java.run('neighbour commit');
  });

  it('waits for a transaction that holds the offsets', async () => {
    const log = open();
    const p = await newTopic(log);
    const options = optionsFor(p.topic);
    await java.run(`p open transactional.id=${uniqueName()}`, 'p begin', `p offset ${options.group} ${p.topic} 5`);
    const member = log.member(options);
    await member.rebalance();
    const [positions] = await Promise.all([member.committed([p]), sleep(500).then(() => java.run('p commit'))]);
    expect(positions).toEqual([at(p, 5)]);
  });

  it('keeps its place while its caller computes between polls', async () => {
    const log = open({ 'session.timeout.ms': '3000' });
    const p = await newTopic(log);
    const [member, reader] = [log.member(optionsFor(p.topic)), log.reader()];
    await member.rebalance();
    for (let turn = 0; turn < 10; turn++) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
      await reader.poll(0);
    }
    await member.commit([at(p, 1)]);
    expect(member.mustRebalance).toBe(false);
  });

  it('is fenced when it wakes after its session has run out', async () => {
    const log = open({ 'session.timeout.ms': '1000' });
    const p = await newTopic(log);
    const member = log.member(optionsFor(p.topic));
    await member.rebalance();
    write(member, p, 'k', 'stale');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2500);
    await expect(member.commit([at(p, 1)])).rejects.toMatchObject({ name: 'Outage', reason: 'Fenced' });
    await member.close();
    expect(await valuesOf(log, p)).toEqual([]);
  });

  it('leaves a group that it is still waiting to join', async () => {
    const log = open({ 'session.timeout.ms': '600000' });
    const options = optionsFor((await newTopic(log)).topic);
    const [first, second] = [log.member(options), log.member(options)];
    await first.rebalance();
    const joining = second.rebalance().catch((error) => error);
    await expect.poll(() => first.mustRebalance, { timeout: 20_000 }).toBe(true);
    await second.close();
    expect(await joining).toMatchObject({ reason: 'LogClosed' });
    expect(await whenAsked(first)).toEqual({ tasks: ['s/0'], kept: ['s/0'] });
  });
});

describe('outages', () => {
  it('names the address that cannot be reached, in every call', async () => {
    const address = `127.0.0.1:${await freePort()}`;
    const log = openLog(address);
    const p = { topic: 't', partition: 0 };
    const reader = log.reader();
    reader.assign(p, 0);
    const calls = [
      newTopic(log),
      log.offsets([p]),
      log.append(p, []),
      reader.poll(600_000),
      log.member(optionsFor('t')).rebalance(),
    ];
    const message = `Kafka cannot be reached at ${address}: the connection was refused.`;
    await Promise.all(
      calls.map((call) => expect(call).rejects.toMatchObject({ name: 'Outage', reason: 'KafkaUnreachable', message })),
    );
  });

  it('starts from any broker of the list that answers', async () => {
    const log = openLog(`127.0.0.1:${await freePort()},${kafka.bootstrapServers}`);
    expect(await log.partitionCount((await newTopic(log, 2)).topic)).toBe(2);
  });

  it('gives up on a frozen broker, and goes on when it wakes', async () => {
    const log = open({ 'request.timeout.ms': '1000' });
    const p = await newTopic(log);
    const reader = log.reader();
    reader.assign(p, 0);
    await reader.poll(100);
    kafka.brokers[0].pause();
    await expect(reader.poll(600_000).finally(() => kafka.brokers[0].resume())).rejects.toThrow(
      /did not answer in time/,
    );
    await open().append(p, [text('k', 'v')]);
    expect(await readUntil(reader, 1)).toMatchObject([{ value: 'v' }]);
  });
});
