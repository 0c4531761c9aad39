/** Confluent's framing: a zero byte, then the schema's id as a big-endian int. */
export const FRAME_BYTES = 5;

/** Negative when the bytes are not framed. */
export function schemaIdAt(buffer: Buffer, start: number, end: number): number {
  if (end - start < FRAME_BYTES || buffer[start] !== 0) return -1;
  return (buffer[start + 1]! << 24) | (buffer[start + 2]! << 16) | (buffer[start + 3]! << 8) | buffer[start + 4]!;
}
