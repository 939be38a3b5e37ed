import { isUnfinished, type ScheduleRun } from './schedule.js';
import { RUNS_KEPT, type ScheduleChange, type ScheduleStorage, type StoredRun, writeInBackground } from './storage.js';

const shown = ({ schedule: _, ...run }: StoredRun): ScheduleRun => run;

/** The latest runs of a scheduler, in memory and in its storage. */
export class RunLog {
  /** The oldest first. */
  private readonly runs: Map<string, StoredRun>;
  /** By schedule, why its latest trigger was skipped. */
  private readonly lastSkips = new Map<string, string>();

  constructor(
    private readonly storage: ScheduleStorage,
    private readonly listener: { run(run: ScheduleRun): void; error(error: unknown): void },
  ) {
    this.runs = new Map(
      storage
        .runs()
        .reverse()
        .map((run) => [run.id, run]),
    );
  }

  /** The newest first. */
  list(): ScheduleRun[] {
    return [...this.runs.values()].reverse().map(shown);
  }

  /** Those that an earlier process may have left to be taken up. */
  cutOff(): StoredRun[] {
    return [...this.runs.values()].filter((run) => isUnfinished(run) || run.status === 'INTERRUPTED');
  }

  get(id: string): ScheduleRun | undefined {
    const run = this.runs.get(id);
    return run && shown(run);
  }

  /** Resolves when it is stored. A failure is told to the listener too, so the caller need not wait. */
  record(run: StoredRun): Promise<void> {
    if (this.isNoise(run)) return Promise.resolve();
    this.runs.set(run.id, run);
    for (const old of this.runs.values()) {
      if (this.runs.size <= RUNS_KEPT) break;
      if (!old.schedule) this.runs.delete(old.id);
    }
    const stored = this.write({ runs: [run] });
    this.listener.run(shown(run));
    return stored;
  }

  write(change: ScheduleChange): Promise<void> {
    const stored = writeInBackground(this.storage, change);
    stored.catch((error) => this.listener.error(error));
    return stored;
  }

  forget(scheduleId: string): void {
    this.lastSkips.delete(scheduleId);
  }

  /** A topic may trigger many times a second. Equal skips in a row count as one. */
  private isNoise({ id, cause, status, scheduleId, reason = '' }: StoredRun): boolean {
    if (cause !== 'trigger') return false;
    const isRepeated = status === 'SKIPPED' && this.lastSkips.get(scheduleId) === reason;
    if (status === 'SKIPPED') this.lastSkips.set(scheduleId, reason);
    else if (status !== 'WAITING') this.lastSkips.delete(scheduleId);
    return isRepeated && !this.runs.has(id);
  }
}
