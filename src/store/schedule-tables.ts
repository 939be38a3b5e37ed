import { interrupted } from '../scheduling/schedules/schedule.js';
import {
  RUNS_KEPT,
  type ScheduleChange,
  type ScheduleDeclaration,
  type ScheduleStorage,
  type StoredRun,
  type StoredSchedule,
} from '../scheduling/schedules/storage.js';
import { InputError } from '../text/diagnostic.js';
import type { Database } from './database.js';
import { keepDeclaration, readDeclarations } from './declarations.js';
import { type Statement, statement, type Write } from './writing/write.js';
import type { Writer } from './writing/writer.js';

/** A run as the file holds it. */
interface RunRow extends Omit<StoredRun, 'dueAt' | 'startedAt' | 'endedAt'> {
  readonly due: number;
  readonly started?: number;
  readonly ended?: number;
}

function rowOf({ dueAt, startedAt, endedAt, ...rest }: StoredRun): RunRow {
  return { ...rest, due: dueAt, started: startedAt, ended: endedAt };
}

function runOf({ due, started, ended, ...rest }: RunRow): StoredRun {
  const run = { ...rest, dueAt: due };
  return {
    ...run,
    ...(started !== undefined && { startedAt: started }),
    ...(ended !== undefined && { endedAt: ended }),
  };
}

const PUT = `INSERT INTO schedules (id, schedule, ledger) VALUES (?, ?, ?)
  ON CONFLICT (id) DO UPDATE SET schedule = excluded.schedule, ledger = excluded.ledger`;
const PUT_RUN = 'INSERT INTO schedule_runs (id, run) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET run = excluded.run';
const FORGET_RUNS = `DELETE FROM schedule_runs
  WHERE seq <= (SELECT max(seq) FROM schedule_runs) - ? AND run -> '$.schedule' IS NULL`;

function writeOf({ remove = [], put = [], runs = [], declarations = new Map() }: ScheduleChange): Write {
  const statements: Statement[] = [
    ['DELETE FROM schedules WHERE id = ?', remove.map((id) => [id])],
    [PUT, put.map(({ schedule, ledger }) => [schedule.id, JSON.stringify(schedule), JSON.stringify(ledger)])],
    [PUT_RUN, runs.map((run) => [run.id, JSON.stringify(rowOf(run))])],
    statement(FORGET_RUNS, RUNS_KEPT),
    ...[...declarations].map(([id, declaration]) => keepDeclaration('schedule', id, declaration)),
  ];
  const isOnlyEnds = runs.length > 0 && put.length === 0 && runs.every(({ endedAt }) => endedAt !== undefined);
  return { statements, owed: isOnlyEnds };
}

/** Schedules and their latest runs in a store, each as JSON in a row. */
export class ScheduleTables implements ScheduleStorage {
  constructor(
    private readonly database: Database,
    private readonly writer: Writer | undefined,
    /** Whether it is known that no process is carrying out the runs that the file calls RUNNING. */
    private readonly isAbandoned: () => boolean,
  ) {}

  load(): StoredSchedule[] {
    this.writer?.drain();
    return this.select('true');
  }

  declarations(): Map<string, ScheduleDeclaration> {
    return readDeclarations(this.database, 'schedule');
  }

  write(change: ScheduleChange): void {
    this.needWriter().writeNow({ ...writeOf(change), owed: false });
  }

  writeInBackground(change: ScheduleChange): Promise<void> {
    return this.needWriter().post(writeOf(change));
  }

  runs(): StoredRun[] {
    this.writer?.drain();
    const runs = this.database
      .all<{ run: string }>('SELECT run FROM schedule_runs ORDER BY seq DESC')
      .map(({ run }) => runOf(this.database.parse(run)));
    return this.isAbandoned() ? runs.map((run) => (run.status === 'RUNNING' ? interrupted(run) : run)) : runs;
  }

  /**
   * Throws an InputError if a schedule runs this mission, and one of the two comes from a file. The file would go on
   * saying what is no longer so.
   */
  assertUnneeded(mission: string, file: string | undefined): void {
    const declarations = this.declarations();
    for (const { schedule } of this.usersOf(mission)) {
      const source = declarations.get(schedule.id);
      if (!source && file === undefined) continue;
      const message = `The schedule "${schedule.name}" runs "${mission}". Take it out of that schedule first.`;
      throw InputError.at({ file: source?.file ?? file ?? 'schedules' }, 'mission-in-use', message);
    }
  }

  /** So that it also holds while no scheduler is open. */
  forgetMission(mission: string): void {
    const put = this.usersOf(mission).map(({ schedule, ledger }) => {
      const missions = schedule.missions.filter((other) => other !== mission);
      return { schedule: { ...schedule, missions, enabled: schedule.enabled && missions.length > 0 }, ledger };
    });
    if (put.length > 0) this.write({ put });
  }

  private usersOf(mission: string): StoredSchedule[] {
    return this.select("EXISTS (SELECT 1 FROM json_each(schedule, '$.missions') WHERE value = ?)", mission);
  }

  private select(condition: string, ...values: string[]): StoredSchedule[] {
    const { database } = this;
    const sql = `SELECT schedule, ledger FROM schedules WHERE ${condition} ORDER BY seq`;
    return database
      .all<{ schedule: string; ledger: string }>(sql, ...values)
      .map(({ schedule, ledger }) => ({ schedule: database.parse(schedule), ledger: database.parse(ledger) }));
  }

  private needWriter(): Writer {
    if (!this.writer) throw new Error('This needs a store that is open for writing.');
    return this.writer;
  }
}
