import { BatchCursor } from '../batch/batch-cursor.ts';
import { BatchWriter } from '../batch/batch-writer.ts';
import { SPARE_BYTES, viewOf } from '../batch/views.ts';
import { BASE_OFFSET, offsetAfter, readInt64, writeInt64 } from '../batch/layout.ts';

const READ_BYTES = 1 << 20;
const COMPACTED_BATCH_BYTES = 1 << 16;

/** The batches of one partition. A stored batch never changes, so a cursor outlives trimming and compaction. */
export class StoredPartition {
  start = 0;
  end = 0;
  bytes = 0;
  /** `bytes` when it was last trimmed or compacted. */
  bytesWhenCleaned = 0;

  private batches: Buffer[] = [];

  append(batch: Buffer): void {
    const copy = Buffer.from(batch);
    writeInt64(copy, BASE_OFFSET, this.end);
    this.batches.push(copy);
    this.end = offsetAfter(copy, 0);
    this.bytes += copy.length;
  }

  /** `from` is below `end`. */
  read(from: number, maxRecords: number): { records: BatchCursor; nextOffset: number } {
    const chunks: Buffer[] = [];
    const first = this.indexOf(from);
    const base = this.batches[first];
    const until = Math.max(from, base === undefined ? from : readInt64(base, BASE_OFFSET)) + maxRecords;
    let reached = from;
    for (let index = first, bytes = 0; bytes < READ_BYTES && reached < until; index++) {
      const batch = this.batches[index];
      if (batch === undefined) {
        reached = this.end;
        break;
      }
      chunks.push(batch);
      bytes += batch.length;
      reached = offsetAfter(batch, 0);
    }
    const nextOffset = Math.min(reached, until);
    return { records: new BatchCursor(chunks, from, nextOffset), nextOffset };
  }

  /** Drops the oldest batches below `floor` until `budget` bytes are left. */
  trim(floor: number, budget: number): void {
    const droppable = this.indexOf(floor);
    let count = 0;
    for (; count < droppable && this.bytes > budget; count++) {
      this.bytes -= this.batches[count]!.length;
      this.start = Math.max(this.start, offsetAfter(this.batches[count]!, 0));
    }
    this.batches.splice(0, count);
    this.bytesWhenCleaned = this.bytes;
  }

  truncate(offset: number): void {
    this.trim(offset, 0);
    this.start = Math.max(this.start, offset);
  }

  /** Below `floor`, keeps the last record of each key, unless that is a tombstone. */
  compact(floor: number): void {
    const old = this.batches.splice(0, this.indexOf(floor));
    const survivors = latestOffsets(old);
    const writer = new BatchWriter(COMPACTED_BATCH_BYTES);
    for (const cursor = new BatchCursor(old, 0, Infinity); cursor.next();) {
      if (cursor.keyStart < 0 || survivors.has(cursor.offset)) rewrite(cursor, writer);
    }
    this.batches = [...writer.take().map((batch) => Buffer.from(batch)), ...this.batches];
    this.bytes = this.bytesWhenCleaned = this.batches.reduce((sum, batch) => sum + batch.length, 0);
  }

  /** Of the first batch that ends after `offset`. */
  private indexOf(offset: number): number {
    let low = 0;
    for (let high = this.batches.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (offsetAfter(this.batches[middle]!, 0) > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

function latestOffsets(batches: readonly Buffer[]): Set<number> {
  const latest = new Map<string, number>();
  for (const cursor = new BatchCursor(batches, 0, Infinity); cursor.next();) {
    if (cursor.keyStart < 0) continue;
    const key = cursor.buffer.toString('latin1', cursor.keyStart, cursor.keyEnd);
    if (cursor.valueStart < 0) latest.delete(key);
    else latest.set(key, cursor.offset);
  }
  return new Set(latest.values());
}

function rewrite(cursor: BatchCursor, writer: BatchWriter): void {
  const key = cursor.buffer.subarray(cursor.keyStart, cursor.keyEnd);
  const value = cursor.buffer.subarray(cursor.valueStart, cursor.valueEnd);
  writer.nextOffset = cursor.offset;
  writer.append(
    cursor.timestamp,
    viewOf(Buffer.concat([key, value], key.length + value.length + SPARE_BYTES)),
    cursor.keyStart < 0 ? -1 : key.length,
    cursor.valueStart < 0 ? -1 : value.length,
  );
}
