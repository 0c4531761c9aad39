import { isUtf8 } from 'node:buffer';

const LONGEST_CACHED = 40;
const MOST_ENTRIES = 1 << 15;
const SLOT_MASK = (1 << 16) - 1;
/** Texts that were made to collide cost this many probes and no more. */
const MOST_PROBES = 8;
/** How many texts go past the cache after it has filled up with hardly a hit. */
const REST = MOST_ENTRIES * 32;

// An open-addressed table of entry numbers, from 1. Entry `n` is `texts[n]`, and its bytes are `arena[ends[n - 1]..ends[n])`.
const slots = new Uint16Array(SLOT_MASK + 1);
const ends = new Int32Array(MOST_ENTRIES + 1);
const arena = new Uint8Array(MOST_ENTRIES * LONGEST_CACHED);
const texts: string[] = [''];
const usage = { hits: 0, resting: 0 };

function holds(entry: number, buffer: Buffer, start: number, end: number): boolean {
  let at = ends[entry - 1]!;
  if (ends[entry]! - at !== end - start) return false;
  for (let i = start; i < end; i++) if (arena[at++] !== buffer[i]) return false;
  return true;
}

function remember(slot: number, buffer: Buffer, start: number, end: number): string {
  const text = buffer.toString(undefined, start, end);
  const entry = texts.length;
  if (entry > MOST_ENTRIES) {
    if (usage.hits < MOST_ENTRIES / 4) usage.resting = REST;
    usage.hits = 0;
    slots.fill(0);
    texts.length = 1;
    return text;
  }
  let at = ends[entry - 1]!;
  for (let i = start; i < end; i++) arena[at++] = buffer[i]!;
  ends[entry] = at;
  slots[slot] = entry;
  texts.push(text);
  return text;
}

/** Short texts come from a bounded cache, so a key that repeats makes no new string and is hashed by `Map` only once. */
export function decodeUtf8(buffer: Buffer, start: number, end: number): string {
  if (end - start > LONGEST_CACHED) return buffer.toString(undefined, start, end);
  if (usage.resting > 0) {
    usage.resting--;
    return buffer.toString(undefined, start, end);
  }
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ buffer[i]!, 0x01000193);
  hash ^= hash >>> 15;
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const slot = (hash + probe) & SLOT_MASK;
    const entry = slots[slot]!;
    if (entry === 0) return remember(slot, buffer, start, end);
    if (holds(entry, buffer, start, end)) {
      if (usage.hits < MOST_ENTRIES) usage.hits++;
      return texts[entry]!;
    }
  }
  return buffer.toString(undefined, start, end);
}

/** Above this length, a native call and the view that it needs cost less than a loop. */
const LONGEST_CHECKED_BY_LOOP = 128;

/** The size of the multi-byte character at `at`, or 0 when it is cut off, overlong, a surrogate or past U+10FFFF. */
export function characterSize(buffer: Buffer, at: number, end: number): number {
  const lead = buffer[at]!;
  const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || at + size > end) return 0;
  let point = lead & (0xff >> (size + 1));
  for (let i = 1; i < size; i++) {
    const next = buffer[at + i]!;
    if ((next & 0xc0) !== 0x80) return 0;
    point = (point << 6) | (next & 0x3f);
  }
  return isEncodable(point, size) ? size : 0;
}

function isEncodable(point: number, size: number): boolean {
  if (size === 4) return point >= 0x10000 && point <= 0x10ffff;
  return size === 2 || (point >= 0x800 && (point & 0xf800) !== 0xd800);
}

export function isValidUtf8(buffer: Buffer, start: number, end: number): boolean {
  if (end - start > LONGEST_CHECKED_BY_LOOP) return isUtf8(buffer.subarray(start, end));
  for (let at = start; at < end;) {
    const size = buffer[at]! < 0x80 ? 1 : characterSize(buffer, at, end);
    if (size === 0) return false;
    at += size;
  }
  return true;
}

/** A quick look, four bytes at a time, that settles most texts. Four bytes must lie before `start`. */
export function isShortAscii(view: DataView, start: number, end: number): boolean {
  if (end - start > LONGEST_CHECKED_BY_LOOP) return false;
  let bits = 0;
  let at = end - 4;
  for (; at > start; at -= 4) bits |= view.getInt32(at, true);
  return ((bits | (view.getInt32(at, true) >> (8 * (start - at)))) & 0x80808080) === 0;
}
