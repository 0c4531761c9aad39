import { randomInt } from 'node:crypto';
import { ByteWriter } from '../../connectors/formats/bytes.ts';

/** So that nobody can prepare keys that collide. */
const SEED = randomInt(2 ** 31);

/**
 * The key that is being looked for in a hash table, as whole words, so that finding it makes no string. No key of a
 * table may begin with another, as holds for equally many values.
 */
export class KeyWords {
  /** Write a key's values here, then call {@link seal}. */
  readonly out: ByteWriter = new ByteWriter();
  /** The length of the sealed key, in words. */
  count: number = 0;
  #buffer: Buffer = this.out.buffer;
  #words: Int32Array = new Int32Array(this.out.buffer.buffer);

  /** Gives the key's hash. It can be compared and copied until the next one is written. */
  seal(): number {
    const { out } = this;
    if (out.buffer !== this.#buffer) {
      this.#buffer = out.buffer;
      this.#words = new Int32Array(out.buffer.buffer, 0, out.buffer.length >> 2);
    }
    out.view.setInt32(out.length, 0);
    const count = (this.count = (out.length + 3) >> 2);
    out.length = 0;
    const words = this.#words;
    let hash = SEED;
    for (let at = 0; at < count; at++) {
      hash = Math.imul(hash ^ words[at]!, 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash, 0x2c1b3c6d);
    return hash ^ (hash >>> 16);
  }

  isAt(table: Int32Array, start: number): boolean {
    const words = this.#words;
    for (let at = 0; at < this.count; at++) if (table[start + at] !== words[at]) return false;
    return true;
  }

  copyTo(table: Int32Array, start: number): void {
    const words = this.#words;
    for (let at = 0; at < this.count; at++) table[start + at] = words[at]!;
  }
}
