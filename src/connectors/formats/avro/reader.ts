import type { Code, Span } from '../../../model/code.ts';
import { RowError } from '../../../model/errors.ts';
import type { MessagePath } from '../../../model/resources/message-path.ts';
import { cutShort, emitView } from '../bytes.ts';
import { coercion, datumReader, inColumn, UNCHANGED } from '../coercion.ts';
import { datumAt } from '../datum.ts';
import type { MessageReader } from '../format.ts';
import { openSlots, wantsByField, type Slot, type Target, type Want } from '../slots.ts';
import { decodeUtf8, isShortAscii, isValidUtf8 } from '../utf8.ts';
import { AvroDecoder, malformed, noSuch } from './decoder.ts';
import { FRAME_BYTES } from './framing.ts';
import { meaningOf } from './logical.ts';
import { readNanosAsMillis } from './nanos.ts';
import { fieldNamed, isAvroScalar, type AvroRecord, type AvroScalar, type AvroType } from './schema.ts';

/** Whether all that a path can reach is a string or null, outside arrays and maps. */
function reachesOnlyText(type: AvroType, path: MessagePath): boolean {
  if (type.kind === 'union') return type.branches.every((branch) => reachesOnlyText(branch, path));
  const [step, ...rest] = path;
  if (step === undefined) return type.kind === 'string' || type.kind === 'null';
  if (type.kind !== 'record') return isAvroScalar(type);
  const field = typeof step === 'string' && fieldNamed(type, step);
  return !field || reachesOnlyText(field.type, rest);
}

function isNanosForDatetimes(type: AvroScalar, slots: readonly Slot[]): boolean {
  const meaning = meaningOf(type);
  return (
    meaning.precision === 'nanos' &&
    [meaning, ...slots.map(({ column }) => column)].every((each) => each.type === 'datetime')
  );
}

function invalidText(column: string): RowError {
  return new RowError(`Column ${column}: the text is not valid UTF-8`);
}

/** Emits the reading of one message. The position is a local, which is lent to the decoder for the rarer cases. */
class ReaderEmitter {
  readonly #code: Code;
  readonly #buffer: string;
  readonly #view: string;
  readonly #end: string;
  readonly #at: string;
  readonly #decoder: string;

  constructor(code: Code, { buffer, start, end }: Span) {
    this.#code = code;
    this.#buffer = buffer;
    this.#view = emitView(code, buffer);
    this.#end = end;
    this.#at = code.assign(`${start} + ${FRAME_BYTES}`);
    this.#decoder = code.constant(new AvroDecoder());
    code.line(`${this.#decoder}.reset(${buffer}, ${this.#at}, ${end});`);
  }

  message(type: AvroType, wants: readonly Want[]): void {
    this.#value(type, wants);
    this.#code.line(`if (${this.#at} !== ${this.#end}) throw ${this.#call(malformed, `'bytes are left over'`)};`);
  }

  #value(type: AvroType, wants: readonly Want[]): void {
    if (type.kind === 'union') return this.#union(type.branches, wants);
    if (type.kind === 'record' && wants.length > 0) return this.#record(type, wants);
    if (!isAvroScalar(type)) return this.#plainly(type, wants);
    this.#leaf(
      type,
      wants.filter(({ path }) => path.length === 0),
    );
  }

  #leaf(type: AvroScalar, here: readonly Want[]): void {
    const slots = here.map(({ slot }) => slot);
    if (type.kind === 'null') return;
    if (slots.length === 0) return this.#skip(type);
    if (type.kind === 'bytes' || type.kind === 'fixed') return this.#plainly(type, here);
    if (type.kind === 'string') return this.#string(slots);
    if (isNanosForDatetimes(type, slots)) {
      return this.#nanos(type, slots);
    }
    this.#scalar(type, slots);
  }

  #union(branches: readonly AvroType[], wants: readonly Want[]): void {
    const code = this.#code;
    const index = this.#integer('int');
    branches.forEach((branch, at) => {
      code.block(`${at > 0 ? 'else ' : ''}if (${index} === ${at})`, () => this.#value(branch, wants));
    });
    code.line(`${branches.length > 0 ? 'else ' : ''}throw ${this.#call(noSuch, `'union branch'`, index)};`);
  }

  #record(type: AvroRecord, wants: readonly Want[]): void {
    const whole = wants.filter(({ path }) => path.length === 0);
    if (whole.length > 0) {
      const start = this.#code.assign(this.#at);
      this.#plainly(type, whole);
      this.#code.line(`${this.#at} = ${start};`);
    }
    const byField = wantsByField(wants, (name) => fieldNamed(type, name));
    for (const field of type.fields) this.#value(field.type, byField.get(field) ?? []);
  }

  #plainly(type: AvroType, wants: readonly Want[]): void {
    const code = this.#code;
    const datum = code.variable();
    code.line(this.#lend(`${datum} = ${this.#decoder}.${wants.length > 0 ? 'datum' : 'skip'}(${code.constant(type)})`));
    for (const { slot, path } of wants) {
      const found = this.#call(datumAt, datum, code.constant(path));
      code.line(`${slot.value} = ${this.#call(datumReader(slot.column), found)};`);
    }
  }

  #string(slots: readonly Slot[]): void {
    const code = this.#code;
    const start = this.#sized();
    const span = [this.#buffer, start, this.#at];
    const invalid = this.#call(invalidText, code.constant(slots[0]!.column.name));
    const ascii = this.#call(isShortAscii, this.#view, start, this.#at);
    code.line(`if (!${ascii} && !${this.#call(isValidUtf8, ...span)}) throw ${invalid};`);
    for (const { value, utf8, column } of slots) {
      if (utf8) code.line(`${utf8.start} = ${start}; ${utf8.end} = ${this.#at};`);
      else code.line(`${value} = ${this.#through(coercion('string', column), this.#call(decodeUtf8, ...span))};`);
    }
  }

  #scalar(type: AvroScalar, slots: readonly Slot[]): void {
    const code = this.#code;
    const wire = this.#wire(type);
    const { type: from, convert } = meaningOf(type);
    for (const { value, column } of slots) {
      const meant = convert ? this.#call(inColumn(column, convert), wire) : wire;
      const coerced = this.#through(coercion(from, column), meant);
      // NaN and the infinities are null, as they are in expressions.
      const isFraction = from === 'float' || from === 'double';
      code.line(`${value} = ${isFraction ? `${wire} - ${wire} === 0 ? ${coerced} : null` : coerced};`);
    }
  }

  #nanos(type: AvroScalar, slots: readonly Slot[]): void {
    const code = this.#code;
    const millis = code.variable();
    code.line(this.#lend(`${millis} = ${this.#call(readNanosAsMillis, this.#decoder)}`));
    code.line(`if (${millis} === ${millis}) ${slots.map(({ value }) => value).join(' = ')} = ${millis};`);
    code.block('else', () => this.#scalar(type, slots));
  }

  #wire(type: AvroScalar): string {
    const code = this.#code;
    if (type.kind === 'int' || type.kind === 'long') return this.#integer(type.kind);
    if (type.kind === 'double') return code.assign(`${this.#view}.getFloat64(${this.#take(8)}, true)`);
    if (type.kind === 'float') return code.assign(`${this.#view}.getFloat32(${this.#take(4)}, true)`);
    if (type.kind === 'enum') {
      const index = this.#integer('int');
      const symbol = code.assign(`${code.constant(type.symbols)}[${index}]`);
      code.line(`if (${symbol} === undefined) throw ${this.#call(noSuch, `'enum symbol'`, index)};`);
      return symbol;
    }
    const truth = code.variable();
    code.line(this.#lend(`${truth} = ${this.#decoder}.boolean()`));
    return truth;
  }

  #skip(type: AvroScalar): void {
    if (type.kind === 'string' || type.kind === 'bytes') this.#sized();
    else if (type.kind === 'fixed') this.#take(type.size);
    else if (type.kind === 'double' || type.kind === 'float') this.#take(type.kind === 'double' ? 8 : 4);
    else this.#wire(type);
  }

  #integer(kind: 'int' | 'long'): string {
    const [code, at, n] = [this.#code, this.#at, this.#code.variable()];
    code.line(`if (${at} < ${this.#end} && (${n} = ${this.#buffer}[${at}]) < 128) {`);
    code.line(`${at}++; ${n} = (${n} >> 1) ^ -(${n} & 1);`);
    code.line(`} else { ${this.#lend(`${n} = ${this.#decoder}.${kind}()`)} }`);
    return n;
  }

  /** Steps over a length and that many bytes, and gives their start. */
  #sized(): string {
    const [code, at, n] = [this.#code, this.#at, this.#code.variable()];
    code.line(`if (${at} < ${this.#end} && ((${n} = ${this.#buffer}[${at}]) & 129) === 0) { ${at}++; ${n} >>= 1; }`);
    code.line(`else { ${this.#lend(`${n} = ${this.#decoder}.size()`)} }`);
    return this.#take(n);
  }

  #take(count: number | string): string {
    const start = this.#code.assign(this.#at);
    this.#code.line(`if ((${this.#at} += ${count}) > ${this.#end}) throw ${this.#call(cutShort)};`);
    return start;
  }

  #lend(statement: string): string {
    return `${this.#decoder}.position = ${this.#at}; ${statement}; ${this.#at} = ${this.#decoder}.position;`;
  }

  #through(coerce: unknown, js: string): string {
    return coerce === UNCHANGED ? js : this.#call(coerce, js);
  }

  #call(callee: unknown, ...operands: string[]): string {
    return `${this.#code.constant(callee)}(${operands.join(', ')})`;
  }
}

/** For framed messages that were written with the schema `type`. */
export function avroReader(type: AvroType, targets: readonly Target[]): MessageReader {
  return {
    emit(code, message, needed) {
      const { wants, cells } = openSlots(code, targets, needed, ({ paths }) =>
        paths.every((path) => reachesOnlyText(type, path)) ? message.buffer : undefined,
      );
      new ReaderEmitter(code, message).message(type, wants);
      return cells;
    },
  };
}
