import { LastView, viewOf } from '../../../log/batch/views.ts';
import { RowError } from '../../../model/errors.ts';
import { characterSize, decodeUtf8 } from '../utf8.ts';

export const QUOTE = 0x22;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const BACKSLASH = 0x5c;
const END = -1;

/** So many digits are exact in a double, as is each of these powers, so that their quotient is correctly rounded. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const ESCAPE = /^(?:["\\/bfnrt]|u[\da-fA-F]{4})/;
const NUMBER_BYTES = new Uint8Array(256).map((_, byte) => Number(/[-+.\deE]/.test(String.fromCharCode(byte))));

/** A text of at least four bytes, as the words that {@link JsonScanner.acceptAll} compares. The last may overlap. */
export interface Phrase {
  readonly length: number;
  readonly words: readonly number[];
}

export function phraseOf(text: string): Phrase {
  const view = viewOf(Buffer.from(text));
  const length = view.byteLength;
  const words: number[] = [];
  for (let at = 0; at < length; at += 4) words.push(view.getInt32(Math.min(at, length - 4), true));
  return { length, words };
}

/** The tokens of RFC 8259, straight from bytes. It looks at none from `end` on. */
export class JsonScanner {
  buffer: Buffer = Buffer.alloc(0);
  position: number = 0;
  end: number = 0;
  #start = 0;
  readonly #views = new LastView();

  reset(buffer: Buffer, start: number, end: number): void {
    this.buffer = buffer;
    this.position = this.#start = start;
    this.end = end;
    // A file that is piped into a producer leaves its byte-order mark on the first record.
    if (end - start >= 3 && buffer[start] === 0xef && buffer.readUInt16BE(start + 1) === 0xbbbf) this.position += 3;
  }

  malformed(problem: string, at: number = this.position): RowError {
    const cause = at >= this.end ? 'it ends too early' : `${problem} at byte ${at - this.#start + 1}`;
    return new RowError(`The message is not valid JSON: ${cause}.`);
  }

  /** Steps over white space, and gives the byte that follows. */
  peek(): number {
    const at = this.position;
    const byte = at < this.end ? this.buffer[at]! : END;
    return byte > 0x20 ? byte : this.#afterSpace();
  }

  #afterSpace(): number {
    for (; this.position < this.end; this.position++) {
      const byte = this.buffer[this.position]!;
      if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) return byte;
    }
    return END;
  }

  /** Steps over a byte, if it comes next. */
  accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.position++;
    return true;
  }

  expect(byte: number): void {
    if (!this.accept(byte)) throw this.malformed(`expected ${String.fromCharCode(byte)}`);
  }

  /** Steps over a phrase, if it stands at the position. */
  acceptAll({ length, words }: Phrase): boolean {
    const stop = this.position + length;
    if (stop > this.end) return false;
    const view = this.#views.of(this.buffer);
    let word = 0;
    for (let at = this.position; at < stop - 4; at += 4) if (view.getInt32(at, true) !== words[word++]) return false;
    if (view.getInt32(stop - 4, true) !== words[word]) return false;
    this.position = stop;
    return true;
  }

  finish(): void {
    if (this.peek() !== END) throw this.malformed('more follows the value');
  }

  /** Steps over a string without escapes, and gives the start of its text. For anything else it gives -1. */
  plainString(): number {
    if (this.peek() !== QUOTE) return -1;
    const start = this.position + 1;
    const stop = this.#plainEnd(start);
    if (this.buffer[stop] !== QUOTE) return -1;
    this.position = stop + 1;
    return start;
  }

  /** Where the next quote or backslash is. */
  #plainEnd(start: number): number {
    const { buffer, end } = this;
    for (let at = start; at < end;) {
      const byte = buffer[at]!;
      if (byte === QUOTE || byte === BACKSLASH) return at;
      if (byte < 0x20) throw this.malformed('a string holds a control character', at);
      const size = byte < 0x80 ? 1 : characterSize(buffer, at, end);
      if (size === 0) throw this.malformed('a string is not valid UTF-8', at);
      at += size;
    }
    throw this.malformed('', end);
  }

  skipString(): void {
    this.expect(QUOTE);
    const { buffer, end } = this;
    let at = this.#plainEnd(this.position);
    for (; buffer[at] === BACKSLASH; at = this.#plainEnd(at + 2)) {
      const escape = buffer.toString('latin1', at + 1, Math.min(at + 6, end));
      if (!ESCAPE.test(escape)) throw this.malformed('a string holds an unknown escape', at);
    }
    this.position = at + 1;
  }

  string(): string {
    const start = this.plainString();
    if (start >= 0) return decodeUtf8(this.buffer, start, this.position - 1);
    const quote = this.position;
    this.skipString();
    return JSON.parse(this.buffer.toString(undefined, quote, this.position)) as string;
  }

  /** Steps over a number that is short and has no exponent, and gives it. For anything else it gives NaN. */
  shortNumber(): number {
    const negative = this.peek() === MINUS;
    const { buffer, end } = this;
    const first = negative ? this.position + 1 : this.position;
    let digits = 0;
    let point = -1;
    let at = first;
    for (; at < end; at++) {
      const digit = buffer[at]! - ZERO;
      if (digit >>> 0 <= 9) digits = digits * 10 + digit;
      else if (digit === POINT - ZERO && point < 0) point = at;
      else break;
    }
    if (!this.#isShortNumber(first, point, at)) return NaN;
    this.position = at;
    const magnitude = point < 0 ? digits : digits / POWERS_OF_TEN[at - point - 1]!;
    return negative ? -magnitude : magnitude;
  }

  #isShortNumber(first: number, point: number, stop: number): boolean {
    const whole = (point < 0 ? stop : point) - first;
    if (whole === 0 || point === stop - 1 || stop - first > EXACT_DIGITS) return false;
    if (whole > 1 && this.buffer[first] === ZERO) return false;
    return stop === this.end || NUMBER_BYTES[this.buffer[stop]!] === 0;
  }

  /** Like {@link shortNumber}, for a whole number from `least` to `most`. */
  shortInteger(least: number, most: number): number {
    const start = this.position;
    const value = this.shortNumber();
    if (value >= least && value <= most && Math.floor(value) === value) return value + 0;
    this.position = start;
    return NaN;
  }

  /** Any number, as it is written. */
  numberText(): string {
    const { buffer, end, position: start } = this;
    let at = start;
    while (at < end && NUMBER_BYTES[buffer[at]!] === 1) at++;
    const text = buffer.toString('latin1', start, at);
    if (!NUMBER.test(text)) throw this.malformed('expected a value');
    this.position = at;
    return text;
  }
}
