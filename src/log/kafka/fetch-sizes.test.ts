import { expect, it } from 'vitest';
import { brokerBytes, partitionBytes } from './fetch-sizes.ts';

const [KIB, MIB] = [1 << 10, 1 << 20];
const limits = { fetchBytes: 4 * MIB, partitionFetchBytes: MIB };

it('shares a fetch among brokers, down to a MiB each', () => {
  expect([1, 2, 10].map((brokers) => brokerBytes(limits, brokers, 1e9))).toEqual([4 * MIB, 2 * MIB, MIB]);
  expect(brokerBytes({ ...limits, fetchBytes: 100 }, 3, 0)).toBe(100);
});

it('starts small, and is at its limit within a second', () => {
  expect([0, 200, 1000].map((ageMs) => brokerBytes(limits, 1, ageMs))).toEqual([128 * KIB, 256 * KIB, 4 * MIB]);
});

it.each([
  ['never more than its limit', 1, 1, MIB],
  ['less when there are many', 16, 1, 512 * KIB],
  ['not ever less', 1000, 1, 128 * KIB],
  ['whole batches and a little', 16, 160 * KIB, 485 * KIB],
  ['at least one batch', 1000, 320 * KIB, 330 * KIB],
])('asks a partition for %s', (_, partitions, batchBytes, expected) => {
  expect(partitionBytes(limits, partitions, batchBytes)).toBe(expected);
});
