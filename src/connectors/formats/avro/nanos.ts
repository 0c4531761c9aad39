import type { ByteReader } from '../bytes.ts';
import { putLow28, putVarint } from '../puts.ts';

// Nanoseconds since 1970 are beyond a double, and a bigint is slow. For a whole millisecond, the zigzag count is
// worked out in two parts that a double holds exactly: its low 28 bits, which are four bytes of the varint, and the rest.

const TWO_28 = 2 ** 28;
const ZIGZAG_PER_MILLI = 2e6;
const LONGEST = 10;

/** Whether its nanoseconds fit a long, and fill more than four bytes of it. */
export function isUsualTime(millis: number): boolean {
  return millis >= 1000 && millis <= 9e12;
}

export function putMillisAsNanos(buffer: Buffer, at: number, millis: number): number {
  const high = Math.floor(millis / TWO_28);
  const low = (millis - high * TWO_28) * ZIGZAG_PER_MILLI;
  return putVarint(buffer, putLow28(buffer, at, low | 0), high * ZIGZAG_PER_MILLI + Math.floor(low / TWO_28));
}

/** Steps over what {@link putMillisAsNanos} could have written, and gives it. For anything else it gives NaN. */
export function readNanosAsMillis(reader: ByteReader): number {
  const { buffer } = reader;
  const stop = Math.min(reader.end, reader.position + LONGEST);
  let at = reader.position;
  let byte = 0x80;
  let low = 0;
  let high = 0;
  for (let shift = 0; shift < 28 && byte > 0x7f && at < stop; shift += 7)
    low |= ((byte = buffer[at++]!) & 0x7f) << shift;
  for (let scale = 1; byte > 0x7f && at < stop; scale *= 128) high += ((byte = buffer[at++]!) & 0x7f) * scale;
  const quotient = Math.floor(high / ZIGZAG_PER_MILLI);
  const rest = ((high - quotient * ZIGZAG_PER_MILLI) * TWO_28 + low) / ZIGZAG_PER_MILLI;
  const millis = quotient * TWO_28 + rest;
  if (byte > 0x7f || Math.floor(rest) !== rest || !isUsualTime(millis)) return NaN;
  reader.position = at;
  return millis;
}
