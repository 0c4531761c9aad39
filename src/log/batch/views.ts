/* V8 checks the buffer and the bounds at every access, so moving eight bytes costs about as much as moving one. */

/** {@link copyBytes} may read and write this much past its end. */
export const SPARE_BYTES = 16;
/** Above this, a native copy repays the cost of calling it. */
const LONGEST_LOOP_COPY = 320;

export function viewOf(buffer: Uint8Array): DataView {
  return new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
}

/** Keeps the view of the last buffer, for a place in the code that sees the same one many times in a row. */
export class LastView {
  #buffer: Uint8Array = Buffer.alloc(0);
  #view: DataView = viewOf(this.#buffer);

  of(buffer: Uint8Array): DataView {
    if (buffer !== this.#buffer) this.#view = viewOf((this.#buffer = buffer));
    return this.#view;
  }
}

export function copyExactly(target: DataView, at: number, source: DataView, from: number, length: number): number {
  const bytes = new Uint8Array(source.buffer, source.byteOffset + from, length);
  new Uint8Array(target.buffer, target.byteOffset + at, length).set(bytes);
  return at + length;
}

/** Copies sixteen bytes as two doubles, unless one is a NaN: every other double keeps its bits on the way. */
export function copySixteen(target: DataView, at: number, source: DataView, from: number): boolean {
  const first = source.getFloat64(from, true);
  const second = source.getFloat64(from + 8, true);
  target.setFloat64(at, first, true);
  target.setFloat64(at + 8, second, true);
  return !Number.isNaN(first - second);
}

/** Gives the position after the copy. Both views must go on for {@link SPARE_BYTES} more, and the target's are spoilt. */
export function copyBytes(target: DataView, at: number, source: DataView, from: number, length: number): number {
  if (length > LONGEST_LOOP_COPY) return copyExactly(target, at, source, from, length);
  for (let i = 0; i < length; i += 16) {
    if (!copySixteen(target, at + i, source, from + i)) return copyExactly(target, at, source, from, length);
  }
  return at + length;
}
