import { ByteReader, ByteWriter } from '../../connectors/formats/bytes.ts';
import { LastView } from '../../log/batch/views.ts';
import type { WindowJoinStep } from '../../model/plan/steps.ts';
import type { Row } from '../../model/values/types.ts';
import type { StepContext } from '../behaviour.ts';
import { joinKey, type JoinKey, type Key } from '../state/keys.ts';
import type { Spillable } from '../state/memory.ts';
import type { SerialJournal } from '../state/serial-journal.ts';
import { readValue, writeArrayStart, writeValue } from '../state/value-codec.ts';
import { RowShelf } from './row-shelf.ts';
import { saveWaiting, WaitingRows, type Waiting } from './waiting-rows.ts';

/** A row as an object, or its place on the shelf. */
export type Held = Waiting | number;

/**
 * All rows within a join's window, and their journal, which has each by its id. Most lie on a {@link RowShelf}. Those
 * that it does not suit are {@link WaitingRows}, which can move to disk: restored ones, those that may have to be
 * emitted alone, those of a crowded key, and the oldest when memory is short.
 */
export class HeldRows implements Spillable {
  readonly shelf: RowShelf = new RowShelf();
  readonly sides: readonly WaitingRows[];
  readonly journal: SerialJournal<Held>;
  /** The latest time of a row that was freed. It is the journal's note. */
  freedThrough: number;
  readonly #keys: readonly JoinKey[];
  readonly #encoded = new ByteWriter();
  readonly #reader = new ByteReader();
  readonly #shelved = new LastView();
  readonly #window: number;
  /** Looking past the shelf's oldest row reads all of it, so that is done once a window. */
  #lookedAt = -Infinity;

  constructor({ node: { step }, scope, journal }: StepContext<WindowJoinStep>) {
    // Before the sides, so that what it hands them is trimmed in the same pass.
    scope.adopt(this);
    this.#window = step.size;
    this.#keys = [joinKey(step.left), joinKey(step.right)];
    this.sides = this.#keys.map(() => new WaitingRows(scope, step.size / 8));
    this.journal = journal((out, held) => this.#save(out, held));
    this.freedThrough = (this.journal.note as number | null) ?? -Infinity;
  }

  get bytes(): number {
    return 2 * this.shelf.bytes;
  }

  keyOf(side: number, row: Row): Key {
    return this.#keys[side]!(row);
  }

  timeOf(held: Held): number {
    return typeof held === 'number' ? this.shelf.timeAt(held) : held.time;
  }

  idOf(held: Held): number {
    return typeof held === 'number' ? this.shelf.idAt(held) : held.id;
  }

  /** A reader before the first cell of a row. */
  cellsOf(held: Held): ByteReader {
    const reader = typeof held === 'number' ? this.shelf.read(held) : this.#encode(held.row);
    reader.byte();
    reader.varint();
    return reader;
  }

  /** Frees about `most` rows up to a time, and gives their number. */
  free(limit: number, most: number): number {
    let count = this.#freeShelf(limit, most);
    for (const rows of this.sides) count += rows.free(limit, most - count, ({ id, time }) => this.#freed(id, time));
    if (this.freedThrough > -Infinity) this.journal.note = this.freedThrough;
    return count;
  }

  trimTo(bytes: number): void {
    while (this.bytes > bytes) this.#unshelve();
    this.shelf.shrink();
  }

  #freeShelf(limit: number, most: number): number {
    const { shelf } = this;
    let count = 0;
    for (; count < most && shelf.size > 0 && shelf.timeAt(shelf.first) <= limit; count++) {
      this.#freed(shelf.idAt(shelf.first), shelf.timeAt(shelf.first));
      shelf.shift();
    }
    if (count > 0 || shelf.size === 0 || limit <= this.#lookedAt + this.#window) return count;
    this.#lookedAt = limit;
    if (!shelf.mostlyDue(limit)) return 0;
    // A row from far ahead must not hold all that came after it.
    while (shelf.timeAt(shelf.first) > limit) this.#unshelve();
    return this.#freeShelf(limit, most);
  }

  #unshelve(): void {
    const { shelf } = this;
    const place = shelf.first;
    const [side, row] = [shelf.sideAt(place), readValue(shelf.read(place)) as Row];
    const waiting: Waiting = { side, time: shelf.timeAt(place), row, lonely: false, id: shelf.idAt(place) };
    this.sides[side]!.add(this.keyOf(side, row), waiting);
    this.journal.moved(waiting.id, waiting);
    shelf.shift();
  }

  #freed(id: number, time: number): void {
    this.journal.deleted(id);
    this.freedThrough = Math.max(this.freedThrough, time);
  }

  #encode(row: Row): ByteReader {
    this.#encoded.reset();
    writeValue(this.#encoded, row);
    this.#reader.reset(this.#encoded.buffer, 0, this.#encoded.length);
    return this.#reader;
  }

  /** Both kinds give the bytes of {@link saveWaiting}. */
  #save(out: ByteWriter, held: Held): void {
    if (typeof held !== 'number') return writeValue(out, saveWaiting(held));
    writeArrayStart(out, 4);
    writeValue(out, this.shelf.sideAt(held));
    writeValue(out, this.shelf.timeAt(held));
    const { buffer, position, end } = this.shelf.read(held);
    out.raw(this.#shelved.of(buffer), position, end);
    writeValue(out, false);
  }
}
