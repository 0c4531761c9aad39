import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ByteWriter } from '../../connectors/formats/bytes.ts';
import { readValue, writeValue } from '../state/value-codec.ts';
import { PartnerTable } from './partner-table.ts';

/** A task with a table of its own, which counts how often it has to look there. */
function taskOf(table) {
  const [bit, rows] = [table.admit(), new Map()];
  const seek = (key) => (writeValue(table.key.out, key), table.seek(bit));
  const task = {
    rows,
    misses: 0,
    set(key, value) {
      rows.set(key, value);
      if (seek(key)) table.withdraw(bit);
    },
    get(key) {
      if (!seek(key)) {
        const partners = new ByteWriter(16);
        writeValue(partners, rows.get(key) ?? null);
        table.vouch(bit, partners);
        task.misses++;
      }
      return readValue(table.reader);
    },
  };
  return task;
}

it('gives each task the partners of its own table, however the tables differ', () => {
  const key = fc.oneof(fc.nat(5), fc.constantFrom('', '\0', 'a', 'x'.repeat(2000)));
  const value = fc.constantFrom(undefined, undefined, undefined, 1, 'a', 'ab', ['a', 2], 'y'.repeat(900_000));
  const steps = fc.array(fc.tuple(fc.nat(2), key, value), { maxLength: 150, size: 'max' });
  const property = fc.property(steps, (all) => {
    const table = new PartnerTable();
    const tasks = [taskOf(table), taskOf(table), taskOf(table)];
    for (const [at, sought, changed] of all) {
      if (changed !== undefined) tasks[at].set(sought, changed);
      expect(tasks[at].get(sought)).toEqual(tasks[at].rows.get(sought) ?? null);
    }
  });
  fc.assert(property, { numRuns: 40 });
});

it('settles down to no misses when it has grown to the keys, and starts again when they are too many', () => {
  const table = new PartnerTable();
  const tasks = [taskOf(table), taskOf(table)];
  const pass = (count) =>
    tasks.map((task) => {
      const before = task.misses;
      let wrong = 0;
      for (let key = 0; key < count; key++) {
        task.rows.set(key, key * 3);
        if (task.get(key) !== key * 3) wrong++;
      }
      return { wrong, missed: task.misses > before };
    });
  const [missing, settled] = [true, false].map((missed) => tasks.map(() => ({ wrong: 0, missed })));
  expect(pass(5000)).toEqual(missing);
  pass(5000);
  expect(pass(5000)).toEqual(settled);
  expect([pass(400_000), pass(5000)]).toEqual([missing, missing]);
});

it('has a bit for each task that it admits', () => {
  const table = new PartnerTable();
  const bits = [];
  while (table.admitsTasks) bits.push(table.admit());
  expect(bits).toEqual(bits.map((_, at) => 2 ** at));
});
