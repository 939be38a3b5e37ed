import { InputError } from '../text/diagnostic.js';
import { restoreValue } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import { readDocument } from './documents.js';
import type { ExecutionRow } from './execution-log.js';
import type { Execution, NodeStatistics, Run, RunDetail, RunStatus } from './records.js';
import { isAlive, notedWriter } from './writer-lock.js';

/** Which runs to look at. The newest come first. */
export interface RunFilter {
  readonly name?: string;
  readonly status?: RunStatus;
  /** Only runs that began before the one with this id: the last of the previous page. */
  readonly before?: string;
  /** 50 by default for a list, and 1,000 for statistics. */
  readonly limit?: number;
}

const RUN = 'id, name, executor, status, reason, started_at AS startedAt, ended_at AS endedAt, elapsed_ms AS elapsedMs';
const EXECUTION = `uid, path, type, leaf, start_ms AS startMs, end_ms AS endMs, start_step AS startStep, end_step AS endStep,
  status, inputs, outputs, reason`;

function withoutNulls<T extends object>(row: T): T {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as T;
}

function selection({ name, status, before }: RunFilter, limit: number): [string, ...(string | number)[]] {
  const tests = Object.entries({
    'name = ?': name,
    'status = ?': status,
    'seq < (SELECT seq FROM runs WHERE id = ?)': before,
  });
  const given = tests.filter((test): test is [string, string] => test[1] !== undefined);
  const where = given.map(([test]) => test).join(' AND ') || 'true';
  return [`FROM runs WHERE ${where} ORDER BY seq DESC LIMIT ?`, ...given.map(([, value]) => value), limit];
}

/** The runs in a store: those that have ended, and those that have not. */
export class History {
  /** @internal */
  constructor(
    private readonly database: Database,
    private readonly file: string,
  ) {}

  list(filter: RunFilter = {}): Run[] {
    const [from, ...values] = selection(filter, filter.limit ?? 50);
    return this.runs(`SELECT ${RUN} ${from}`, ...values);
  }

  /** The runs that are queued, running or interrupted, oldest first. */
  unfinished(): Run[] {
    return this.runs(`SELECT ${RUN} FROM journal CROSS JOIN runs ON seq = run ORDER BY run`);
  }

  /** The run with this id, or the only one whose id begins so. Throws an InputError if there is none. */
  find(id: string): Run {
    const runs = this.runs(
      `SELECT ${RUN} FROM runs WHERE id >= ?1 AND id < ?1 || char(1114111) ORDER BY id LIMIT 2`,
      id,
    );
    if (runs[0]?.id === id || runs.length === 1) return runs[0];
    const message =
      runs.length === 0
        ? `There is no run "${id}". List them with missiontree history.`
        : `Several runs begin with "${id}". Give more of the id.`;
    throw InputError.at({ file: this.file }, 'unknown-run', message);
  }

  /** Like `find`, with the run's nodes, executions and result. */
  get(id: string): RunDetail {
    const { database } = this;
    const run = this.find(id);
    const row = database.first<{ seq: number; nodes: string | null; result: string | null }>(
      'SELECT * FROM runs WHERE id = ?',
      run.id,
    );
    const rows = database.all<ExecutionRow>(
      `SELECT ${EXECUTION} FROM executions WHERE run = ? ORDER BY start_step`,
      row?.seq,
    );
    const executions = rows.map((each): Execution => {
      const { leaf, inputs, outputs } = each;
      return withoutNulls({
        ...each,
        leaf: Boolean(leaf),
        inputs: JSON.parse(inputs ?? 'null'),
        outputs: JSON.parse(outputs ?? 'null'),
      });
    });
    const result = restoreValue(JSON.parse(row?.result ?? '{}')) as Pick<RunDetail, 'failure' | 'blackboard'>;
    return { ...run, ...result, nodes: readDocument(database, row?.nodes) ?? [], executions };
  }

  /** Each leaf's count, failures and time over the chosen runs, the one that took the most time first. */
  statistics(filter: RunFilter = {}): NodeStatistics[] {
    const [from, ...values] = selection(filter, filter.limit ?? 1000);
    return this.database.all(
      `SELECT name AS mission, path, type, count(*) AS executions, sum(executions.status = 'FAILURE') AS failures,
        sum(end_ms - start_ms) AS totalMs, max(end_ms - start_ms) AS longestMs
      FROM (SELECT seq, name ${from}) CROSS JOIN executions ON run = seq WHERE leaf
      GROUP BY name, path, type ORDER BY totalMs DESC, name, path`,
      ...values,
    );
  }

  private runs(sql: string, ...values: (string | number)[]): Run[] {
    const writer = notedWriter(this.database);
    const isLive = writer !== undefined && isAlive(writer);
    return this.database.all<Run>(sql, ...values).map((row) => {
      const run = withoutNulls(row);
      return isLive || run.endedAt !== undefined || run.status === 'QUEUED' ? run : { ...run, status: 'INTERRUPTED' };
    });
  }
}
