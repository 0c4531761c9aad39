/* Each puts a value at `at` of a buffer that has room for it, and gives the position after it. */

/** The most that a number takes, or the length before a text. */
export const NUMBER_BYTES = 10;

const TWO_28 = 2 ** 28;

/** The low 28 bits of a varint that goes on. */
export function putLow28(buffer: Buffer, at: number, n: number): number {
  const low = n | 0;
  buffer[at] = low | 0x80;
  buffer[at + 1] = (low >> 7) | 0x80;
  buffer[at + 2] = (low >> 14) | 0x80;
  buffer[at + 3] = (low >> 21) | 0x80;
  return at + 4;
}

/** An unsigned safe integer, seven bits to a byte. */
export function putVarint(buffer: Buffer, at: number, n: number): number {
  let rest = n | 0;
  if (n >= TWO_28) {
    at = putLow28(buffer, at, n);
    rest = (n / TWO_28) | 0;
  }
  for (; rest > 0x7f; rest >>= 7) buffer[at++] = rest | 0x80;
  buffer[at] = rest;
  return at + 1;
}

function putBigLong(buffer: Buffer, at: number, v: bigint): number {
  let rest = BigInt.asUintN(64, (v << 1n) ^ (v >> 63n));
  for (; rest > 0x7fn; rest >>= 7n) buffer[at++] = Number(rest & 0x7fn) | 0x80;
  buffer[at] = Number(rest);
  return at + 1;
}

/** A zigzag varint. */
export function putLong(buffer: Buffer, at: number, v: number | bigint): number {
  // Twice a safe integer need not be safe.
  if (typeof v !== 'number' || v >= 2 ** 52 || v <= -(2 ** 52)) return putBigLong(buffer, at, BigInt(v));
  return putVarint(buffer, at, v < 0 ? -2 * v - 1 : 2 * v);
}
