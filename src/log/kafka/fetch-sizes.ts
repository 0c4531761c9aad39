import type { Settings } from './settings.ts';

type Limits = Pick<Settings, 'fetchBytes' | 'partitionFetchBytes'>;

const LEAST_BROKER_BYTES = 1 << 20;
const LEAST_PARTITION_BYTES = 128 << 10;
/** A paused partition keeps what was fetched for it, so all partitions together are given only this many fetches. */
const HELD_FETCHES = 2;
const FIRST_BYTES = 128 << 10;
const DOUBLING_MS = 200;

/**
 * The most to ask of one of so many brokers, by a reader of this age. A young one asks for little, because its caller's
 * code is cold, and what one stage has passed to the next should not queue behind megabytes of input.
 */
export function brokerBytes({ fetchBytes }: Limits, brokers: number, ageMs: number): number {
  const share = Math.max(fetchBytes / brokers, Math.min(fetchBytes, LEAST_BROKER_BYTES));
  return Math.floor(Math.min(share, FIRST_BYTES * 2 ** (ageMs / DOUBLING_MS)));
}

/**
 * The most to ask of one of so many partitions: a little over a whole number of its batches, since one that is cut off
 * has to be fetched again. A larger batch still comes, when its partition is the first in a fetch to have any.
 */
export function partitionBytes(limits: Limits, partitions: number, batchBytes: number): number {
  const share = Math.max((HELD_FETCHES * limits.fetchBytes) / partitions, LEAST_PARTITION_BYTES);
  const whole = Math.max(1, Math.floor(share / batchBytes)) * batchBytes;
  return Math.min(whole + (batchBytes >> 5), limits.partitionFetchBytes);
}
