import { Code } from '../../model/code.ts';
import { Fatal, RowError } from '../../model/errors.ts';
import type { KafkaSettings } from '../../model/sources/kafka/kafka.ts';
import { formatValue } from '../../model/values/format.ts';
import type { Row } from '../../model/values/types.ts';
import type { ByteWriter } from '../formats/bytes.ts';
import { messageWriter } from '../formats/index.ts';
import type { WriterOptions } from '../formats/message-writer.ts';
import type { SinkShape } from '../sink.ts';
import type { RemoteTopic } from './remote-topic.ts';

/** Appends part of a record, or throws a `RowError`. */
type Write = (out: ByteWriter, row: Row) => void;

export interface RecordWriter {
  /** Unset for a stream without a key. */
  readonly key: Write | undefined;
  readonly value: Write;
}

async function compiled(
  options: Omit<WriterOptions, 'columns'>,
  shape: SinkShape,
  picked: readonly number[],
): Promise<Write> {
  const columns = picked.map((at) => shape.columns[at]!);
  const code = new Code();
  const cells = picked.map((at) => ({ js: `row[${at}]` }));
  (await messageWriter({ ...options, columns })).emit(code, 'out', cells);
  return code.build<Write>('out', 'row');
}

function textKey({ columns, key }: SinkShape): Write {
  if (key.length !== 1)
    throw new Fatal('SourceRefused', `keyFormat: Text needs one key column, but the output has ${key.length}.`);
  const at = key[0]!;
  const { name, type } = columns[at]!;
  return (out, row) => {
    if (row[at] === null) throw new RowError(`Column ${name} is null, which a key in Text cannot be.`);
    const bytes = Buffer.from(formatValue(row[at]!, type));
    out.bytes(bytes);
  };
}

/** For Avro it registers the schemas. */
export async function recordWriter(
  settings: KafkaSettings,
  shape: SinkShape,
  { name: topic, registry }: RemoteTopic,
): Promise<RecordWriter> {
  const { format = registry ? 'Avro' : 'Json', keyFormat = format } = settings;
  if (!registry && [format, keyFormat].includes('Avro'))
    throw new Fatal('SchemaRegistryMissing', `To write Avro to topic ${topic}, set schemaRegistry under kafka.`);
  let key: Write | undefined;
  if (keyFormat === 'Text') key = textKey(shape);
  else if (shape.isTable || shape.key.length > 0)
    key = await compiled({ type: keyFormat, topic, registry, part: 'key' }, shape, shape.key);
  const all = shape.columns.map((_, at) => at);
  return { key, value: await compiled({ type: format, topic, registry, part: 'value' }, shape, all) };
}
