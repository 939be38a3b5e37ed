import type { Database } from './database.js';
import { dropIfUnused } from './documents.js';

/** How much history a store keeps. The library, schedules and the journal of unfinished missions are never dropped. */
export interface Retention {
  /** Ended runs older than this are dropped. 90 by default. */
  readonly keepDays?: number;
  /** Past this size the oldest ended runs are dropped, and then the oldest executions of running ones. 256 by default. */
  readonly maxMegabytes?: number;
}

const DAY_MS = 86_400_000;
/** A robot that boots without a network thinks that it is 1970. Runs dated so are not old, and go by size alone. */
const EARLIEST_REAL_DATE = Date.UTC(2000, 0);
const RUNS_AT_ONCE = 50;
const EXECUTIONS_AT_ONCE = 1000;

interface Victim {
  readonly seq: number;
  readonly definition: string;
  readonly nodes: string | null;
}

function drop(database: Database, runs: readonly Victim[]): void {
  for (const { seq } of runs) {
    database.run('DELETE FROM executions WHERE run = ?', seq);
    database.run('DELETE FROM runs WHERE seq = ?', seq);
  }
  for (const hash of new Set(runs.flatMap(({ definition, nodes }) => [definition, nodes])))
    dropIfUnused(database, hash);
}

function usedBytes(database: Database): number {
  const sql =
    'SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size';
  return database.value<number>(sql) ?? 0;
}

function dropOldest(database: Database): boolean {
  const oldest = database.all<Victim>(
    'SELECT seq, definition, nodes FROM runs WHERE +ended_at IS NOT NULL ORDER BY seq LIMIT 1',
  );
  drop(database, oldest);
  const rows = 'SELECT run, end_step FROM executions ORDER BY run, end_step LIMIT ?';
  return (
    oldest.length > 0 ||
    database.run(`DELETE FROM executions WHERE (run, end_step) IN (${rows})`, EXECUTIONS_AT_ONCE) > 0
  );
}

/** Drops a bounded amount of what is past the limits. SQLite reuses the room, so the file stops growing. */
export function applyRetention(database: Database, { keepDays = 90, maxMegabytes = 256 }: Retention): void {
  const expired = 'SELECT seq, definition, nodes FROM runs WHERE ended_at BETWEEN ? AND ? LIMIT ?';
  drop(database, database.all<Victim>(expired, EARLIEST_REAL_DATE, Date.now() - keepDays * DAY_MS, RUNS_AT_ONCE));
  for (let round = 0; round < 10 * RUNS_AT_ONCE; round++) {
    if (usedBytes(database) <= maxMegabytes * 1e6 || !dropOldest(database)) break;
  }
}
