import { SPARE_BYTES, viewOf } from '../../../log/batch/views.ts';
import type { Cell, Code } from '../../../model/code.ts';
import { valueToJson } from '../../../model/values/format.ts';
import type { Column, ColumnType, Value } from '../../../model/values/types.ts';
import type { ByteWriter } from '../bytes.ts';
import type { MessageWriter } from '../format.ts';
import { instantWriter } from './instants.ts';
import { CLOSE_OBJECT, COMMA, OPEN_OBJECT } from './parser.ts';
import { writeAscii, writeDouble, writeInteger, writeString, writeStringBytes, writeUtf8 } from './values.ts';

function valueWriter(type: ColumnType): (out: ByteWriter, value: never) => void {
  switch (type) {
    case 'string':
      return writeString;
    case 'int':
    case 'long':
      return writeInteger;
    case 'double':
      return writeDouble;
    case 'datetime':
      return instantWriter();
    default: {
      const write = type === 'string[]' ? writeUtf8 : writeAscii;
      return (out, value: Value) => write(out, valueToJson(value, type));
    }
  }
}

function literal(code: Code, out: string, text: string): string {
  const bytes = Buffer.from(text + ' '.repeat(SPARE_BYTES));
  return `${out}.raw(${code.constant(viewOf(bytes))}, 0, ${bytes.length - SPARE_BYTES});`;
}

/** A comma comes first, whether or not a field went before. */
function emitField(code: Code, out: string, { name, type, hidden }: Column, cell: Cell): void {
  const utf8 = type === 'string' ? cell.utf8 : undefined;
  const value = utf8 ? `${utf8.buffer}, ${utf8.start}, ${utf8.end}` : code.assign(cell.js);
  const label = `,${JSON.stringify(name)}:`;
  code.block(`if (${utf8 ? `${utf8.start} >= 0` : `${value} !== null`})`, () => {
    code.line(literal(code, out, label));
    code.line(`${code.constant(utf8 ? writeStringBytes : valueWriter(type))}(${out}, ${value});`);
  });
  if (!hidden) code.line(`else ${literal(code, out, `${label}null`)}`);
}

export function jsonWriter(columns: readonly Column[]): MessageWriter {
  return {
    emit(code, out, cells) {
      const start = code.assign(`${out}.length`);
      columns.forEach((column, at) => emitField(code, out, column, cells[at]!));
      // The first comma becomes the opening brace.
      code.line(`if (${out}.length === ${start}) ${out}.byte(${COMMA});`);
      code.line(`${out}.buffer[${start}] = ${OPEN_OBJECT}; ${out}.byte(${CLOSE_OBJECT});`);
    },
  };
}
