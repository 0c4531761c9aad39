import { ByteReader, ByteWriter } from '../../connectors/formats/bytes.ts';
import { KeyWords } from '../state/key-words.ts';

/** A slot has where its entry starts in these bits, and a part of the key's hash in the others. */
const START = (1 << 20) - 1;
const MOST_TASKS = 30;

/**
 * The partners of the keys that a lookup join has been asked for lately. An entry is one word with a bit for each task
 * that has these partners in its own table, then the key, then the partners. So a hit touches two places in memory,
 * and the tasks of a replica, whose global tables mostly agree, touch the same ones. When it is full, it starts again.
 */
export class PartnerTable {
  /** Write a join key to `key.out`, then call {@link seek}. The other methods are about that key. */
  readonly key: KeyWords = new KeyWords();
  readonly reader: ByteReader = new ByteReader();
  readonly #entries = new ByteWriter();
  #words: Int32Array = new Int32Array(0);
  #slots: Int32Array = new Int32Array(1024);
  #size = 0;
  #tasks = 0;
  #hash = 0;
  #slot = 0;

  constructor() {
    this.#entries.length = 4;
  }

  get isEmpty(): boolean {
    return this.#size === 0;
  }

  get admitsTasks(): boolean {
    return this.#tasks < MOST_TASKS;
  }

  /** Gives a bit that no other task has had. */
  admit(): number {
    return 1 << this.#tasks++;
  }

  /** Whether the task has vouched for the key's partners. If there are any at all, `reader` is left before them. */
  seek(task: number): boolean {
    const { key } = this;
    const hash = (this.#hash = key.seal());
    const slots = this.#slots;
    for (let slot = hash; ; slot++) {
      const held = slots[(this.#slot = slot &= slots.length - 1)]!;
      if (held === 0) return false;
      const start = held & START;
      if (((held ^ hash) & ~START) === 0 && key.isAt(this.#words, start + 1)) {
        this.#read(start);
        return (this.#words[start]! & task) !== 0;
      }
    }
  }

  /** For a task that has vouched. */
  withdraw(task: number): void {
    this.#words[this.#slots[this.#slot]! & START]! &= ~task;
  }

  /** Takes the task's word for the key's partners, and leaves `reader` before them. They must tell their own length. */
  vouch(task: number, partners: ByteWriter): void {
    if (this.#slots[this.#slot] === 0 || !this.#readsAs(partners)) this.#add(partners);
    this.#words[this.#slots[this.#slot]! & START]! |= task;
  }

  #read(start: number): void {
    this.reader.reset(this.#entries.buffer, 4 * (start + 1 + this.key.count), this.#entries.length);
  }

  #readsAs({ buffer, length }: ByteWriter): boolean {
    const { buffer: own, position } = this.reader;
    for (let at = 0; at < length; at++) if (own[position + at] !== buffer[at]) return false;
    return true;
  }

  #add(partners: ByteWriter): void {
    const entries = this.#entries;
    if (2 * this.#size >= this.#slots.length || entries.length > 4 * START) this.#startAgain();
    const start = entries.length >> 2;
    const head = 4 * (1 + this.key.count);
    entries.reserve(head + partners.length + 3);
    if (this.#words.buffer !== entries.buffer.buffer)
      this.#words = new Int32Array(entries.buffer.buffer, 0, entries.buffer.length >> 2);
    this.#words[start] = 0;
    this.key.copyTo(this.#words, start + 1);
    entries.length += head;
    entries.raw(partners.view, 0, partners.length);
    entries.length = (entries.length + 3) & ~3;
    if (this.#slots[this.#slot] === 0) this.#size++;
    this.#slots[this.#slot] = (this.#hash & ~START) | start;
    this.#read(start);
  }

  #startAgain(): void {
    const { length } = this.#slots;
    this.#slots = new Int32Array(2 * this.#size >= length ? 2 * length : length);
    this.#slot = this.#hash & (this.#slots.length - 1);
    this.#size = 0;
    this.#entries.length = 4;
  }
}
