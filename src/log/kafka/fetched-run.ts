import { Fatal, Outage } from '../../model/errors.ts';
import { BatchCursor } from '../batch/batch-cursor.ts';
import { discard } from '../batch/discard.ts';
import * as layout from '../batch/layout.ts';
import type { Fetched } from '../log.ts';
import { CODECS, decompress } from './compression.ts';
import { crc32c } from './library.ts';
import type { AbortedTransaction, FetchedPartition } from './raw-requests.ts';

/**
 * Batches are handed out this much at a time, so that partitions take short turns, and a well-packed topic cannot flood
 * the heap.
 */
const PORTION_BYTES = 200 << 10;

/** What one fetch brought for one partition, from which it hands out the committed records. */
export class FetchedRun {
  readonly fetched: FetchedPartition;

  /** The latest first. */
  private readonly abortedAhead: AbortedTransaction[];
  private readonly aborting = new Set<bigint>();
  private readonly unpacked: Buffer[] = [];
  private at = 0;
  private offset: number;

  constructor(fetched: FetchedPartition, offset: number) {
    this.fetched = fetched;
    this.offset = offset;
    this.abortedAhead = fetched.aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  }

  /** No whole batch is left. */
  get spent(): boolean {
    const { batches } = this.fetched;
    const left = batches.length - this.at;
    return left < layout.LEADER_EPOCH || left < layout.batchBytes(batches, this.at);
  }

  /** Of its batches, with the one that is cut off; 0 if it has none. */
  get largestBatchBytes(): number {
    const { batches } = this.fetched;
    let largest = 0;
    for (let at = 0, bytes = 0; at + layout.LEADER_EPOCH <= batches.length; at += bytes) {
      bytes = Math.max(layout.batchBytes(batches, at), layout.HEADER_BYTES);
      largest = Math.max(largest, bytes);
    }
    return largest;
  }

  /** Frees the records that it has handed out, and with the last of them all that was fetched. */
  release(): void {
    discard(this.unpacked.splice(0));
    if (this.spent) discard([this.fetched.batches]);
  }

  take(): Fetched {
    const { topic, partition, stableOffset, batches } = this.fetched;
    const from = this.offset;
    const chunks: Buffer[] = [];
    for (let bytes = 0; bytes < PORTION_BYTES && !this.spent;) {
      const batch = batches.subarray(this.at, this.at + layout.batchBytes(batches, this.at));
      this.check(batch);
      if (this.holdsCommittedRecords(batch)) {
        chunks.push(this.opened(batch));
        bytes += chunks.at(-1)!.length;
      }
      this.at += batch.length;
      this.offset = Math.max(this.offset, layout.offsetAfter(batch, 0));
    }
    const nextOffset = this.offset;
    return { topic, partition, records: new BatchCursor(chunks, from, nextOffset), nextOffset, stableOffset };
  }

  private check(batch: Buffer): void {
    const magic = batch[layout.MAGIC];
    if (magic === 0 || magic === 1) {
      throw new Fatal('UnreadableRecords', `${this.place} holds records in a format from before Kafka 0.11.`);
    }
    const whole = batch.length >= layout.HEADER_BYTES;
    if (!whole || batch.readUInt32BE(layout.CRC) !== crc32c(batch.subarray(layout.ATTRIBUTES))) {
      throw new Outage('CorruptRecords', `${this.place} gave records that fail their checksum.`);
    }
  }

  /** A producer's batches are dropped from the start of an aborted transaction up to its abort marker. */
  private holdsCommittedRecords(batch: Buffer): boolean {
    const attributes = batch.readInt16BE(layout.ATTRIBUTES);
    const empty = batch.readInt32BE(layout.RECORD_COUNT) === 0;
    const control = (attributes & layout.CONTROL) !== 0;
    if ((attributes & layout.TRANSACTIONAL) === 0) return !empty && !control;
    const end = layout.offsetAfter(batch, 0);
    while ((this.abortedAhead.at(-1)?.firstOffset ?? Infinity) < end) {
      this.aborting.add(this.abortedAhead.pop()!.producerId);
    }
    const producer = batch.readBigInt64BE(layout.PRODUCER_ID);
    if (control && this.aborting.has(producer) && isAbortMarker(batch)) this.aborting.delete(producer);
    return !empty && !control && !this.aborting.has(producer);
  }

  private opened(batch: Buffer): Buffer {
    const codec = CODECS[batch.readInt16BE(layout.ATTRIBUTES) & layout.CODEC];
    if (codec === 'none') return batch;
    try {
      const records = decompress(codec!, batch.subarray(layout.HEADER_BYTES));
      const plain = Buffer.concat([batch.subarray(0, layout.HEADER_BYTES), records]);
      plain.writeInt32BE(plain.length - layout.LEADER_EPOCH, layout.LENGTH);
      discard([records]);
      this.unpacked.push(plain);
      return plain;
    } catch (cause) {
      const message = `${this.place} holds records that cannot be decompressed (${codec ?? 'unknown codec'}).`;
      throw new Fatal('UnreadableRecords', message, { cause });
    }
  }

  private get place(): string {
    return `Partition ${this.fetched.partition} of topic ${this.fetched.topic}`;
  }
}

/** The key of a marker is a version and a type, of two bytes each. Type 0 is an abort. */
function isAbortMarker(batch: Buffer): boolean {
  const marker = new BatchCursor([batch], 0, Infinity);
  return marker.next() && batch.readInt16BE(marker.keyStart + 2) === 0;
}
