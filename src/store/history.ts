import { InputError } from '../text/diagnostic.js';
import { restoreValue } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import { type ExecutionCursor, openExecutions, readExecutions } from './executions.js';
import { journalRow, logOf } from './journal-rows.js';
import type {
  NodeExecution,
  NodeStatistics,
  Run,
  RunDetail,
  RunOutcome,
  RunSample,
  RunStatus,
  StepStatistics,
} from './records.js';
import { readNodes } from './run-nodes.js';
import { readSamples } from './samples.js';
import { statisticsQuery } from './statistics.js';

/** Which runs to look at. The newest come first. */
export interface RunFilter {
  readonly name?: string;
  readonly status?: RunStatus;
  /** Only runs that began before the one with this id: the last of the previous page. */
  readonly before?: string;
  /** Only runs that began at this moment or later, in milliseconds since the Unix epoch. */
  readonly since?: number;
  /** Only runs that began before this moment. */
  readonly until?: number;
  /** 50 by default for a list, and 1,000 for statistics. */
  readonly limit?: number;
}

const RUN = 'id, name, executor, status, reason, started_at AS startedAt, ended_at AS endedAt, elapsed_ms AS elapsedMs';
const UNDER_WAY: readonly RunStatus[] = ['RUNNING', 'PAUSED', 'STOPPING'];

function withoutNulls<T extends object>(row: T): T {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as T;
}

/** The runs in a store: those that have ended, and those that have not. */
export class History {
  /** @internal */
  constructor(
    /** Gives the connection, once this process's own writes can be read there. */
    private readonly connection: () => Database,
    /** Whether a process is running the mission with this id, which the file says is under way. */
    private readonly isLive: (id: string) => boolean,
  ) {}

  private get database(): Database {
    return this.connection();
  }

  /** The chosen runs, the newest first. */
  list(filter: RunFilter = {}): Run[] {
    const [from, ...values] = this.selection(filter, filter.limit ?? 50);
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
    throw InputError.at({ file: this.database.file }, 'unknown-run', message);
  }

  /** Like `find`, with the run's nodes, executions and result. */
  get(id: string): RunDetail {
    return this.database.atOneMoment(() => {
      const { cursor, ...run } = this.open(id);
      return { ...run, executions: [...this.executions(cursor)] };
    });
  }

  /** @internal Like `find`, with the run's result. */
  outcome(id: string): RunOutcome {
    const { database } = this;
    const run = this.find(id);
    const stored = database.value<string>('SELECT result FROM runs WHERE id = ?', run.id) ?? '{}';
    return { ...run, ...(restoreValue(database.parse(stored)) as object) };
  }

  /** @internal Like `get`, with a cursor in the place of the executions. */
  open(id: string): Omit<RunDetail, 'executions'> & { readonly cursor: ExecutionCursor } {
    const { database } = this;
    return database.atOneMoment(() => {
      const run = this.outcome(id);
      const seq = database.value<number>('SELECT seq FROM runs WHERE id = ?', run.id) ?? 0;
      const nodes = readNodes(database, seq);
      const log = logOf(database, journalRow(database, run.id));
      const open = log ? openExecutions(log, nodes, run.elapsedMs) : [];
      return { ...run, nodes, cursor: { seq, after: 0, lastStep: log?.step ?? Number.MAX_SAFE_INTEGER, open } };
    });
  }

  /** @internal */
  samples(id: string): RunSample[] {
    return readSamples(this.database, this.find(id).id);
  }

  /** @internal */
  page(cursor: ExecutionCursor): { executions: NodeExecution[]; next?: ExecutionCursor } {
    return readExecutions(this.database, cursor);
  }

  /** @internal However long the run, only a page of it is in memory. */
  *executions(cursor: ExecutionCursor): Generator<NodeExecution> {
    for (let next: ExecutionCursor | undefined = cursor; next; ) {
      const page = this.page(next);
      yield* page.executions;
      next = page.next;
    }
  }

  /** Each leaf's count, failures and times over the chosen runs, the one that took the most time first. */
  statistics(filter: RunFilter = {}): NodeStatistics[] {
    const [from, ...values] = this.selection(filter, filter.limit ?? 1000);
    return this.database.all(statisticsQuery(from, 'node'), ...values);
  }

  /** The same, with the leaves of one name and type counted together across missions and subtrees. */
  stepStatistics(filter: RunFilter = {}): StepStatistics[] {
    const [from, ...values] = this.selection(filter, filter.limit ?? 1000);
    return this.database.all(statisticsQuery(from, 'step'), ...values);
  }

  private selection(
    { name, status, before, since, until }: RunFilter,
    limit: number,
  ): [string, ...(string | number)[]] {
    if (!(limit >= 0)) throw new RangeError(`limit is ${limit}. Give a number of runs from 0, or Infinity.`);
    // Only `unfinished` knows which of the runs that the file calls under way have lost their process.
    const isOpen = status === 'INTERRUPTED' || (status !== undefined && UNDER_WAY.includes(status));
    const ids = isOpen ? this.unfinished().flatMap((run) => (run.status === status ? run.id : [])) : undefined;
    const tests = Object.entries({
      'name = ?': name,
      'started_at >= ?': since,
      'started_at < ?': until,
      'status = ?': isOpen ? undefined : status,
      'id IN (SELECT value FROM json_each(?))': ids && JSON.stringify(ids),
      'seq < (SELECT seq FROM runs WHERE id = ?)': before,
    });
    const given = tests.filter((test): test is [string, string | number] => test[1] !== undefined);
    const where = given.map(([test]) => test).join(' AND ') || 'true';
    const most = Number.isFinite(limit) ? Math.floor(limit) : -1;
    return [`FROM runs WHERE ${where} ORDER BY seq DESC LIMIT ?`, ...given.map(([, value]) => value), most];
  }

  private runs(sql: string, ...values: (string | number)[]): Run[] {
    return this.database.all<Run>(sql, ...values).map((row) => {
      const run = withoutNulls(row);
      return UNDER_WAY.includes(run.status) && !this.isLive(run.id) ? { ...run, status: 'INTERRUPTED' } : run;
    });
  }
}
