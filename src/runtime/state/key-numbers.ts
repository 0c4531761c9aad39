import { ByteReader, type ByteWriter } from '../../connectors/formats/bytes.ts';
import type { Value } from '../../model/values/types.ts';
import { KeyWords } from './key-words.ts';
import { readValue } from './value-codec.ts';

function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** Numbers distinct keys from 0 by their bytes, so that finding a row's group makes no string. An open-addressed table. */
export class KeyNumbers {
  size: number = 0;
  readonly #key = new KeyWords();
  /** Write a key's values here, then call {@link find}. */
  readonly key: ByteWriter = this.#key.out;
  /** Pairs of a hash and where its key starts. */
  #slots: Int32Array = new Int32Array(128);
  /** The keys, padded to whole words, each after its number. Number `n` starts at `#starts[n]`. */
  #words: Int32Array = new Int32Array(128);
  #starts: Int32Array = new Int32Array(64).fill(1);
  readonly #reader = new ByteReader();

  /** A new key gets the number `size` had. */
  find(): number {
    const hash = this.#key.seal();
    const slots = this.#slots;
    for (let slot = hash; ; slot += 2) {
      slot &= slots.length - 2;
      const start = slots[slot + 1]!;
      if (start === 0) return this.#add(slot, hash);
      if (slots[slot] === hash && this.#key.isAt(this.#words, start)) return this.#words[start - 1]!;
    }
  }

  /** The first values of a key. */
  valuesOf(number: number, count: number): Value[] {
    const reader = this.#reader;
    const { buffer } = this.#words;
    reader.reset(
      reader.buffer.buffer === buffer ? reader.buffer : Buffer.from(buffer),
      4 * this.#starts[number]!,
      buffer.byteLength,
    );
    const values: Value[] = [];
    while (values.length < count) values.push(readValue(reader));
    return values;
  }

  clear(): void {
    if (this.size > 0) this.#slots.fill(0);
    this.size = 0;
  }

  #add(slot: number, hash: number): number {
    const { count } = this.#key;
    const number = this.size++;
    const start = this.#starts[number]!;
    if (start + count > this.#words.length) this.#words = grown(this.#words, 2 * (start + count));
    if (this.size === this.#starts.length) this.#starts = grown(this.#starts, 2 * this.size);
    this.#key.copyTo(this.#words, start);
    this.#words[start - 1] = number;
    this.#starts[this.size] = start + count + 1;
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = start;
    if (4 * this.size > this.#slots.length) this.#spread();
    return number;
  }

  #spread(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(2 * old.length));
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from]! & (slots.length - 2);
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 2);
      slots[slot] = old[from]!;
      slots[slot + 1] = old[from + 1]!;
    }
  }
}
