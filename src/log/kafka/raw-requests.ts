// Fetch and Produce with record batches left as bytes. These are the last versions without tagged fields, which the
// library does not skip correctly and which a broker sends when a leader has moved.
import type { Reader as LibraryReader, Writer as LibraryWriter } from '@platformatic/kafka';
import { discard } from '../batch/discard.ts';
import type { TopicPartition } from '../log.ts';
import { byTopic } from './grouping.ts';
import { apis, Writer } from './library.ts';
import type { Request } from './link.ts';
import { Refusal } from './setbacks.ts';

export interface FetchRequest {
  readonly maxWaitMs: number;
  readonly maxBytes: number;
  /** Served in this order until `maxBytes` is spent. */
  readonly partitions: readonly (TopicPartition & { readonly offset: number; readonly maxBytes: number })[];
}

export interface AbortedTransaction {
  readonly producerId: bigint;
  readonly firstOffset: number;
}

export interface FetchedPartition extends TopicPartition {
  readonly errorCode: number;
  readonly stableOffset: number;
  readonly aborted: readonly AbortedTransaction[];
  /** The last one may be cut off. */
  readonly batches: Buffer;
}

export interface ProduceRequest {
  readonly transactionalId: string | null;
  readonly timeoutMs: number;
  readonly partitions: readonly (TopicPartition & { readonly batch: Buffer })[];
}

export interface ProducedPartition extends TopicPartition {
  readonly errorCode: number;
  readonly detail: string | null;
}

const READ_COMMITTED = 1;
const ALL_REPLICAS = -1;

function list<T>(writer: LibraryWriter, items: readonly T[], write: (item: T) => void): void {
  writer.appendInt32(items.length);
  for (const item of items) write(item);
}

function readList<T>(reader: LibraryReader, read: () => T): T[] {
  return reader.readArray(read, false, false);
}

function readPartitions<T>(reader: LibraryReader, read: (topic: string, partition: number) => T): T[] {
  return readList(reader, () => {
    const topic = reader.readString(false);
    return readList(reader, () => read(topic, reader.readInt32()));
  }).flat();
}

function writeFetch({ maxWaitMs, maxBytes, partitions }: FetchRequest): LibraryWriter {
  const writer = Writer.create();
  // No replica id; at least one byte; no fetch session.
  writer.appendInt32(-1).appendInt32(maxWaitMs).appendInt32(1).appendInt32(maxBytes).appendInt8(READ_COMMITTED);
  writer.appendInt32(0).appendInt32(-1);
  // A topic may be listed many times, which keeps the order across topics.
  list(writer, partitions, ({ topic, partition, offset, maxBytes: partitionBytes }) => {
    writer.appendString(topic, false).appendInt32(1).appendInt32(partition);
    writer.appendInt32(-1).appendInt64(BigInt(offset)).appendInt64(-1n).appendInt32(partitionBytes);
  });
  // No forgotten topics; no rack.
  return writer.appendInt32(0).appendString('', false);
}

function readBatches(reader: LibraryReader): Buffer {
  const bytes = Math.max(reader.readInt32(), 0);
  const { buffers } = reader.buffer.subarray(reader.position, reader.position + bytes);
  reader.skip(bytes);
  if (buffers.length === 1) return buffers[0]!;
  // Not yet: the connection goes by their lengths until it has handed over the reply.
  if (buffers.length > 1) setImmediate(discard, [...buffers]);
  return Buffer.concat(buffers, bytes);
}

function readFetch(reader: LibraryReader): FetchedPartition[] {
  const errorCode = reader.skip(4).readInt16();
  if (errorCode !== 0) throw new Refusal(errorCode);
  return readPartitions(reader.skip(4), (topic, partition) => ({
    topic,
    partition,
    errorCode: reader.readInt16(),
    // Skipped: the high watermark, the log's start, and the preferred replica.
    stableOffset: Number(reader.skip(8).readInt64()),
    aborted: readList(reader.skip(8), () => ({
      producerId: reader.readInt64(),
      firstOffset: Number(reader.readInt64()),
    })),
    batches: readBatches(reader.skip(4)),
  }));
}

function writeProduce({ transactionalId, timeoutMs, partitions }: ProduceRequest): LibraryWriter {
  const writer = Writer.create().appendString(transactionalId, false).appendInt16(ALL_REPLICAS).appendInt32(timeoutMs);
  const topics = byTopic(partitions, (entry) => entry);
  list(writer, topics, (topic) => {
    writer.appendString(topic.name, false);
    list(writer, topic.partitions, ({ partition, batch }) => writer.appendInt32(partition).appendBytes(batch, false));
  });
  return writer;
}

function readProduce(reader: LibraryReader): ProducedPartition[] {
  return readPartitions(reader, (topic, partition) => {
    const errorCode = reader.readInt16();
    // Skipped: the base offset, the append time, the log's start, and the index of each bad record.
    const [ofRecord] = readList(reader.skip(24), () => reader.skip(4).readNullableString(false));
    const ofBatch = reader.readNullableString(false);
    return { topic, partition, errorCode, detail: ofRecord ?? ofBatch };
  });
}

function request<T>(
  key: number,
  version: number,
  write: () => LibraryWriter,
  read: (reader: LibraryReader) => T,
): Request<T> {
  return apis.createAPI<[], T>(key, version, write, (_id, _key, _version, reader) => read(reader), false, false).async;
}

export function fetch(wanted: FetchRequest): Request<FetchedPartition[]> {
  return request(1, 11, () => writeFetch(wanted), readFetch);
}

export function produce(parcels: ProduceRequest): Request<ProducedPartition[]> {
  return request(0, 8, () => writeProduce(parcels), readProduce);
}
