import { discard } from './discard.ts';
import * as layout from './layout.ts';
import { copyBytes, SPARE_BYTES, viewOf } from './views.ts';

/** The most that a record adds to its key and value: four varints, a varlong, attributes and a header count. */
export const RECORD_OVERHEAD = 32;

const NOTHING: Buffer = Buffer.alloc(0);
const SMALLEST_BUFFER = 4096;

/**
 * Lays the records of one partition out as consecutive batches. It alternates between two buffers, so one can be
 * filled while the other is being sent. The producer's fields and the CRC are left to whoever sends them.
 */
export class BatchWriter {
  /** Bytes written since the last `take`. */
  size = 0;
  /** The offset that the next record gets. Raise it to leave a gap. */
  nextOffset = 0;

  private readonly batchLimit: number;
  private buffer: Buffer = NOTHING;
  private view: DataView = viewOf(NOTHING);
  private spare: Buffer = NOTHING;
  private expected = 0;
  private batchStart = 0;
  /** A record that would end beyond this needs a new batch or a larger buffer. */
  private limit = 0;
  private count = 0;
  private inClosedBatches = 0;
  private baseOffset = 0;
  private lastOffsetDelta = 0;
  private baseTimestamp = 0;
  private maxTimestamp = 0;

  /** A batch exceeds `batchLimit` bytes only when it holds a single record that does. */
  constructor(batchLimit: number) {
    this.batchLimit = batchLimit;
  }

  /** `source` has the key, the value and then {@link SPARE_BYTES}; a length of -1 is null. `timestamp` is whole. */
  append(timestamp: number, source: DataView, keyLength: number, valueLength: number): void {
    const keyBytes = keyLength < 0 ? 0 : keyLength;
    const valueBytes = valueLength < 0 ? 0 : valueLength;
    const most = keyBytes + valueBytes + RECORD_OVERHEAD;
    if (this.size + most > this.limit) this.makeRoom(most, timestamp);
    if (timestamp > this.maxTimestamp) this.maxTimestamp = timestamp;

    const { buffer, view } = this;
    const delta = timestamp - this.baseTimestamp;
    const time = delta < 0 ? -2 * delta - 1 : 2 * delta;
    const offsetDelta = (this.nextOffset++ - this.baseOffset) | 0;
    const key = keyLength < 0 ? 1 : keyLength << 1;
    const value = valueLength < 0 ? 1 : valueLength << 1;
    const varints = varlongBytes(time) + varintBytes(offsetDelta << 1) + varintBytes(key) + varintBytes(value);

    let at = writeVarint(buffer, this.size, (2 + varints + keyBytes + valueBytes) << 1);
    buffer[at++] = 0;
    at = writeVarlong(buffer, at, time);
    at = writeVarint(buffer, at, offsetDelta << 1);
    at = copyBytes(view, writeVarint(buffer, at, key), source, 0, keyBytes);
    at = copyBytes(view, writeVarint(buffer, at, value), source, keyBytes, valueBytes);
    buffer[at++] = 0;
    this.size = at;
    this.lastOffsetDelta = offsetDelta;
    this.count++;
  }

  /** Records written since the last `take`. */
  get records(): number {
    return this.inClosedBatches + this.count;
  }

  /** The batches written since the last call. They stay as they are until the next call. */
  take(): Buffer[] {
    this.closeBatch();
    const { buffer, size, spare } = this;
    const batches: Buffer[] = [];
    for (let at = 0; at < size; at += layout.batchBytes(buffer, at)) {
      batches.push(buffer.subarray(at, at + layout.batchBytes(buffer, at)));
    }
    // Partitions fill in bursts, and must not each keep the room of their largest.
    this.use(spare.length > 2 * size + 8 * SMALLEST_BUFFER ? NOTHING : spare);
    this.expected = size + (size >> 2);
    if (this.buffer !== spare) discard([spare]);
    this.spare = buffer;
    this.size = this.limit = this.inClosedBatches = 0;
    return batches;
  }

  private makeRoom(bytes: number, timestamp: number): void {
    if (this.size + bytes > this.batchStart + this.batchLimit) this.closeBatch();
    const needed = this.size + layout.HEADER_BYTES + bytes + SPARE_BYTES;
    if (needed > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(needed, 2 * this.buffer.length, this.expected, SMALLEST_BUFFER));
      this.buffer.copy(larger, 0, 0, this.size);
      discard([this.buffer]);
      this.use(larger);
    }
    if (this.count === 0) {
      this.batchStart = this.size;
      this.size += layout.HEADER_BYTES;
      this.baseOffset = this.nextOffset;
      this.baseTimestamp = this.maxTimestamp = timestamp;
    }
    this.limit = Math.min(this.buffer.length - SPARE_BYTES, this.batchStart + this.batchLimit);
  }

  private use(buffer: Buffer): void {
    if (buffer === this.buffer) return;
    this.buffer = buffer;
    this.view = viewOf(buffer);
  }

  private closeBatch(): void {
    if (this.count === 0) return;
    const { buffer, batchStart: start } = this;
    layout.writeInt64(buffer, start + layout.BASE_OFFSET, this.baseOffset);
    buffer.writeInt32BE(this.size - start - layout.LEADER_EPOCH, start + layout.LENGTH);
    buffer.writeInt32BE(-1, start + layout.LEADER_EPOCH);
    buffer[start + layout.MAGIC] = 2;
    buffer.fill(0, start + layout.CRC, start + layout.LAST_OFFSET_DELTA);
    buffer.writeInt32BE(this.lastOffsetDelta, start + layout.LAST_OFFSET_DELTA);
    layout.writeInt64(buffer, start + layout.BASE_TIMESTAMP, this.baseTimestamp);
    layout.writeInt64(buffer, start + layout.MAX_TIMESTAMP, this.maxTimestamp);
    buffer.fill(0xff, start + layout.PRODUCER_ID, start + layout.RECORD_COUNT);
    buffer.writeInt32BE(this.count, start + layout.RECORD_COUNT);
    this.inClosedBatches += this.count;
    this.count = 0;
  }
}

function varintBytes(value: number): number {
  return value < 0x80 ? 1 : ((38 - Math.clz32(value)) / 7) | 0;
}

function varlongBytes(value: number): number {
  return value < 2 ** 28 ? varintBytes(value | 0) : 4 + varintBytes(Math.floor(value / 2 ** 28));
}

function writeVarint(buffer: Buffer, at: number, value: number): number {
  for (; value > 0x7f; value >>>= 7) buffer[at++] = value | 0x80;
  buffer[at] = value;
  return at + 1;
}

function writeVarlong(buffer: Buffer, at: number, value: number): number {
  for (; value >= 2 ** 28; value = Math.floor(value / 128)) buffer[at++] = value | 0x80;
  return writeVarint(buffer, at, value | 0);
}
