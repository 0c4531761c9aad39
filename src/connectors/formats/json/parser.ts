import { deeper, type Datum, type Scalar } from '../datum.ts';
import { JsonScanner, phraseOf, QUOTE, type Phrase } from './scanner.ts';

export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const COMMA = 0x2c;
export const COLON = 0x3a;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;

const WORDS: readonly { readonly phrase: Phrase; readonly datum: Scalar | null }[] = [
  { phrase: phraseOf('null'), datum: null },
  { phrase: phraseOf('true'), datum: { type: 'boolean', value: true } },
  { phrase: phraseOf('false'), datum: { type: 'boolean', value: false } },
];

/** Whole JSON values, in which a number keeps all its digits. */
export class JsonParser extends JsonScanner {
  datum(depth: number = 0): Datum {
    if (this.peek() === QUOTE) return { type: 'string', value: this.string() };
    if (this.accept(OPEN_ARRAY)) {
      const items: Datum[] = [];
      while (this.#hasMore(CLOSE_ARRAY, items.length === 0)) items.push(this.datum(deeper(depth)));
      return items;
    }
    if (!this.accept(OPEN_OBJECT)) return this.#wordOrNumber();
    const fields = new Map<string, Datum>();
    while (this.#hasMore(CLOSE_OBJECT, fields.size === 0)) {
      const name = this.string();
      this.expect(COLON);
      fields.set(name, this.datum(deeper(depth)));
    }
    return fields;
  }

  /** Checks a value as strictly as {@link datum} does, and builds nothing. */
  skip(depth: number = 0): void {
    const byte = this.peek();
    if (byte === QUOTE) return this.skipString();
    if (byte !== OPEN_ARRAY && byte !== OPEN_OBJECT) {
      if (Number.isNaN(this.shortNumber())) this.#wordOrNumber();
      return;
    }
    this.position++;
    for (
      let isFirst = true;
      this.#hasMore(byte === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT, isFirst);
      isFirst = false
    ) {
      if (byte === OPEN_OBJECT) {
        this.skipString();
        this.expect(COLON);
      }
      this.skip(deeper(depth));
    }
  }

  #hasMore(close: number, isFirst: boolean): boolean {
    if (this.accept(close)) return false;
    if (!isFirst) this.expect(COMMA);
    return true;
  }

  #wordOrNumber(): Datum {
    for (const { phrase, datum } of WORDS) if (this.acceptAll(phrase)) return datum;
    return { type: 'decimal', value: this.numberText() };
  }
}

/** Throws a `RowError`. */
export function parseJson(buffer: Buffer, start: number = 0, end: number = buffer.length): Datum {
  const parser = new JsonParser();
  parser.reset(buffer, start, end);
  const datum = parser.datum();
  parser.finish();
  return datum;
}
