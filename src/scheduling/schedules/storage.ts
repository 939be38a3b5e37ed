import type { ScheduleLedger } from './ledger.js';
import type { Schedule, ScheduleRun } from './schedule.js';

/** A schedule and the scheduler's notes on it. Both survive JSON. */
export interface StoredSchedule {
  readonly schedule: Schedule;
  readonly ledger: ScheduleLedger;
}

/** One change to what is stored. Removal comes first; the rest is added, or replaces what has its id. */
export interface ScheduleChange {
  readonly remove?: readonly string[];
  readonly put?: readonly StoredSchedule[];
  readonly runs?: readonly ScheduleRun[];
}

/** Where a scheduler keeps schedules and their runs. */
export interface ScheduleStorage {
  /** In the order in which they were added. */
  load(): StoredSchedule[];
  /** Makes the whole change durable before it returns, or throws and changes nothing. */
  write(change: ScheduleChange): void;
  /** The newest first. It may forget old ones, and must keep the latest 1,000. */
  runs(): ScheduleRun[];
}

export const RUNS_KEPT = 1000;

/** Storage that lasts as long as the process. */
export function memoryStorage(): ScheduleStorage {
  const schedules = new Map<string, StoredSchedule>();
  const allRuns = new Map<string, ScheduleRun>();
  return {
    load: () => [...schedules.values()],
    runs: () => [...allRuns.values()].reverse(),
    write({ remove = [], put = [], runs = [] }) {
      for (const id of remove) schedules.delete(id);
      for (const stored of put) schedules.set(stored.schedule.id, stored);
      for (const run of runs) allRuns.set(run.id, run);
      for (const id of allRuns.keys()) {
        if (allRuns.size <= RUNS_KEPT) break;
        allRuns.delete(id);
      }
    },
  };
}
