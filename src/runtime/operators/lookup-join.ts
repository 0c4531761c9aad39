import { NULL_CELL } from '../../model/code.ts';
import type { Demand, PlanNode } from '../../model/plan/plan.ts';
import type { LookupJoinStep } from '../../model/plan/steps.ts';
import type { Row } from '../../model/values/types.ts';
import type { Behaviour, Processor, Site, StepContext } from '../behaviour.ts';
import { keyOf } from '../state/keys.ts';
import { plainEntries, type Store } from '../state/store.ts';
import { emitRead } from '../state/value-codec.ts';
import { NOT_STARTED, type Progress } from '../time/progress.ts';
import { JoinIndex } from './join-rows.ts';
import { emitSought, LookupCache } from './lookup-cache.ts';
import { PartnerTable } from './partner-table.ts';

/** The table's columns that someone reads after the join. */
function neededOf({ step }: PlanNode<LookupJoinStep>, demand: Demand): number[] {
  return step.sources.flatMap(({ left, right }, column) => (left < 0 && demand.columns[column] ? [right] : []));
}

/** The stream's side. */
function fuse({ code, node, cells, demand, processor, next }: Site<LookupJoinStep>): void {
  const { left, sources } = node.step;
  const cache = code.assign(`${processor}.cache`);
  const key = code.assign(`${cache}.table.key.out`);
  emitSought(
    code,
    key,
    left.map((column) => cells[column]!),
  );
  const remaining = code.assign(`${cache}.find()`);
  const reader = code.assign(`${cache}.table.reader`);
  const buffer = code.assign(`${reader}.buffer`);
  const { columns } = node.inputs[1]!.shape;
  code.block(`for (; ${remaining} > 0; ${remaining}--)`, () => {
    const found = new Map(
      neededOf(node, demand).map((right) => [right, emitRead(code, reader, buffer, columns[right]!.type)]),
    );
    next(sources.map((from) => cells[from.left] ?? found.get(from.right) ?? NULL_CELL));
  });
}

/** The table's side. The task reads no row of the stream until this is loaded. */
class LookupTable implements Processor {
  readonly cache: LookupCache;
  readonly #index: JoinIndex;
  readonly #key: readonly number[];
  readonly #rows: Store<Row>;

  constructor({ node, demand, scope, store, shared }: StepContext<LookupJoinStep>) {
    const { key, columns } = node.inputs[1]!.shape;
    const { type, right } = node.step;
    this.#key = key;
    this.#rows = store(plainEntries<Row>());
    this.#index = new JoinIndex(scope, key, right);
    const alone = type === 'Left' ? [columns.map(() => null)] : [];
    const latest = shared(() => ({ table: new PartnerTable() }));
    if (!latest.table.admitsTasks) latest.table = new PartnerTable();
    this.cache = new LookupCache(latest.table, this.#index, { on: right, columns: neededOf(node, demand), alone });
  }

  *restore(): Generator<void> {
    for (const [, row] of this.#rows.scan()) yield this.#index.replace(null, row);
  }

  receive(row: Row | null, deleted: Row | null): void {
    const key = keyOf((row ?? deleted)!, this.#key);
    const old = this.#rows.get(key) ?? null;
    this.#index.replace(old, row);
    if (old) this.cache.forget(old);
    if (row) this.cache.forget(row);
    if (row) this.#rows.set(key, row);
    else this.#rows.delete(key);
  }

  advance([stream, table]: readonly Progress[]): Progress {
    return table!.loaded ? stream! : NOT_STARTED;
  }
}

export const lookupJoin: Behaviour<LookupJoinStep> = { fuse, create: (context) => new LookupTable(context) };
