import { expect, it } from 'vitest';
import * as layout from '../batch/layout.ts';
import { batchesOf } from '../batch/outbox.ts';
import { text } from '../contract.testkit.ts';
import { compress } from './compression.ts';
import { FetchedRun } from './fetched-run.ts';
import { crc32c } from './library.ts';

function batch(offset: number, value: string, attributes = 0, pack = (records: Buffer) => records) {
  const [plain] = batchesOf({ name: 't', partitions: 1, maxMessageBytes: 1 << 20 }, 0, [text('k', value)])[0].batches;
  const bytes = Buffer.concat([plain.subarray(0, layout.HEADER_BYTES), pack(plain.subarray(layout.HEADER_BYTES))]);
  layout.writeInt64(bytes, layout.BASE_OFFSET, offset);
  bytes.writeInt32BE(bytes.length - layout.LEADER_EPOCH, layout.LENGTH);
  bytes.writeInt16BE(attributes, layout.ATTRIBUTES);
  bytes.writeUInt32BE(crc32c(bytes.subarray(layout.ATTRIBUTES)), layout.CRC);
  return bytes;
}

const runOf = (...batches: Buffer[]) =>
  new FetchedRun(
    { topic: 't', partition: 0, errorCode: 0, stableOffset: 99, aborted: [], batches: Buffer.concat(batches) },
    0,
  );

it('stops before a last batch that is cut off anywhere', () => {
  const last = batch(1, 'b');
  for (let length = 0; length < last.length; length++) {
    const run = runOf(batch(0, 'a'), last.subarray(0, length));
    expect([run.take().nextOffset, run.spent]).toEqual([1, true]);
  }
});

it('refuses a batch with a changed byte', () => {
  const damaged = batch(0, 'value');
  damaged[damaged.length - 2] ^= 1;
  expect(() => runOf(damaged).take()).toThrow('Partition 0 of topic t gave records that fail their checksum.');
});

it.each([1, 2, 3, 4, 7])('names the partition when codec %i cannot open a batch', (codec) => {
  const run = runOf(batch(0, 'not compressed', codec));
  expect(() => run.take()).toThrow(/Partition 0 of topic t holds records that cannot be decompressed/);
});

it('opens well-packed batches a few at a time', () => {
  const packed = (offset: number) => batch(offset, 'x'.repeat(150_000), 1, (records) => compress('gzip', records));
  const run = runOf(...[0, 1, 2, 3, 4].map(packed));
  expect([run.take(), run.take(), run.take()].map(({ nextOffset }) => nextOffset)).toEqual([2, 4, 5]);
  expect(run.spent).toBe(true);
});

it('frees what it has unpacked at once, and what was fetched only after its last batch', () => {
  const packed = batch(0, 'x'.repeat(300_000), 1, (records) => compress('gzip', records));
  const run = runOf(packed, batch(1, 'y'.repeat(100_000)));
  const lengthsAfterRelease = () => {
    const { records } = run.take();
    records.next();
    const length = records.valueEnd - records.valueStart;
    run.release();
    return [length, records.buffer.length, run.fetched.batches.length > 0];
  };
  expect([lengthsAfterRelease(), lengthsAfterRelease()]).toEqual([
    [300_000, 0, true],
    [100_000, 0, false],
  ]);
});

it('knows the size of its largest batch, also of one that is cut off', () => {
  const [small, large] = [batch(0, 'a'), batch(1, 'b'.repeat(500))];
  const runs = [runOf(), runOf(large, small), runOf(small, large.subarray(0, 12)), runOf(small, large.subarray(0, 11))];
  expect(runs.map((run) => run.largestBatchBytes)).toEqual([0, large.length, large.length, small.length]);
});
