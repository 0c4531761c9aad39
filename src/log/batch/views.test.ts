import fc from 'fast-check';
import { expect, it } from 'vitest';
import { copyBytes, LastView, SPARE_BYTES, viewOf } from './views.ts';

// These bytes make NaNs of both kinds, infinities and negative zeros at every alignment.
const awkward = fc.oneof(fc.constantFrom(0, 0, 1, 0x7f, 0x80, 0xf0, 0xf4, 0xf8, 0xff), fc.nat(255));

it('copies any bytes as they are, and spoils no more than the spare ones', () => {
  const bytes = fc.array(awkward, { maxLength: 400, size: 'max' });
  const property = fc.property(bytes, fc.nat(9), fc.nat(9), (values, from, at) => {
    const source = Buffer.concat([Buffer.alloc(from), Buffer.from(values), Buffer.alloc(SPARE_BYTES, 0xff)]);
    const target = Buffer.alloc(at + values.length + SPARE_BYTES + 8, 0xaa);
    const end = copyBytes(viewOf(target), at, viewOf(source), from, values.length);
    const untouched = [...target.subarray(0, at), ...target.subarray(end + SPARE_BYTES)];
    expect([...target.subarray(at, end)]).toEqual(values);
    expect(untouched).toEqual(Array(at + 8).fill(0xaa));
  });
  fc.assert(property, { numRuns: 3000 });
});

it('follows a change of buffer, also within one piece of memory', () => {
  const [last, memory] = [new LastView(), Buffer.from('abcd')];
  const parts = [memory.subarray(0, 2), memory.subarray(2)];
  expect([0, 0, 1, 0].map((at) => last.of(parts[at]).getUint8(0))).toEqual([97, 97, 99, 97]);
});
