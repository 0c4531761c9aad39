import { isUtf8 } from 'node:buffer';
import avro from 'avsc';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { viewOf } from '../../log/batch/views.ts';
import { RowError } from '../../model/errors.ts';
import { ByteReader, ByteWriter, decodeUtf8 } from './bytes.ts';
import { isShortAscii, isValidUtf8 } from './utf8.ts';

const runs = { seed: 1, numRuns: 3000 };

function written(write) {
  const out = new ByteWriter(1);
  write(out);
  return out.buffer.subarray(0, out.length);
}

function readerOf(bytes, end = bytes.length) {
  const reader = new ByteReader();
  reader.reset(bytes, 0, end);
  return reader;
}

const exactLong = avro.types.LongType.__with({
  fromBuffer: (bytes) => bytes.readBigInt64LE(),
  toBuffer: (n) => Buffer.from(new BigInt64Array([n]).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (n) => typeof n === 'bigint',
  compare: (a, b) => Number(a - b),
});

test('longs around every power of two are written as avsc writes them, and read back in their one form', () => {
  for (let bits = 0n; bits <= 63n; bits++) {
    const near = [-2n, -1n, 0n, 1n].flatMap((step) => [2n ** bits + step, -(2n ** bits) + step]);
    for (const n of near.filter((n) => BigInt.asIntN(64, n) === n)) {
      const value = Number.isSafeInteger(Number(n)) ? Number(n) : n;
      const bytes = written((out) => out.long(value));
      expect(bytes).toEqual(exactLong.toBuffer(n));
      expect(readerOf(bytes).long()).toBe(value);
      expect(() => readerOf(bytes, bytes.length - 1).long()).toThrow(RowError);
      expect(() => readerOf(bytes.subarray(0, -1)).long()).toThrow(RowError);
    }
  }
});

test.each([
  ['string', fc.string({ unit: 'binary', maxLength: 80, size: 'max' })],
  ['string', fc.string({ maxLength: 80, size: 'max' })],
  ['double', fc.double({ noNaN: true })],
  ['float', fc.float({ noNaN: true })],
])('a %s is written as avsc writes it, read back, and refused when cut short', (kind, values) => {
  const type = avro.Type.forSchema(kind);
  const property = fc.property(values, (value) => {
    const bytes = written((out) => out[kind](value));
    expect(bytes.equals(type.toBuffer(value))).toBe(true);
    expect(readerOf(bytes)[kind]()).toBe(value);
    expect(() => readerOf(bytes, bytes.length - 1)[kind]()).toThrow(RowError);
    if (kind !== 'string') return;
    for (const after of [0, 15, 16]) {
      const padded = Buffer.from(`<${value}${'>'.repeat(after)}`);
      const copied = written((out) => out.stringBytes(padded, viewOf(padded), 1, padded.length - after));
      expect(copied.equals(bytes)).toBe(true);
    }
  });
  fc.assert(property, runs);
});

test('an unsigned varint holds any safe integer', () => {
  const property = fc.property(fc.maxSafeNat(), (n) => {
    expect(readerOf(written((out) => out.varint(n))).varint()).toBe(n);
  });
  fc.assert(property, runs);
});

test('integers that never end and negative lengths are row errors', () => {
  expect(() => readerOf(Buffer.alloc(20, 0xff)).long()).toThrow(/64 bits/);
  expect(() => readerOf(Buffer.alloc(20, 0xff)).varint()).toThrow(/too large/);
  expect(() => readerOf(Buffer.from([1, 65])).string()).toThrow(/negative/);
});

test('texts stay right while the cache fills, empties and rests', () => {
  const wrong = [];
  for (let i = 0; i < 300_000; i++) {
    const text = i < 150_000 && i % 2 === 0 ? `é${i % 500}` : `key-${i}`;
    const bytes = Buffer.from(text);
    if (decodeUtf8(bytes, 0, bytes.length) !== text) wrong.push(text);
  }
  expect(wrong).toEqual([]);
});

test('UTF-8 is judged as Node judges it', () => {
  const edges = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5];
  const all = edges.flatMap((a) => edges.flatMap((b) => edges.flatMap((c) => edges.map((d) => [a, b, c, d]))));
  expect(all.map((bytes) => Buffer.from(bytes)).filter((b) => isValidUtf8(b, 0, 4) !== isUtf8(b))).toEqual([]);
});

test('the quick look finds a byte beyond ASCII at any place of a text, and minds none outside it', () => {
  for (let length = 1; length < 20; length++) {
    const seen = Array.from({ length: length + 8 }, (_, at) => {
      const bytes = Buffer.alloc(length + 8, 'a').fill(0x80, at, at + 1);
      return !isShortAscii(viewOf(bytes), 4, 4 + length);
    });
    expect(seen).toEqual(seen.map((_, at) => at >= 4 && at < 4 + length));
  }
});
