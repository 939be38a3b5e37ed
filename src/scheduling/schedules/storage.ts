import type { ScheduleLedger } from './ledger.js';
import type { Schedule, ScheduleRun } from './schedule.js';

/** A schedule and the scheduler's notes on it. Both survive JSON. */
export interface StoredSchedule {
  readonly schedule: Schedule;
  readonly ledger: ScheduleLedger;
}

/** A run as a storage keeps it. */
export interface StoredRun extends ScheduleRun {
  /** Until it has ended: its schedule, whose list it works through whatever is edited meanwhile. */
  readonly schedule?: Schedule;
}

/** @internal What a host's file said of a schedule when it was read last. Of format 1 only the digest is known. */
export interface ScheduleDeclaration {
  readonly digest: string;
  readonly file?: string;
  /** Null if the entry has no such key. */
  readonly enabled?: boolean | null;
  readonly missions?: readonly string[];
}

/** One change to what is stored. Removal comes first; the rest is added, or replaces what has its id. */
export interface ScheduleChange {
  readonly remove?: readonly string[];
  readonly put?: readonly StoredSchedule[];
  readonly runs?: readonly StoredRun[];
  /** @internal By the schedule's id. Undefined forgets one. */
  readonly declarations?: ReadonlyMap<string, ScheduleDeclaration | undefined>;
}

/** Where a scheduler keeps schedules and their runs. */
export interface ScheduleStorage {
  /** In the order in which they were added. */
  load(): StoredSchedule[];
  /** Makes the whole change durable before it returns, or throws and changes nothing. */
  write(change: ScheduleChange): void;
  /** The same without blocking. Changes are made in the order of the calls. By default `write` is used. */
  writeInBackground?(change: ScheduleChange): Promise<void>;
  /** The newest first. It may forget old ones, and must keep the latest 1,000 and those that have a `schedule`. */
  runs(): StoredRun[];
  /** @internal */
  declarations?(): Map<string, ScheduleDeclaration>;
}

export async function writeInBackground(storage: ScheduleStorage, change: ScheduleChange): Promise<void> {
  await (storage.writeInBackground ?? storage.write).call(storage, change);
}

export const RUNS_KEPT = 1000;

/** Storage that lasts as long as the process. */
export function memoryStorage(): ScheduleStorage {
  const schedules = new Map<string, StoredSchedule>();
  const allRuns = new Map<string, StoredRun>();
  return {
    load: () => [...schedules.values()],
    runs: () => [...allRuns.values()].reverse(),
    write({ remove = [], put = [], runs = [] }) {
      for (const id of remove) schedules.delete(id);
      for (const stored of put) schedules.set(stored.schedule.id, stored);
      for (const run of runs) allRuns.set(run.id, run);
      for (const { id, schedule } of allRuns.values()) {
        if (allRuns.size <= RUNS_KEPT) break;
        if (!schedule) allRuns.delete(id);
      }
    },
  };
}
