import { daysInMonth, daysOf, MILLIS_PER_DAY } from '../../../model/values/calendar.ts';
import { formatDate, formatInstant } from '../../../model/values/format.ts';
import type { Instant } from '../../../model/values/types.ts';
import { ByteWriter } from '../bytes.ts';
import { writeAscii } from './values.ts';
import type { JsonScanner } from './scanner.ts';

// Short cuts for the two usual spellings of a time. In a shape, 0 stands for any digit.
const WITH_MILLIS = Buffer.from('"0000-00-00T00:00:00.000Z"');
const WITH_SECONDS = Buffer.from('"0000-00-00T00:00:00Z"');
const ZERO = 0x30;

function hasShape({ buffer, position, end }: JsonScanner, shape: Buffer): boolean {
  if (shape.length > end - position) return false;
  for (let i = 0; i < shape.length; i++) {
    const byte = buffer[position + i]!;
    if (shape[i] === ZERO ? (byte - ZERO) >>> 0 > 9 : byte !== shape[i]) return false;
  }
  return true;
}

function pairAt(buffer: Buffer, at: number): number {
  return (buffer[at]! - ZERO) * 10 + buffer[at + 1]! - ZERO;
}

function midnightAt(buffer: Buffer, at: number): number {
  const year = pairAt(buffer, at) * 100 + pairAt(buffer, at + 2);
  const month = pairAt(buffer, at + 5);
  const day = pairAt(buffer, at + 8);
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month));
  return exists ? daysOf(year, month, day) * MILLIS_PER_DAY : NaN;
}

function clockAt(buffer: Buffer, at: number): number {
  const hour = pairAt(buffer, at);
  const minute = pairAt(buffer, at + 3);
  const second = pairAt(buffer, at + 6);
  return hour < 24 && minute < 60 && second < 60 ? ((hour * 60 + minute) * 60 + second) * 1000 : NaN;
}

/** Steps over a time in one of the usual spellings, and gives its epoch milliseconds. For anything else it gives NaN. */
export function usualInstant(scanner: JsonScanner): number {
  scanner.peek();
  const hasMillis = hasShape(scanner, WITH_MILLIS);
  if (!hasMillis && !hasShape(scanner, WITH_SECONDS)) return NaN;
  const { buffer, position: at } = scanner;
  const millis = hasMillis ? pairAt(buffer, at + 21) * 10 + buffer[at + 23]! - ZERO : 0;
  const instant = midnightAt(buffer, at + 1) + clockAt(buffer, at + 12) + millis;
  if (!Number.isNaN(instant)) scanner.position += (hasMillis ? WITH_MILLIS : WITH_SECONDS).length;
  return instant;
}

function putPair(buffer: Buffer, at: number, value: number): void {
  const tens = (value / 10) | 0;
  buffer[at] = ZERO + tens;
  buffer[at + 1] = ZERO + value - tens * 10;
}

/** Times in a stream mostly share their day, so the writer keeps the text of the last one. */
export function instantWriter(): (out: ByteWriter, instant: Instant) => void {
  let lastDay = NaN;
  const midnight = new ByteWriter(64);
  return (out, instant) => {
    if (typeof instant !== 'number') return writeAscii(out, `"${formatInstant(instant)}"`);
    const day = Math.floor(instant / MILLIS_PER_DAY);
    if (day !== lastDay) {
      midnight.reset();
      writeAscii(midnight, `"${formatDate((lastDay = day))}T00:00:00.000Z"`);
    }
    out.raw(midnight.view, 0, midnight.length);
    const { buffer, length: end } = out;
    const millis = (instant - day * MILLIS_PER_DAY) | 0;
    putPair(buffer, end - 14, (millis / 3_600_000) | 0);
    putPair(buffer, end - 11, ((millis / 60_000) | 0) % 60);
    putPair(buffer, end - 8, ((millis / 1000) | 0) % 60);
    putPair(buffer, end - 5, ((millis / 10) | 0) % 100);
    buffer[end - 3] = ZERO + (millis % 10);
  };
}
