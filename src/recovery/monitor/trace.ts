import { Emitter } from '../../mission/emitter.js';

/** One thing that happened. It is plain data that survives JSON. */
export interface TraceEntry {
  /** Counts the entries of this process, from 1. */
  readonly seq: number;
  /** Milliseconds since the Unix epoch, on the executor's clock. */
  readonly recordedAt: number;
  readonly kind: 'action' | 'fault' | 'belief' | 'request';
  /** The path of the node, or the name of the fault or the belief. */
  readonly name: string;
  /**
   * An action has `started`, `succeeded`, `failed` or was `stopped`. A fault was `raised` or `cleared`. A belief has
   * `changed`. A request was `raised`, `answered`, `passed` on by a strategy, `abandoned` or `withdrawn`.
   */
  readonly event: string;
  /** Absent for faults and beliefs, which all missions share. */
  readonly missionId?: string;
  /** The code of a failure. */
  readonly code?: string;
  readonly message?: string;
  /** The new value of a belief. */
  readonly value?: number;
}

/** Which entries to give. They must fit every field that is set. */
export interface TraceQuery extends Partial<Pick<TraceEntry, 'kind' | 'name' | 'event' | 'code'>> {
  /** That mission's entries, and those that all missions share. */
  readonly missionId?: string;
  /** Only entries with a greater `seq`. */
  readonly after?: number;
  /** Only entries whose `recordedAt` is this or later. */
  readonly earliestAt?: number;
  /** Only the latest so many. */
  readonly limit?: number;
}

const FIELDS = ['kind', 'name', 'event', 'code'] as const;

/** The latest actions, faults, changes of belief and requests of an executor, in their order. */
export class ExecutionTrace extends Emitter<{ entry: TraceEntry }> {
  private readonly ring: TraceEntry[] = [];
  private count = 0;

  /** @internal */
  constructor(
    private readonly date: () => number,
    private readonly size: number,
  ) {
    super();
    if (!Number.isInteger(size) || size < 1) throw new RangeError(`maxTraceEntries is ${size}. It must be 1 or more.`);
  }

  /** The entries that fit, the oldest first. */
  query(query: TraceQuery = {}): TraceEntry[] {
    const { missionId, after = 0, earliestAt = -Infinity, limit = Infinity } = query;
    const found: TraceEntry[] = [];
    for (let seq = this.count; seq > Math.max(after, this.count - this.size, 0) && found.length < limit; seq--) {
      const entry = this.ring[(seq - 1) % this.size];
      const isOfMission = missionId === undefined || (entry.missionId ?? missionId) === missionId;
      const fits = FIELDS.every((field) => query[field] === undefined || query[field] === entry[field]);
      if (isOfMission && fits && entry.recordedAt >= earliestAt) found.push(entry);
    }
    return found.reverse();
  }

  /** @internal */
  add(happening: Omit<TraceEntry, 'seq' | 'recordedAt'>): void {
    const entry = { seq: this.count + 1, recordedAt: this.date(), ...happening };
    this.ring[this.count++ % this.size] = entry;
    this.emit('entry', entry);
  }
}
