import type { Wiring } from './environment.ts';
import { copyPositions } from './state/positions.ts';
import type { Task } from './task.ts';

const COMMIT_INTERVAL_MS = 100;
/** Output that waits for its commit is held in memory, so beyond this much the replica stops reading. */
const MAX_PENDING_BYTES = 4 << 20;
/** While the code is cold, the first transactions are small and nothing runs beside them, so that results come sooner. */
const FIRST_PENDING_BYTES = 128 << 10;

/** So are changed entries, which cannot move to disk before it either. */
const MAX_PENDING_ENTRIES = 40_000;

/** Decides when to commit. One commit is in flight while the next transaction fills. */
export class Committer {
  hasCommitted: boolean = false;
  readonly #wiring: Wiring;
  #inFlight: Promise<void> | undefined;
  #failure: { error: unknown } | undefined;
  #flushedAt = performance.now();
  #mostBytes = FIRST_PENDING_BYTES;
  readonly #callbacks: (() => void)[] = [];

  constructor(wiring: Wiring) {
    this.#wiring = wiring;
  }

  get busy(): boolean {
    return this.#inFlight !== undefined;
  }

  /** Milliseconds until a commit is due even though the replica is behind. */
  get dueIn(): number {
    return this.#flushedAt + COMMIT_INTERVAL_MS - performance.now();
  }

  afterCommit(callback: () => void): void {
    this.#callbacks.push(callback);
  }

  /** Whether the open transaction should take no more. */
  isFull(tasks: Iterable<Task>): boolean {
    if (this.busy && this.#mostBytes < MAX_PENDING_BYTES) return true;
    let entries = 0;
    for (const { journals } of tasks) for (const { pending } of journals.values()) entries += pending;
    return entries > MAX_PENDING_ENTRIES || this.#wiring.member.pendingBytes > this.#mostBytes;
  }

  /** Commits when caught up, and otherwise now and then. Says whether it looked and found nothing to commit. */
  async commitIfDue(tasks: readonly Task[], caughtUp: boolean): Promise<boolean> {
    const full = this.isFull(tasks);
    if (full) await this.#inFlight;
    this.#check();
    return !this.busy && (caughtUp || full || this.dueIn <= 0) && !this.#start(tasks);
  }

  /** Commits all work so far, and waits for it. */
  async commitAll(tasks: Iterable<Task>): Promise<void> {
    await this.#inFlight;
    this.#check();
    this.#start(tasks);
    await this.#inFlight;
    this.#check();
  }

  #check(): void {
    if (this.#failure) throw this.#failure.error;
  }

  #start(tasks: Iterable<Task>): boolean {
    const { member, catalog, environment, plan, tally, wake } = this.#wiring;
    const now = environment.now();
    const positions = [...tasks].flatMap((task) => task.flush(now));
    const startedAt = (this.#flushedAt = performance.now());
    const callbacks = this.#callbacks.splice(0);
    const callBack = (): void => callbacks.forEach((callback) => callback());
    if (positions.length === 0 && member.pendingBytes === 0) return (callBack(), false);
    this.#mostBytes = Math.min(2 * this.#mostBytes, MAX_PENDING_BYTES);
    copyPositions(this.#wiring, positions);
    const written = plan.topics.map(({ name }) => {
      const { pendingRecords: records, pendingBytes: bytes } = member.writer(name);
      return [name, { records, bytes }] as const;
    });
    // Only a position makes the broker check that this replica still owns its tasks, so there is always one.
    const fence = { ...catalog.partition, offset: 0, metadata: '' };
    this.#inFlight = member
      .commit(positions.length > 0 ? positions : [fence])
      .then(() => {
        this.hasCommitted = true;
        tally.onCommit((performance.now() - startedAt) / 1000);
        for (const [topic, volume] of written) tally.written.add(topic, volume);
        callBack();
      })
      .catch((error: unknown) => void (this.#failure = { error }))
      .finally(() => {
        this.#inFlight = undefined;
        wake();
      });
    return true;
  }
}
