import { copyBytes, copyExactly, LastView, SPARE_BYTES, viewOf } from '../../log/batch/views.ts';
import type { Code } from '../../model/code.ts';
import { RowError } from '../../model/errors.ts';
import type { Long } from '../../model/values/types.ts';
import { NUMBER_BYTES, putLong, putVarint } from './puts.ts';
import { decodeUtf8 } from './utf8.ts';

export { decodeUtf8 } from './utf8.ts';

// Every platform that the image is built for is little-endian, as Avro's floating-point numbers are.
const doubles = new Float64Array(1);
const floats = new Float32Array(doubles.buffer, 0, 1);
const octets = new Uint8Array(doubles.buffer);

/** Up to this length a loop beats a native call. It is below 64, so the zigzag length is one byte. */
const SHORT = 48;
const TWO_27 = 2 ** 27;
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

function doubleAt(buffer: Buffer, at: number): number {
  octets[0] = buffer[at]!;
  octets[1] = buffer[at + 1]!;
  octets[2] = buffer[at + 2]!;
  octets[3] = buffer[at + 3]!;
  octets[4] = buffer[at + 4]!;
  octets[5] = buffer[at + 5]!;
  octets[6] = buffer[at + 6]!;
  octets[7] = buffer[at + 7]!;
  return doubles[0]!;
}

function floatAt(buffer: Buffer, at: number): number {
  octets[0] = buffer[at]!;
  octets[1] = buffer[at + 1]!;
  octets[2] = buffer[at + 2]!;
  octets[3] = buffer[at + 3]!;
  return floats[0]!;
}

/** A growing buffer, filled up to `length`. Any write may replace `buffer` and `view`, and spoil what lies past `length`. */
export class ByteWriter {
  buffer: Buffer;
  view: DataView;
  length: number = 0;
  /** How much it holds without growing. The buffer has some spare bytes more. */
  capacity: number;

  constructor(capacity: number = 1024) {
    this.capacity = capacity;
    this.buffer = Buffer.allocUnsafeSlow(capacity + SPARE_BYTES);
    this.view = viewOf(this.buffer);
  }

  reset(): void {
    this.length = 0;
  }

  /** Makes room for `n` more bytes. */
  reserve(n: number): void {
    if (this.length + n > this.capacity) this.#grow(n);
  }

  #grow(n: number): void {
    this.capacity = Math.max(this.length + n, this.capacity * 2);
    const larger = Buffer.allocUnsafeSlow(this.capacity + SPARE_BYTES);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    this.view = viewOf(larger);
  }

  byte(b: number): void {
    this.reserve(1);
    this.buffer[this.length++] = b;
  }

  varint(n: number): void {
    this.reserve(NUMBER_BYTES);
    this.length = putVarint(this.buffer, this.length, n);
  }

  long(v: Long): void {
    this.reserve(NUMBER_BYTES);
    this.length = putLong(this.buffer, this.length, v);
  }

  double(v: number): void {
    this.reserve(8);
    this.view.setFloat64(this.length, v, true);
    this.length += 8;
  }

  float(v: number): void {
    this.reserve(4);
    this.view.setFloat32(this.length, v, true);
    this.length += 4;
  }

  /** As Avro has it: the zigzag length in bytes, then UTF-8. */
  string(s: string): void {
    const count = s.length;
    if (count > SHORT) return this.#anyString(s);
    this.reserve(count + 1);
    const buffer = this.buffer;
    const at = this.length + 1;
    for (let i = 0; i < count; i++) {
      const unit = s.charCodeAt(i);
      if (unit > 0x7f) return this.#anyString(s);
      buffer[at + i] = unit;
    }
    buffer[at - 1] = count << 1;
    this.length = at + count;
  }

  #anyString(s: string): void {
    const size = Buffer.byteLength(s);
    this.varint(size * 2);
    this.reserve(size);
    this.length += this.buffer.write(s, this.length, size);
  }

  /** Like {@link string}, from bytes that are UTF-8 already. `view` is of `source`. */
  stringBytes(source: Buffer, view: DataView, start: number, end: number): void {
    const size = end - start;
    this.reserve(NUMBER_BYTES + size);
    const at = putVarint(this.buffer, this.length, 2 * size);
    this.length =
      end + SPARE_BYTES <= source.length
        ? copyBytes(this.view, at, view, start, size)
        : copyExactly(this.view, at, view, start, size);
  }

  /** From a view with spare bytes after `end`, as that of a writer has. */
  raw(source: DataView, start: number, end: number): void {
    this.reserve(end - start);
    this.length = copyBytes(this.view, this.length, source, start, end - start);
  }

  bytes(source: Uint8Array): void {
    this.reserve(source.length);
    this.buffer.set(source, this.length);
    this.length += source.length;
  }
}

/** Emits the making of a view, which is kept for as long as the buffer stays the same. */
export function emitView(code: Code, buffer: string): string {
  return code.assign(`${code.constant(new LastView())}.of(${buffer})`);
}

export function cutShort(): RowError {
  return new RowError('The message ends in the middle of a value.');
}

/** Reads what a {@link ByteWriter} wrote. To read past `end` is a `RowError`. */
export class ByteReader {
  buffer: Buffer = Buffer.alloc(0);
  position: number = 0;
  end: number = 0;

  reset(buffer: Buffer, start: number, end: number): void {
    this.buffer = buffer;
    this.position = start;
    this.end = end;
  }

  /** Steps over `n` bytes, and gives where they start. */
  take(n: number): number {
    const at = this.position;
    if (n > this.end - at) throw cutShort();
    this.position = at + n;
    return at;
  }

  byte(): number {
    return this.buffer[this.take(1)]!;
  }

  varint(): number {
    let b = this.byte();
    if (b < 0x80) return b;
    let n = b & 0x7f;
    for (let scale = 128; b > 0x7f && scale <= 2 ** 49; scale *= 128) {
      b = this.byte();
      n += (b & 0x7f) * scale;
    }
    if (b > 0x7f || n > Number.MAX_SAFE_INTEGER) throw new RowError('The message holds a count that is too large.');
    return n;
  }

  long(): Long {
    const buffer = this.buffer;
    let at = this.position;
    let b = buffer[at++]!;
    const sign = b & 1;
    // The magnitude is put together from two small integers: 27 bits, then 28.
    let low = (b & 0x7f) >> 1;
    for (let shift = 6; b > 0x7f && shift < 27; shift += 7) low |= ((b = buffer[at++]!) & 0x7f) << shift;
    let high = 0;
    for (let shift = 0; b > 0x7f && shift < 28; shift += 7) high |= ((b = buffer[at++]!) & 0x7f) << shift;
    if (at > this.end) throw cutShort();
    if (b > 0x7f || high >= 0x3ffffff) return this.#bigLong();
    this.position = at;
    if (high === 0) return low ^ -sign;
    return sign === 0 ? high * TWO_27 + low : -1 - (high * TWO_27 + low);
  }

  #bigLong(): Long {
    let zigzag = 0n;
    for (let shift = 0n, b = 0x80; b > 0x7f; shift += 7n) {
      b = this.byte();
      if (shift === 63n && b > 1) throw new RowError('The message holds an integer of more than 64 bits.');
      zigzag |= BigInt(b & 0x7f) << shift;
    }
    const v = (zigzag >> 1n) ^ -(zigzag & 1n);
    return v >= -MAX_SAFE && v <= MAX_SAFE ? Number(v) : v;
  }

  double(): number {
    return doubleAt(this.buffer, this.take(8));
  }

  float(): number {
    return floatAt(this.buffer, this.take(4));
  }

  /** The length that comes before a string, checked against what is left. */
  size(): number {
    const size = this.long();
    if (size < 0) throw new RowError('The message holds a negative length.');
    if (size > this.end - this.position) throw cutShort();
    return size as number;
  }

  string(): string {
    const start = this.take(this.size());
    return decodeUtf8(this.buffer, start, this.position);
  }
}
