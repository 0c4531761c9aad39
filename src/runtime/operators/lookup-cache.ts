import { ByteReader, ByteWriter } from '../../connectors/formats/bytes.ts';
import type { Cell, Code } from '../../model/code.ts';
import { positions } from '../../model/plan/plan.ts';
import type { Row, Value } from '../../model/values/types.ts';
import { asLong, joinKey, type JoinKey } from '../state/keys.ts';
import { emitWrite, readValue, writeValue } from '../state/value-codec.ts';
import type { JoinIndex } from './join-rows.ts';
import type { PartnerTable } from './partner-table.ts';

/** Values that match in a join get the same bytes. */
function writeSought(out: ByteWriter, value: Value): void {
  writeValue(out, asLong(value));
}

/** Emits the writing of a join key. */
export function emitSought(code: Code, out: string, cells: readonly Cell[]): void {
  for (const cell of cells) {
    if (cell.utf8) emitWrite(code, out, cell, 'string');
    else code.line(`${code.constant(writeSought)}(${out}, ${cell.js});`);
  }
}

interface Lookup {
  /** The table's join columns, and those to keep. */
  readonly on: readonly number[];
  readonly columns: readonly number[];
  /** Stands in when a key has no partner. */
  readonly alone: readonly Row[];
}

const keyReader = new ByteReader();
const partners = new ByteWriter();

/** One task's use of a {@link PartnerTable}. A hit makes no string, and none of the table's own rows is touched. */
export class LookupCache {
  /** Write the values of a join key to `table.key.out`, then call {@link find}. */
  readonly table: PartnerTable;
  readonly #task: number;
  readonly #index: JoinIndex;
  readonly #lookup: Lookup;
  readonly #joinKey: JoinKey;

  constructor(table: PartnerTable, index: JoinIndex, lookup: Lookup) {
    this.table = table;
    this.#task = table.admit();
    this.#index = index;
    this.#lookup = lookup;
    this.#joinKey = joinKey(positions(lookup.on.length));
  }

  /** Gives the number of partners, and leaves `table.reader` before their columns. */
  find(): number {
    if (!this.table.seek(this.#task)) this.#fill();
    return this.table.reader.varint();
  }

  /** A row has entered or left the table. */
  forget(row: Row): void {
    const { table } = this;
    if (table.isEmpty) return;
    for (const column of this.#lookup.on) writeSought(table.key.out, row[column]!);
    if (table.seek(this.#task)) table.withdraw(this.#task);
  }

  #fill(): void {
    const { on, columns, alone } = this.#lookup;
    const { out, count } = this.table.key;
    keyReader.reset(out.buffer, 0, 4 * count);
    const found = this.#index.find(this.#joinKey(on.map(() => readValue(keyReader))));
    const rows = found.length > 0 ? found : alone;
    partners.reset();
    partners.varint(rows.length);
    for (const row of rows) for (const column of columns) writeValue(partners, row[column]!);
    this.table.vouch(this.#task, partners);
  }
}
