import { randomInt } from 'node:crypto';
import { ByteReader, ByteWriter } from '../../connectors/formats/bytes.ts';
import { discard } from '../../log/batch/discard.ts';
import { copyBytes, SPARE_BYTES, viewOf } from '../../log/batch/views.ts';

/* An entry is two doubles, four 32-bit words, its key and its row, padded to eight bytes. These count from its start. */
const TIME = 0;
const ID = 1;
const PREVIOUS = 4;
const HASH = 5;
/** Twice the length of the key, plus the side. */
const KEY = 6;
const ROW = 7;
const HEADER_BYTES = 32;

const SMALLEST = 4096;
const LARGEST = 64 << 20;
/** A key with more rows is better served by a sorted list. */
const LONGEST_CHAIN = 16;
/** So that nobody can prepare keys that collide. */
const SEED = randomInt(2 ** 31);

function padded(bytes: number): number {
  return (bytes + 7) & ~7;
}

/**
 * Rows of both sides of a window join as bytes, first in and first out, where the garbage collector has nothing to
 * trace. An entry links to the one before it in its hash slot, and a link to before the oldest entry ends the chain, so
 * taking one off changes no other. A row is named by its place, which stays the same when the bytes move.
 */
export class RowShelf {
  size: number = 0;
  /** Write the arriving row's join key and the row here. */
  readonly key: ByteWriter = new ByteWriter();
  readonly row: ByteWriter = new ByteWriter();
  readonly reader: ByteReader = new ByteReader();
  #buffer: Buffer = Buffer.alloc(0);
  #view: DataView = viewOf(this.#buffer);
  #words: Int32Array = new Int32Array(0);
  #doubles: Float64Array = new Float64Array(0);
  #slots: Int32Array = new Int32Array(1).fill(-1);
  /** The place of the buffer's first byte. */
  #base = 0;
  #head = 0;
  #tail = 0;
  /** Of the last search. */
  #hash = 0;
  #chain = 0;

  get bytes(): number {
    return this.#tail - this.#head;
  }

  /** The place of the oldest row. */
  get first(): number {
    return this.#base + this.#head;
  }

  /** Whether the row that was searched with last can be added. */
  get fits(): boolean {
    return this.#chain < LONGEST_CHAIN && this.bytes + this.key.length + this.row.length < LARGEST;
  }

  timeAt(place: number): number {
    return this.#doubles[((place - this.#base) >> 3) + TIME]!;
  }

  idAt(place: number): number {
    return this.#doubles[((place - this.#base) >> 3) + ID]!;
  }

  sideAt(place: number): number {
    return this.#words[((place - this.#base) >> 2) + KEY]! & 1;
  }

  /** The reader, over the bytes of a row. They stay until the next `add`. */
  read(place: number): ByteReader {
    const at = (place - this.#base) | 0;
    const start = at + HEADER_BYTES + (this.#words[(at >> 2) + KEY]! >> 1);
    this.reader.reset(this.#buffer, start, start + this.#words[(at >> 2) + ROW]!);
    return this.reader;
  }

  /** Whether most rows have a time up to `limit`. */
  mostlyDue(limit: number): boolean {
    let due = 0;
    for (let at = this.#head; at < this.#tail; at += this.#lengthAt(at)) if (this.#doubles[at >> 3]! <= limit) due++;
    return 2 * due >= this.size;
  }

  /** Lists the places of one side's rows with `key`, from one time to another, inclusive. */
  search(side: number, from: number, to: number, found: { push(place: number): unknown }): void {
    const words = this.#words;
    const hash = (this.#hash = this.#hashKey());
    const sought = (this.key.length << 1) | side;
    this.#chain = 0;
    for (let at = this.#slots[hash & (this.#slots.length - 1)]!; at >= this.#head; at = words[(at >> 2) + PREVIOUS]!) {
      this.#chain++;
      if (words[(at >> 2) + HASH] !== hash || words[(at >> 2) + KEY] !== sought) continue;
      const time = this.#doubles[(at >> 3) + TIME]!;
      if (time >= from && time <= to && this.#hasKey(at)) found.push(this.#base + at);
    }
  }

  /** Adds `row` under the key that was searched for last, and gives its place. */
  add(side: number, time: number, id: number): number {
    const { key, row } = this;
    const length = padded(HEADER_BYTES + key.length + row.length);
    if (this.#tail + length + SPARE_BYTES > this.#buffer.length) this.#move(length);
    const at = this.#tail;
    this.#doubles[(at >> 3) + TIME] = time;
    this.#doubles[(at >> 3) + ID] = id;
    this.#words[(at >> 2) + HASH] = this.#hash;
    this.#words[(at >> 2) + KEY] = (key.length << 1) | side;
    this.#words[(at >> 2) + ROW] = row.length;
    const rowStart = copyBytes(this.#view, at + HEADER_BYTES, key.view, 0, key.length);
    copyBytes(this.#view, rowStart, row.view, 0, row.length);
    this.#link(at);
    this.#tail += length;
    this.size++;
    return this.#base + at;
  }

  /** Takes the oldest row off. */
  shift(): void {
    this.#head += this.#lengthAt(this.#head);
    this.size--;
  }

  /** Gives back the memory that a burst has left unused. */
  shrink(): void {
    if (this.#buffer.length > 4 * (this.bytes + SMALLEST)) this.#move(0);
  }

  #lengthAt(at: number): number {
    return padded(HEADER_BYTES + (this.#words[(at >> 2) + KEY]! >> 1) + this.#words[(at >> 2) + ROW]!);
  }

  #hashKey(): number {
    const { buffer, length } = this.key;
    let hash = SEED;
    for (let at = 0; at < length; at++) {
      hash = Math.imul(hash ^ buffer[at]!, 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  #hasKey(at: number): boolean {
    const { buffer, length } = this.key;
    const own = this.#buffer;
    for (let byte = 0; byte < length; byte++) if (own[at + HEADER_BYTES + byte] !== buffer[byte]) return false;
    return true;
  }

  #link(at: number): void {
    const slot = this.#words[(at >> 2) + HASH]! & (this.#slots.length - 1);
    this.#words[(at >> 2) + PREVIOUS] = this.#slots[slot]!;
    this.#slots[slot] = at;
  }

  /** Moves the entries to the start of a buffer with room for a third as many again, and links them anew. */
  #move(more: number): void {
    const { bytes } = this;
    const old = this.#buffer;
    const wanted = padded(Math.ceil(1.33 * bytes) + more + SMALLEST);
    if (wanted > old.length || 1.5 * wanted < old.length) {
      const { buffer } = (this.#buffer = Buffer.allocUnsafeSlow(padded(Math.ceil(1.1 * wanted))));
      this.#view = new DataView(buffer);
      this.#words = new Int32Array(buffer);
      this.#doubles = new Float64Array(buffer);
      this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(wanted / 64)));
    }
    old.copy(this.#buffer, 0, this.#head, this.#tail);
    if (old !== this.#buffer) discard([old]);
    this.#base += this.#head;
    [this.#head, this.#tail] = [0, bytes];
    this.#slots.fill(-1);
    for (let at = 0; at < bytes; at += this.#lengthAt(at)) this.#link(at);
  }
}
