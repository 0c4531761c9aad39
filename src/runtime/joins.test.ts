import { describe, expect, it } from 'vitest';
import { at, describeInMemoryAndOnDisk, Rig, topicInput } from './rig.testkit.ts';

const joined = (left, right, join) => [
  left,
  right,
  { id: 'joined', inputs: [left.id, right.id], join },
  { id: 'out', inputs: ['joined'], output: {} },
];
const table = (id, declared, key, inputType = 'Table') => topicInput(id, declared, { inputType, keyColumns: [key] });

it('follows the changes of a global table in more tasks than can share their lookups', async () => {
  const partitions = Array.from({ length: 35 }, (_, partition) => partition);
  const traders = table('traders', 'Trader:int Desk:string', 'Trader', 'GlobalTable');
  const rig = new Rig(joined(topicInput('trades', 'Trader:int'), traders, { left: ['Trader'], right: ['Trader'] }));
  await (await rig.createTopics(partitions.length, 'trades')).createTopics(1, 'traders');
  const desks = ['rates', 'credit', 'rates'];
  for (const Desk of desks) {
    await rig.write('traders', 0, { Trader: 1, Desk });
    await rig.settle();
    for (const partition of partitions) await rig.write('trades', partition, { Trader: 1 });
    await rig.settle();
  }
  const expected = desks.flatMap((desk) => partitions.map(() => [1, desk]));
  expect((await rig.rows()).toSorted()).toEqual(expected.toSorted());
});

describe.each([3, 6])('a stream joined to a table, on %i partitions', (partitions) => {
  const trades = topicInput('trades', 'Id:long Trader:int');
  const ids = Array.from({ length: 40 }, (_, id) => id);

  it.each(['Table', 'GlobalTable'])(
    'waits until the %s is loaded, and trusts no foreign partitioning or key type',
    async (type) => {
      const traders = table('traders', 'Trader:double Desk:string', 'Trader', type);
      const rig = new Rig(joined(trades, traders, { joinType: 'Left', left: ['Trader'], right: ['Trader'] }), {
        partitions,
      });
      await (await rig.createTopics(2, 'trades')).createTopics(5, 'traders');
      for (const id of ids) await rig.write('trades', id % 2, { Id: id, Trader: id });
      for (const id of ids) await rig.write('traders', (id * 7) % 5, { Trader: id, Desk: `desk ${id}` });
      const rows = await (await rig.settle()).rows();
      expect(rows.toSorted((a, b) => a[0] - b[0])).toEqual(ids.map((id) => [id, id, `desk ${id}`]));
    },
  );

  it('can be the stream of that same global table', async () => {
    const people = table('people', 'Id:long Boss:long', 'Id', 'GlobalTable');
    const stream = { id: 'changes', inputs: ['people'], toStream: {} };
    const rig = new Rig([people, stream, ...joined(stream, people, { left: ['Boss'], right: ['Id'] }).slice(2)], {
      partitions,
    });
    await rig.write('people', 0, { Id: 1, Boss: 2 }, { Id: 2, Boss: null });
    expect(await (await rig.once()).rows()).toEqual([[1, 2, 2, null]]);
  });

  it('keeps a row with a null key in a left join, where it matches nothing', async () => {
    const rig = new Rig(
      joined(trades, table('traders', 'Trader:int Desk:string', 'Trader'), {
        joinType: 'Left',
        left: ['Trader'],
        right: ['Trader'],
      }),
      { partitions },
    );
    await rig.write('traders', 0, { Trader: null, Desk: 'nobody' });
    await rig.write('trades', 0, { Id: 1, Trader: null });
    expect(await (await rig.once()).rows()).toEqual([[1, null, null]]);
  });

  it('sees a row of the table that was added, changed or deleted after the stream asked for it', async () => {
    const join = { joinType: 'Left', left: ['Trader'], right: ['Trader'] };
    const rig = new Rig(joined(trades, table('traders', 'Trader:int Desk:string', 'Trader'), join), { partitions });
    await rig.createTopics(1, 'trades', 'traders');
    const changes = [
      async () => undefined,
      () => rig.write('traders', 0, { Trader: 7, Desk: 'first' }),
      () => rig.write('traders', 0, { Trader: 7, Desk: 'second' }),
      () => rig.remove('traders', 0, { Trader: 7 }),
    ];
    for (const [Id, change] of changes.entries()) {
      await change();
      await (await rig.settle()).write('trades', 0, { Id, Trader: 7 });
      await rig.settle();
    }
    expect((await rig.rows()).map((row) => row[2])).toEqual([null, 'first', 'second', null]);
  });

  it('stays right when the stream asks for more keys than are cached', async () => {
    const rig = new Rig(
      joined(trades, table('traders', 'Trader:int Desk:string', 'Trader'), { left: ['Trader'], right: ['Trader'] }),
      { partitions },
    );
    const known = [0, 1, 40_000, 69_999];
    await rig.write('traders', 0, ...known.map((Trader) => ({ Trader, Desk: `desk ${Trader}` })));
    for (let from = 0; from < 140_000; from += 10_000) {
      await rig.write(
        'trades',
        0,
        ...Array.from({ length: 10_000 }, (_, n) => ({ Id: from + n, Trader: (from + n) % 70_000 })),
      );
    }
    expect((await (await rig.once()).rows()).toSorted((a, b) => a[0] - b[0])).toEqual(
      [0, 70_000].flatMap((lap) => known.map((trader) => [lap + trader, trader, `desk ${trader}`])),
    );
  });

  it('finds a long beyond 2^53 by the double that equals it', async () => {
    const rig = new Rig(
      joined(topicInput('trades', 'K:long'), table('rates', 'D:double Name:string', 'D'), {
        left: ['K'],
        right: ['D'],
      }),
      { partitions },
    );
    await rig.write('rates', 0, { D: 2 ** 60, Name: 'found' });
    await rig.write('trades', 0, `{"K":${2n ** 60n}}`, `{"K":${2n ** 60n + 1n}}`);
    expect((await (await rig.once()).rows()).map((row) => row[2])).toEqual(['found']);
  });
});

describe.each([1, 3, 6])('tables joined on a foreign key, on %i partitions', (partitions) => {
  async function start(joinType) {
    const orders = table('orders', 'Order:int Customer:int', 'Order');
    const customers = table('customers', 'Customer:int Name:string', 'Customer');
    const rig = new Rig(joined(orders, customers, { joinType, left: ['Customer'], right: ['Customer'] }), {
      partitions,
    });
    await rig.write('customers', 0, { Customer: 1, Name: 'one' }, { Customer: 2, Name: 'two' });
    await rig.write('orders', 0, { Order: 10, Customer: 1 });
    await rig.settle();
    const after = async (change) => (await change, (await rig.settle()).table());
    return { rig, after };
  }

  it('follow the key to another value, to null and back', async () => {
    const { rig, after } = await start('Left');
    expect(await after(rig.write('orders', 0, { Order: 10, Customer: 2 }))).toEqual([[10, 2, 'two']]);
    expect(await after(rig.write('orders', 0, { Order: 10, Customer: null }))).toEqual([[10, null, null]]);
    expect(await after(rig.write('orders', 0, { Order: 10, Customer: 1 }))).toEqual([[10, 1, 'one']]);
  });

  it('lose an inner result when its key becomes null', async () => {
    const { rig, after } = await start('Inner');
    expect(await after(rig.write('orders', 0, { Order: 10, Customer: null }))).toEqual([]);
  });

  it('follow deletes on both sides', async () => {
    const { rig, after } = await start('Outer');
    expect(await after(rig.remove('customers', 0, { Customer: 2 }))).toEqual([[10, 1, 'one']]);
    expect(await after(rig.remove('orders', 0, { Order: 10 }))).toEqual([[null, 1, 'one']]);
    expect(await after(rig.write('orders', 0, { Order: 11, Customer: 1 }))).toEqual([[11, 1, 'one']]);
    expect(await after(rig.remove('customers', 0, { Customer: 1 }))).toEqual([[11, 1, null]]);
  });
});

describeInMemoryAndOnDisk('two streams', () => {
  const side = (id) => topicInput(id, 'Id:int Time:datetime', { timestampColumn: 'Time' });
  const event = (Id, seconds) => ({ Id, Time: at(seconds) });
  const within = (joinType) =>
    new Rig(joined(side('orders'), side('fills'), { joinType, left: ['Id'], right: ['Id'], window: { size: '10s' } }));

  it('match at both bounds of the window and not beyond', async () => {
    const rig = within('Inner');
    await rig.write('orders', 0, event(1, 20));
    await rig.write('fills', 0, event(1, 9.999), event(1, 10), event(1, 30), event(1, 30.001));
    expect((await (await rig.once()).rows()).map((row) => row[2])).toEqual([at(10), at(30)]);
  });

  it('find every match in backlogs that move through time at different paces', async () => {
    const rig = within('Inner');
    for (let from = 0; from < 6000; from += 200) {
      const seconds = Array.from({ length: 200 }, (_, n) => from + n);
      await rig.write('orders', 0, ...seconds.map((second) => event(second, second)));
      await rig.write('fills', 0, ...seconds.filter((second) => second % 50 === 0).map((id) => event(id, id + 5)));
    }
    const matched = (await (await rig.once()).rows()).map(([id]) => id);
    expect(matched.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 120 }, (_, n) => n * 50));
  });

  it('match the rows of a crowded key in the order of their times', async () => {
    const rig = within('Inner');
    const seconds = Array.from({ length: 40 }, (_, n) => 100 + ((n * 7) % 40) / 10);
    await rig.write('orders', 0, ...seconds.map((second) => event(1, second)));
    await rig.write('fills', 0, event(2, 100));
    await rig.settle();
    await rig.write('fills', 0, event(1, 101));
    const matched = (await (await rig.settle()).rows()).map((row) => row[1]);
    expect(matched).toEqual(seconds.toSorted((a, b) => a - b).map(at));
  });

  it('free the rows that came after one from far ahead, and keep that one across a restart', async () => {
    const rig = within('Inner');
    await rig.write('orders', 0, event(0, 9000), event(-1, 9000));
    await rig.write('fills', 0, event(1, 1));
    await rig.settle();
    await rig.write('fills', 0, ...Array.from({ length: 500 }, (_, n) => event(n + 2, n + 2)));
    await rig.settle();
    const stored = [...rig.replica.session.tasks.values()].flatMap(({ journals }) => [...journals.values()]);
    expect(stored.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(30);
    await rig.stop();
    await rig.write('fills', 0, event(0, 9001));
    expect(await (await rig.settle()).rows()).toEqual([[0, at(9000), at(9001)]]);
  });

  it('emit an unmatched row only when both have passed its window, and once, across restarts', async () => {
    const rig = within('Left');
    await rig.write('orders', 0, event(1, 0), event(2, 1), event(3, 100));
    await rig.write('fills', 0, event(2, 2), event(9, 10));
    expect(await (await rig.settle()).rows()).toEqual([[2, at(1), at(2)]]);
    await rig.stop();
    await rig.write('fills', 0, event(9, 12));
    await (await rig.settle()).stop();
    await rig.write('fills', 0, event(9, 13));
    expect(await (await rig.settle()).rows()).toEqual([
      [2, at(1), at(2)],
      [1, at(0), null],
    ]);
  });
});
