import { setImmediate } from 'node:timers/promises';
import { offsetBeyondEnd, offsetsAgedOut, topicReplaced } from '../failures.ts';
import type { Fetched, LogReader, TopicPartition } from '../log.ts';
import { partitionKey } from '../partition-key.ts';
import { Signal } from '../signal.ts';
import type { Cluster } from './cluster.ts';
import { brokerBytes, partitionBytes } from './fetch-sizes.ts';
import { FetchedRun } from './fetched-run.ts';
import { groupBy } from './grouping.ts';
import { Lane, Patience } from './lane.ts';
import { listOffsets } from './offsets.ts';
import { fetch, type FetchedPartition } from './raw-requests.ts';
import { isRefusal, LEADER_NOT_AVAILABLE, Refusal } from './setbacks.ts';

/** One assignment of a partition. Assigning it again makes a new one, so late answers land where nobody looks. */
interface Place extends TopicPartition {
  /** The next offset to deliver. */
  offset: number;
  topicId: string | undefined;
  /** When a broker last told of it. */
  heardAt: number;
  caughtUp: boolean;
  paused: boolean;
  /** Being fetched, or waiting for a leader. */
  busy: boolean;
  /** Which fetch last brought it records. Those that have waited longest go first. */
  served: number;
  /** The largest batch of its last fetch. */
  batchBytes: number;
  run: FetchedRun | undefined;
  patience: Patience | undefined;
  failure: unknown;
}

const LONG_POLL_MS = 2000;
const SHORT_POLL_MS = 20;
/** A partition that has gone unfetched for this long is looked up again: its topic may be another by now. */
const UNWATCHED_MS = 1000;
const INTERRUPTED = new Error('The long poll was given up for a new partition.');

/** Keeps one fetch ahead of its caller on each broker: the next goes out when the last has been handed over. */
export class KafkaReader implements LogReader {
  private readonly cluster: Cluster;
  private readonly lane: Lane;
  private readonly onClose: () => void;
  private readonly places = new Map<string, Place>();
  /** By broker, how long the fetch in flight may wait. */
  private readonly inFlight = new Map<string, number>();
  private readonly changed = new Signal();
  /** The runs that the last poll took from, whose bytes the caller may read until the next. */
  private readonly lent: FetchedRun[] = [];
  private readonly born = performance.now();
  private fetches = 0;
  private scheduled = false;

  constructor(cluster: Cluster, onClose: () => void) {
    this.cluster = cluster;
    this.lane = new Lane(cluster.settings);
    this.onClose = onClose;
  }

  assign({ topic, partition }: TopicPartition, offset: number): void {
    this.places.set(partitionKey({ topic, partition }), {
      topic,
      partition,
      offset,
      topicId: undefined,
      heardAt: -Infinity,
      caughtUp: false,
      paused: false,
      busy: false,
      served: 0,
      batchBytes: 1,
      run: undefined,
      patience: undefined,
      failure: undefined,
    });
    this.schedule();
  }

  unassign(partition: TopicPartition): void {
    this.places.delete(partitionKey(partition));
    this.schedule();
  }

  pause(partition: TopicPartition, paused: boolean): void {
    this.places.get(partitionKey(partition))!.paused = paused;
    this.changed.raise();
    this.schedule();
  }

  async poll(maxWaitMs: number): Promise<Fetched[]> {
    const deadline = performance.now() + maxWaitMs;
    for (const run of this.lent.splice(0)) run.release();
    for (;;) {
      this.lane.checkOpen();
      const taken = this.take();
      // The next fetch leaves before the caller computes, and heartbeats get their turn however busy the caller is.
      if (taken.size > 0 || maxWaitMs <= 0) await setImmediate();
      const current = [...taken].filter(([place]) => this.holds(place)).map(([, fetched]) => fetched);
      const left = deadline - performance.now();
      if (current.length > 0 || left <= 0) return current;
      if (taken.size === 0) await this.changed.wait(left);
    }
  }

  async close(): Promise<void> {
    this.places.clear();
    this.lane.close();
    this.changed.raise();
    this.onClose();
  }

  private holds(place: Place): boolean {
    return this.places.get(partitionKey(place)) === place;
  }

  /** A failure is thrown only by a poll that has taken nothing, and its partition is then tried again. */
  private take(): Map<Place, Fetched> {
    const taken = new Map<Place, Fetched>();
    for (const place of this.places.values()) {
      const { failure } = place;
      if (failure === undefined) continue;
      place.failure = place.patience = undefined;
      this.schedule();
      throw failure;
    }
    for (const place of this.places.values()) {
      if (place.run === undefined || place.paused) continue;
      try {
        const fetched = place.run.take();
        taken.set(place, fetched);
        place.offset = fetched.nextOffset;
        place.caughtUp = fetched.nextOffset >= fetched.stableOffset;
      } catch (error) {
        place.failure = error;
      }
      this.schedule();
      this.lent.push(place.run);
      if (place.failure !== undefined || place.run.spent) place.run = undefined;
    }
    const failed = taken.size === 0 && [...this.places.values()].some(({ failure }) => failure !== undefined);
    return failed ? this.take() : taken;
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    // Later than microtasks, so that partitions that become ready together share a fetch.
    queueMicrotask(() => process.nextTick(() => this.dispatch()));
  }

  private dispatch(): void {
    this.scheduled = false;
    for (const place of this.places.values()) this.checkTopic(place);
    const free = [...this.places.values()].filter(
      ({ busy, paused, failure }) => !busy && !paused && failure === undefined,
    );
    const recently = performance.now() - UNWATCHED_MS;
    const leaders = groupBy(free, (place) => (place.heardAt > recently && this.cluster.knownLeader(place)) || '');
    for (const [leader, places] of leaders) {
      if (leader === '') {
        for (const place of places.filter(({ run }) => !run)) void this.recover(place, undefined);
      } else if (this.inFlight.has(leader)) {
        if (this.inFlight.get(leader) === LONG_POLL_MS) this.lane.hangUp(leader, INTERRUPTED);
      } else if (places.every(({ run }) => run === undefined)) {
        void this.fetchFrom(leader, places, leaders.size + this.inFlight.size);
      }
    }
  }

  /** Offsets mean nothing in a new topic of the same name. */
  private checkTopic(place: Place): void {
    const id = this.cluster.knownId(place.topic);
    if (id === undefined || id === (place.topicId ?? id)) return;
    place.failure = topicReplaced(place.topic);
    this.changed.raise();
  }

  private async fetchFrom(leader: string, places: Place[], brokers: number): Promise<void> {
    const { settings } = this.cluster;
    const request = {
      maxWaitMs: places.every(({ caughtUp }) => caughtUp) ? LONG_POLL_MS : SHORT_POLL_MS,
      maxBytes: brokerBytes(settings, brokers, performance.now() - this.born),
      partitions: places
        .sort((a, b) => a.served - b.served || a.partition - b.partition)
        .map(({ topic, partition, offset, batchBytes }) => ({
          topic,
          partition,
          offset,
          maxBytes: partitionBytes(settings, this.places.size, batchBytes),
        })),
    };
    this.inFlight.set(leader, request.maxWaitMs);
    for (const place of places) place.busy = true;
    let answers: FetchedPartition[] = [];
    let setback: unknown;
    try {
      answers = await this.lane.send(leader, fetch(request), request.maxWaitMs + settings.requestTimeoutMs);
    } catch (error) {
      setback = error;
    }
    this.inFlight.delete(leader);
    this.fetches++;
    const answered = new Map(answers.map((answer) => [partitionKey(answer), answer]));
    for (const place of places) {
      const answer = answered.get(partitionKey(place));
      place.busy = place.caughtUp = false;
      place.heardAt = performance.now();
      if (answer) this.receive(place, answer);
      else if (setback !== undefined && setback !== INTERRUPTED) void this.recover(place, setback);
    }
    this.schedule();
  }

  private receive(place: Place, answer: FetchedPartition): void {
    if (answer.errorCode !== 0) return void this.recover(place, new Refusal(answer.errorCode));
    const run = new FetchedRun(answer, place.offset);
    place.patience = undefined;
    place.caughtUp = place.offset >= answer.stableOffset;
    place.batchBytes = run.largestBatchBytes || place.batchBytes;
    if (run.spent) return;
    place.run = run;
    place.served = this.fetches;
    this.changed.raise();
  }

  /** Keeps a partition out of the fetches until it has a leader, or a failure for the next poll. */
  private async recover(place: Place, setback: unknown): Promise<void> {
    place.busy = true;
    const patience = (place.patience ??= new Patience(this.lane, `read topic ${place.topic}`));
    try {
      if (isRefusal(setback, 'OFFSET_OUT_OF_RANGE')) setback = await this.diagnose(place);
      do {
        if (setback !== undefined) await patience.bear(setback);
        setback = await this.cluster.leader(place, true).then(
          () => undefined,
          (error: unknown) => error,
        );
      } while (setback !== undefined && this.holds(place));
      place.heardAt = performance.now();
      place.topicId ??= this.cluster.knownId(place.topic);
    } catch (error) {
      place.failure = error;
      this.changed.raise();
    }
    place.busy = false;
    this.schedule();
  }

  private async diagnose(place: Place): Promise<Error> {
    const [range] = await listOffsets(this.cluster, this.cluster.lane, [place]);
    if (place.offset < range!.start) return offsetsAgedOut(place);
    return place.offset > range!.end ? offsetBeyondEnd(place) : new Refusal(LEADER_NOT_AVAILABLE);
  }
}
