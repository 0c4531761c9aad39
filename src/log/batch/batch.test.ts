import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Reader } from '../kafka/library.ts';
import { BatchCursor } from './batch-cursor.ts';
import { BatchWriter } from './batch-writer.ts';
import { SPARE_BYTES, viewOf } from './views.ts';
import * as layout from './layout.ts';
import { batchesOf } from './outbox.ts';

const sourceOf = (text) => viewOf(Buffer.from(text + ' '.repeat(SPARE_BYTES)));

const bytes = fc.option(fc.uint8Array({ maxLength: 400, size: 'max' }).map((array) => Buffer.from(array)));
const records = fc.array(fc.record({ key: bytes, value: bytes, timestamp: fc.integer({ min: 0, max: 4e15 }) }), {
  minLength: 1,
  maxLength: 150,
  size: 'max',
});
const shape = (maxMessageBytes: number) => ({ name: 't', partitions: 1, maxMessageBytes });

function read(chunks: readonly Buffer[], from = 0, until = Infinity) {
  const found = [];
  for (const r = new BatchCursor(chunks, from, until); r.next();) {
    const slice = (start: number, end: number) => (start < 0 ? null : r.buffer.subarray(start, end));
    found.push({ key: slice(r.keyStart, r.keyEnd), value: slice(r.valueStart, r.valueEnd), timestamp: r.timestamp });
  }
  return found;
}
const plain = (list) =>
  list.map(({ key, value, timestamp }) => [key?.toString('hex'), value?.toString('hex'), timestamp]);

it('reads back any range of any records, from batches that keep under the limit', () => {
  const property = fc.property(
    records,
    fc.integer({ min: 900, max: 50_000 }),
    fc.nat(20),
    fc.nat(160),
    (written, limit, from, until) => {
      const [{ batches }] = batchesOf(shape(limit), 0, written);
      expect(Math.max(...batches.map(({ length }) => length))).toBeLessThanOrEqual(limit);
      expect(plain(read(batches))).toEqual(plain(written));
      expect(plain(read([Buffer.concat(batches)], from, until))).toEqual(plain(written.slice(from, until)));
    },
  );
  fc.assert(property);
});

it("writes records that the Kafka library's reader decodes alike", () => {
  const property = fc.property(records, (written) => {
    const [batch] = batchesOf(shape(1 << 20), 0, written)[0].batches;
    const reader = Reader.from(batch).skip(layout.HEADER_BYTES);
    const found = written.map((_, index) => {
      const end = reader.readVarInt() + reader.position;
      const timestamp = Number(batch.readBigInt64BE(layout.BASE_TIMESTAMP) + reader.skip(1).readVarInt64());
      expect(reader.readVarInt()).toBe(index);
      const record = { key: reader.readVarIntBytes(), value: reader.readVarIntBytes(), timestamp };
      expect([reader.readVarInt(), reader.position]).toEqual([0, end]);
      return record;
    });
    expect(plain(found)).toEqual(plain(written));
  });
  fc.assert(property, { numRuns: 30 });
});

it('leaves taken batches alone while the next ones are written', () => {
  const writer = new BatchWriter(1000);
  for (const letter of 'abcd') {
    writer.append(0, sourceOf(letter), -1, 1);
    const taken = writer.take();
    for (let i = 0; i < 500; i++) writer.append(0, sourceOf('overwritten'), -1, 11);
    expect(read(taken).at(-1).value.toString()).toBe(letter);
  }
});

it("gives every record the batch's time when the broker has stamped it", () => {
  const written = [5, 9].map((timestamp) => ({ key: null, value: null, timestamp }));
  const [batch] = batchesOf(shape(1000), 0, written)[0].batches;
  batch.writeInt16BE(layout.LOG_APPEND_TIME, layout.ATTRIBUTES);
  layout.writeInt64(batch, layout.MAX_TIMESTAMP, 1234);
  expect(read([batch]).map(({ timestamp }) => timestamp)).toEqual([1234, 1234]);
});

it('knows how many records it holds and delivers, also of a part of a batch with gaps', () => {
  const gaps = fc.array(fc.constantFrom(0, 0, 0, 3), { minLength: 1, maxLength: 60, size: 'max' });
  const property = fc.property(gaps, fc.nat(40), fc.nat(120), (skipped, from, until) => {
    const writer = new BatchWriter(200);
    for (const gap of skipped) {
      writer.nextOffset += gap;
      writer.append(0, sourceOf('keyvalue'), 3, 5);
    }
    const held = { records: writer.records, bytes: writer.size };
    const batches = writer.take();
    expect([held.records, writer.records]).toEqual([skipped.length, 0]);
    expect(new BatchCursor(batches, 0, Infinity).volume()).toEqual(held);
    const part = new BatchCursor([Buffer.concat(batches)], from, until).volume();
    expect(part.records).toBe(read(batches, from, until).length);
  });
  fc.assert(property);
});
