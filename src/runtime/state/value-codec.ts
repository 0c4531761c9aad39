import { decodeUtf8, ByteWriter, emitView, type ByteReader } from '../../connectors/formats/bytes.ts';
import type { Cell, Code } from '../../model/code.ts';
import { RowError } from '../../model/errors.ts';
import type { ColumnType, Value } from '../../model/values/types.ts';

/*
 * Values in internal topics: a tag, then the payload. This is a released format. Equal numbers have equal bytes
 * whatever their column's type, so keys hash by value.
 */
const NULL = 0;
const FALSE = 1;
const TRUE = 2;
const INTEGER = 3;
const DOUBLE = 4;
const STRING = 5;
/** In decimal: nanoseconds of the year 9999 need more than 64 bits. */
const BIGINT = 6;
const ARRAY = 7;

function writeNumber(out: ByteWriter, value: number | null): void {
  if (value === null) return out.byte(NULL);
  if (Number.isSafeInteger(value)) {
    out.byte(INTEGER);
    out.long(value);
  } else {
    out.byte(DOUBLE);
    out.double(value);
  }
}

/** The elements have to follow. */
export function writeArrayStart(out: ByteWriter, length: number): void {
  out.byte(ARRAY);
  out.varint(length);
}

export function writeValue(out: ByteWriter, value: Value): void {
  if (typeof value === 'number' || value === null) return writeNumber(out, value);
  if (typeof value === 'boolean') return out.byte(value ? TRUE : FALSE);
  if (typeof value === 'object') {
    writeArrayStart(out, value.length);
    for (const element of value) writeValue(out, element);
  } else {
    out.byte(typeof value === 'string' ? STRING : BIGINT);
    out.string(String(value));
  }
}

const scratch = new ByteWriter();

export function encodeValues(values: readonly Value[]): Buffer {
  scratch.reset();
  for (const value of values) writeValue(scratch, value);
  const bytes = Buffer.allocUnsafe(scratch.length);
  scratch.buffer.copy(bytes, 0, 0, scratch.length);
  return bytes;
}

/** For choosing a partition: a large long has to go where the double that equals it goes. */
export function writeHashed(out: ByteWriter, value: Value): void {
  writeValue(out, typeof value === 'bigint' ? Number(value) : value);
}

function writeUtf8(out: ByteWriter, buffer: Buffer, view: DataView, start: number, end: number): void {
  if (start < 0) return out.byte(NULL);
  out.byte(STRING);
  out.stringBytes(buffer, view, start, end);
}

function readRare(reader: ByteReader, tag: number): Value {
  if (tag === STRING) return reader.string();
  if (tag === NULL) return null;
  if (tag === FALSE || tag === TRUE) return tag === TRUE;
  if (tag === BIGINT) return BigInt(reader.string());
  if (tag !== ARRAY) throw new RowError('The record holds a value of an unknown kind.');
  const elements: Value[] = [];
  for (let left = reader.varint(); left > 0; left--) elements.push(readValue(reader));
  return elements;
}

export function readValue(reader: ByteReader): Value {
  const tag = reader.byte();
  return tag === INTEGER ? reader.long() : tag === DOUBLE ? reader.double() : readRare(reader, tag);
}

/** Emits what {@link writeValue} or {@link writeHashed} does, without decoding a string that is still bytes. */
export function emitWrite(
  code: Code,
  out: string,
  cell: Cell,
  type: ColumnType,
  write: typeof writeValue = writeValue,
): void {
  const { js, utf8 } = cell;
  if (utf8)
    code.line(
      `${code.constant(writeUtf8)}(${out}, ${utf8.buffer}, ${emitView(code, utf8.buffer)}, ${utf8.start}, ${utf8.end});`,
    );
  else code.line(`${code.constant(type === 'double' || type === 'int' ? writeNumber : write)}(${out}, ${js});`);
}

/** Steps over a string or null, and gives where the string's bytes start, or -1. */
function skipUtf8(reader: ByteReader): number {
  if (reader.byte() !== STRING) return -1;
  const size = reader.byte();
  if ((size & 0x81) === 0) return reader.take(size >> 1);
  reader.position--;
  return reader.take(reader.size());
}

/** Emits what {@link readValue} does, but leaves a string as bytes in `buffer`. */
export function emitRead(code: Code, reader: string, buffer: string, type: ColumnType): Cell {
  if (type !== 'string') return { js: code.assign(`${code.constant(readValue)}(${reader})`) };
  const start = code.assign(`${code.constant(skipUtf8)}(${reader})`);
  const end = code.assign(`${reader}.position`);
  return {
    js: `(${start} < 0 ? null : ${code.constant(decodeUtf8)}(${buffer}, ${start}, ${end}))`,
    utf8: { buffer, start, end },
  };
}
