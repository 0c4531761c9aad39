import { RowError } from '../../../model/errors.ts';
import { AvroDecoder, malformed } from '../../formats/avro/decoder.ts';
import { parseAvroSchema, type AvroType } from '../../formats/avro/schema.ts';
import { ByteWriter } from '../../formats/bytes.ts';
import type { Datum, Scalar } from '../../formats/datum.ts';
import { MOST_UNPACKED_BYTES, unpack } from './compression.ts';

const MAGIC = 'Obj\x01';
const SYNC_BYTES = 16;
const MOST_RECORDS = 100_000;
const METADATA: AvroType = { kind: 'map', items: { kind: 'bytes' } };

export function isContainer(body: Buffer): boolean {
  return body.toString('latin1', 0, MAGIC.length) === MAGIC;
}

/** Throws a `RowError`. */
export function schemaOf(text: string): AvroType {
  try {
    return parseAvroSchema({ type: 'AVRO', text, references: [] });
  } catch (error) {
    throw error instanceof RangeError ? new RowError('The Avro schema is nested too deeply.') : error;
  }
}

/** The one value that some bytes are. */
export function wholeDatum(type: AvroType, bytes: Buffer): Datum {
  const decoder = new AvroDecoder();
  decoder.reset(bytes, 0, bytes.length);
  const datum = decoder.datum(type);
  if (decoder.position === bytes.length) return datum;
  throw malformed('bytes are left over');
}

/** An object container file: its schema, and then blocks of records. */
export class Container {
  readonly type: AvroType;
  readonly #codec: string;
  readonly #sync: Buffer;
  readonly #decoder = new AvroDecoder();

  constructor(body: Buffer) {
    this.#decoder.reset(body, MAGIC.length, body.length);
    const metadata = this.#decoder.datum(METADATA) as Map<string, Scalar>;
    const text = (key: string): string => Buffer.from(String(metadata.get(key)?.value ?? ''), 'base64').toString();
    this.type = schemaOf(text('avro.schema'));
    this.#codec = text('avro.codec') || 'null';
    this.#sync = this.#bytes(SYNC_BYTES);
  }

  /** The blocks are read as those of one array, so that the decoder's bound on values holds for them together. */
  async records(): Promise<Datum[]> {
    const decoder = this.#decoder;
    const array = new ByteWriter();
    for (let total = 0; decoder.position < decoder.end;) {
      const count = Number(decoder.long());
      if (count < 0 || (total += count) > MOST_RECORDS)
        throw new RowError(`The Avro container claims more than ${MOST_RECORDS} records.`);
      const block = this.#bytes(decoder.size());
      if (!this.#bytes(SYNC_BYTES).equals(this.#sync)) throw new RowError('The Avro container is damaged.');
      if (count === 0) continue;
      const plain = await unpack(this.#codec, block, MOST_UNPACKED_BYTES - array.length);
      array.long(count);
      array.bytes(plain);
    }
    array.long(0);
    return wholeDatum({ kind: 'array', items: this.type }, array.buffer.subarray(0, array.length)) as Datum[];
  }

  #bytes(count: number): Buffer {
    return this.#decoder.buffer.subarray(this.#decoder.take(count), this.#decoder.position);
  }
}
