import { RowError } from '../../model/errors.ts';
import type { PlainRecord, TopicPartition, TopicWriter } from '../log.ts';
import { BatchWriter, RECORD_OVERHEAD } from './batch-writer.ts';
import { HEADER_BYTES } from './layout.ts';
import { LastView, SPARE_BYTES } from './views.ts';

/** Kafka's default for `max.message.bytes`. */
export const DEFAULT_MAX_MESSAGE_BYTES = 1_048_588;
const LARGEST_BATCH = 1 << 20;
/** The latest time that a `Date` can hold, halved so that a zigzag difference stays exact. */
const LATEST_TIMESTAMP = 4.32e15;

export interface TopicShape {
  readonly name: string;
  readonly partitions: number;
  readonly maxMessageBytes: number;
}

export interface PartitionBatches extends TopicPartition {
  readonly batches: readonly Buffer[];
}

/** The records that wait to be written to one topic. */
export class TopicOutbox implements TopicWriter {
  readonly partitions: number;

  private readonly shape: TopicShape;
  private readonly largestRecord: number;
  private readonly writers: readonly BatchWriter[];
  private readonly view = new LastView();

  constructor(shape: TopicShape) {
    this.shape = shape;
    this.partitions = shape.partitions;
    this.largestRecord = shape.maxMessageBytes - HEADER_BYTES - RECORD_OVERHEAD;
    const batchLimit = Math.min(shape.maxMessageBytes, LARGEST_BATCH);
    this.writers = Array.from({ length: shape.partitions }, () => new BatchWriter(batchLimit));
  }

  append(partition: number, timestamp: number, source: Buffer, keyLength: number, valueLength: number): void {
    const writer = this.writers[partition];
    const bytes = (keyLength < 0 ? 0 : keyLength) + (valueLength < 0 ? 0 : valueLength);
    if (writer === undefined || bytes > this.largestRecord || bytes > source.length) {
      throw this.refusal(partition, bytes);
    }
    // Kafka has no time before 1970: -1 stands for none.
    const time = timestamp >= 0 && timestamp <= LATEST_TIMESTAMP ? Math.floor(timestamp) : -1;
    const spared = bytes + SPARE_BYTES <= source.length ? source : Buffer.concat([source], bytes + SPARE_BYTES);
    writer.append(time, this.view.of(spared), keyLength, valueLength);
  }

  get pendingBytes(): number {
    let bytes = 0;
    for (const writer of this.writers) bytes += writer.size;
    return bytes;
  }

  get pendingRecords(): number {
    let records = 0;
    for (const writer of this.writers) records += writer.records;
    return records;
  }

  /** Valid until the next call. */
  take(): PartitionBatches[] {
    return this.writers
      .map((writer, partition) => ({ topic: this.shape.name, partition, batches: writer.take() }))
      .filter(({ batches }) => batches.length > 0);
  }

  private refusal(partition: number, bytes: number): Error {
    const { name, maxMessageBytes } = this.shape;
    if (this.writers[partition] === undefined) return new RangeError(`Topic ${name} has no partition ${partition}.`);
    if (bytes <= this.largestRecord) return new RangeError('The key and value are longer than their buffer.');
    return new RowError(
      `A record of ${bytes} bytes is too large for topic ${name}, whose max.message.bytes is ${maxMessageBytes}.`,
    );
  }
}

/** The records of a member's next transaction. */
export class Outbox {
  private readonly topics = new Map<string, TopicOutbox>();

  /** A topic that is already open keeps its writer. */
  open(shape: TopicShape): void {
    if (!this.topics.has(shape.name)) this.topics.set(shape.name, new TopicOutbox(shape));
  }

  writer(topic: string): TopicWriter {
    const writer = this.topics.get(topic);
    if (writer === undefined) throw new Error(`Topic ${topic} is not among the writes of a member that has joined.`);
    return writer;
  }

  get pendingBytes(): number {
    let bytes = 0;
    for (const topic of this.topics.values()) bytes += topic.pendingBytes;
    return bytes;
  }

  /** Valid until the next call. */
  take(): PartitionBatches[] {
    return [...this.topics.values()].flatMap((topic) => topic.take());
  }
}

export function batchesOf(shape: TopicShape, partition: number, records: readonly PlainRecord[]): PartitionBatches[] {
  const outbox = new TopicOutbox(shape);
  const now = Date.now();
  for (const { key, value, timestamp } of records) {
    const source = Buffer.concat([key, value].filter((part) => part !== null));
    outbox.append(partition, timestamp ?? now, source, key?.length ?? -1, value?.length ?? -1);
  }
  return outbox.take();
}
