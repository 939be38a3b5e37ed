import { interrupted, isUnfinished, type ScheduleRun } from '../scheduling/schedules/schedule.js';
import {
  RUNS_KEPT,
  type ScheduleChange,
  type ScheduleStorage,
  type StoredSchedule,
} from '../scheduling/schedules/storage.js';
import type { Database } from './database.js';

/** A run as the file holds it. */
interface RunRow extends Omit<ScheduleRun, 'dueAt' | 'startedAt' | 'endedAt'> {
  readonly due: number;
  readonly started?: number;
  readonly ended?: number;
}

function rowOf({ dueAt, startedAt, endedAt, ...rest }: ScheduleRun): RunRow {
  return { ...rest, due: dueAt, started: startedAt, ended: endedAt };
}

function runOf({ due, started, ended, ...rest }: RunRow): ScheduleRun {
  const run = { ...rest, dueAt: due };
  return {
    ...run,
    ...(started !== undefined && { startedAt: started }),
    ...(ended !== undefined && { endedAt: ended }),
  };
}

/** Schedules and their latest runs in a store, each as JSON in a row. */
export class ScheduleTables implements ScheduleStorage {
  constructor(
    private readonly database: Database,
    /** Whether it is known that no process is carrying out the runs that the file calls unfinished. */
    private readonly isAbandoned: () => boolean,
  ) {}

  load(): StoredSchedule[] {
    const rows = this.database.all<{ schedule: string; ledger: string }>(
      'SELECT schedule, ledger FROM schedules ORDER BY seq',
    );
    return rows.map(({ schedule, ledger }) => ({
      schedule: this.database.parse(schedule),
      ledger: this.database.parse(ledger),
    }));
  }

  write({ remove = [], put = [], runs = [] }: ScheduleChange): void {
    const { database } = this;
    database.transaction(() => {
      for (const id of remove) database.run('DELETE FROM schedules WHERE id = ?', id);
      for (const { schedule, ledger } of put) {
        const sql = `INSERT INTO schedules (id, schedule, ledger) VALUES (?, ?, ?)
          ON CONFLICT (id) DO UPDATE SET schedule = excluded.schedule, ledger = excluded.ledger`;
        database.run(sql, schedule.id, JSON.stringify(schedule), JSON.stringify(ledger));
      }
      for (const run of runs) {
        const sql =
          'INSERT INTO schedule_runs (id, run) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET run = excluded.run';
        database.run(sql, run.id, JSON.stringify(rowOf(run)));
      }
      database.run('DELETE FROM schedule_runs WHERE seq <= (SELECT max(seq) FROM schedule_runs) - ?', RUNS_KEPT);
    });
  }

  runs(): ScheduleRun[] {
    const runs = this.database
      .all<{ run: string }>('SELECT run FROM schedule_runs ORDER BY seq DESC')
      .map(({ run }) => runOf(this.database.parse(run)));
    return this.isAbandoned() ? runs.map((run) => (isUnfinished(run) ? interrupted(run) : run)) : runs;
  }

  /** So that it also holds while no scheduler is open. */
  forgetMission(mission: string): void {
    const users = this.load().filter(({ schedule }) => schedule.missions.includes(mission));
    const put = users.map(({ schedule, ledger }) => {
      const missions = schedule.missions.filter((other) => other !== mission);
      return { schedule: { ...schedule, missions, enabled: schedule.enabled && missions.length > 0 }, ledger };
    });
    if (put.length > 0) this.write({ put });
  }
}
