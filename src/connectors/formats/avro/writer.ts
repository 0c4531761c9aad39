import { copySixteen } from '../../../log/batch/views.ts';
import type { Cell, Code, Span } from '../../../model/code.ts';
import { RowError } from '../../../model/errors.ts';
import { formatInstant } from '../../../model/values/format.ts';
import { millisOf, nanosOf } from '../../../model/values/instant.ts';
import { floorDivide, MAX_LONG, MIN_LONG } from '../../../model/values/long.ts';
import { elementType, isArrayType } from '../../../model/values/types.ts';
import type { Column, Instant, ScalarType, TimePrecision } from '../../../model/values/types.ts';
import { emitView } from '../bytes.ts';
import type { MessageWriter } from '../format.ts';
import { putLong } from '../puts.ts';
import { FRAME_BYTES } from './framing.ts';
import { NANOS_PER } from './logical.ts';
import { isUsualTime, putMillisAsNanos } from './nanos.ts';

/** The zigzag forms of the branches of `["null", …]`. */
const NULL = 0;
const PRESENT = 2;
/** A branch, a length and a text of sixteen bytes, which is more than any number takes. */
const FIELD_BYTES = 18;

type Put<T> = (buffer: Buffer, at: number, value: T) => number;

function timestampPut(name: string, precision: TimePrecision): Put<Instant> {
  if (precision === 'millis') return (buffer, at, instant) => putLong(buffer, at, millisOf(instant));
  const unit = BigInt(NANOS_PER[precision]);
  const exactly: Put<Instant> = (buffer, at, instant) => {
    const count = floorDivide(nanosOf(instant), unit);
    if (count >= MIN_LONG && count <= MAX_LONG) return putLong(buffer, at, count);
    throw new RowError(
      `Column ${name}: ${formatInstant(instant)} is out of range for timestamp-${precision}; set a coarser timestampPrecision on the output`,
    );
  };
  return (buffer, at, instant) => {
    if (typeof instant !== 'number' || !isUsualTime(instant)) return exactly(buffer, at, instant);
    return precision === 'nanos' ? putMillisAsNanos(buffer, at, instant) : putLong(buffer, at, instant * 1000);
  };
}

/**
 * Emits the writing of one message. The buffer and the position are locals, which are lent to the writer for the rarer
 * cases. There is always room for a number or a short text in each field, so only the others have to make more.
 */
class WriterEmitter {
  readonly #code: Code;
  readonly #out: string;
  readonly #buffer: string;
  readonly #view: string;
  readonly #at: string;
  readonly #room: number;

  constructor(code: Code, out: string, fields: number) {
    this.#code = code;
    this.#out = out;
    this.#room = FRAME_BYTES + (fields + 1) * FIELD_BYTES;
    code.line(`${out}.reserve(${this.#room});`);
    this.#buffer = code.assign(`${out}.buffer`);
    this.#view = code.assign(`${out}.view`);
    this.#at = code.assign(`${out}.length`);
  }

  message(id: number, columns: readonly Column[], cells: readonly Cell[]): void {
    this.#byte(0);
    this.#code.line(`${this.#view}.setInt32(${this.#at}, ${id}); ${this.#at} += 4;`);
    columns.forEach((column, at) => this.#field(column, cells[at]!));
    this.#code.line(`${this.#out}.length = ${this.#at};`);
  }

  #field(column: Column, { js, utf8 }: Cell): void {
    const { type } = column;
    if (utf8 && type === 'string') return this.#nullable(`${utf8.start} < 0`, () => this.#text(utf8));
    const value = this.#code.assign(js);
    this.#nullable(`${value} === null`, () =>
      isArrayType(type) ? this.#array(elementType(type), column, value) : this.#scalar(type, column, value),
    );
  }

  #nullable(isNull: string, present: () => void): void {
    this.#code.block(`if (${isNull})`, () => this.#byte(NULL));
    this.#code.block('else', () => {
      this.#byte(PRESENT);
      present();
    });
  }

  #text({ buffer, start, end }: Span): void {
    const [code, at] = [this.#code, this.#at];
    const [source, size] = [emitView(code, buffer), code.assign(`${end} - ${start}`)];
    const copied = `${code.constant(copySixteen)}(${this.#view}, ${at} + 1, ${source}, ${start})`;
    code.block(`if (${size} <= 16 && ${start} + 16 <= ${buffer}.length && ${copied})`, () => {
      this.#byte(`${size} << 1`);
      code.line(`${at} += ${size};`);
    });
    code.block('else', () => this.#lend(`stringBytes(${buffer}, ${source}, ${start}, ${end})`));
  }

  #array(type: ScalarType, column: Column, value: string): void {
    const item = this.#code.variable();
    this.#code.block(`if (${value}.length > 0)`, () => this.#lend(`long(${value}.length)`));
    this.#code.block(`for (${item} of ${value})`, () => {
      this.#nullable(`${item} === null`, () => this.#scalar(type, column, item));
      this.#lend('reserve(0)');
    });
    this.#byte(0);
  }

  #scalar(type: ScalarType, { name, precision = 'nanos' }: Column, value: string): void {
    if (type === 'boolean') this.#byte(`${value} ? 1 : 0`);
    else if (type === 'float' || type === 'string') this.#lend(`${type}(${value})`);
    else if (type === 'double')
      this.#code.line(`${this.#view}.setFloat64(${this.#at}, ${value}, true); ${this.#at} += 8;`);
    else if (type === 'datetime') this.#put(timestampPut(name, precision), value);
    else this.#put(putLong, type === 'time' ? `Math.floor(${value} / ${NANOS_PER[precision]})` : value);
  }

  #byte(value: number | string): void {
    this.#code.line(`${this.#buffer}[${this.#at}++] = ${value};`);
  }

  #put(put: unknown, operands: string): void {
    this.#code.line(`${this.#at} = ${this.#code.constant(put)}(${this.#buffer}, ${this.#at}, ${operands});`);
  }

  #lend(call: string): void {
    const out = this.#out;
    this.#code.line(`${out}.length = ${this.#at}; ${out}.${call}; ${out}.reserve(${this.#room});`);
    this.#code.line(`${this.#buffer} = ${out}.buffer; ${this.#view} = ${out}.view; ${this.#at} = ${out}.length;`);
  }
}

/** Writes what `writerSchema` describes, which was registered as `id`. */
export function avroWriter(id: number, columns: readonly Column[]): MessageWriter {
  return { emit: (code, out, cells) => new WriterEmitter(code, out, columns.length).message(id, columns, cells) };
}
