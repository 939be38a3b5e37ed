import type { Database } from './database.js';
import { dropIfUnused } from './documents.js';

/**
 * How much history a store keeps. The store remembers a limit until it is given another. The library, schedules and the
 * journal of unfinished missions are never dropped.
 */
export interface Retention {
  /** Ended runs older than this are dropped. 90 in a new store. */
  readonly keepDays?: number;
  /** To stay within this size, the oldest ended runs are dropped, and then the oldest executions. 256 in a new store. */
  readonly maxMegabytes?: number;
}

const DAY_MS = 86_400_000;
/** A robot that boots without a network thinks that it is 1970. Runs dated so are not old, and go by size alone. */
const EARLIEST_REAL_DATE = Date.UTC(2000, 0);
/** The rest of the limit is room for the next transaction. */
const SHARE_IN_USE = 0.95;
const RUNS_AT_ONCE = 50;
const EXECUTIONS_AT_ONCE = 1000;

interface Victim {
  readonly seq: number;
  readonly definition: string;
  readonly nodes: string | null;
}

export function checkRetention({ keepDays, maxMegabytes }: Retention): void {
  for (const [name, value] of Object.entries({ keepDays, maxMegabytes })) {
    if (value !== undefined && !(value > 0)) throw new RangeError(`${name} is ${value}. It must be above 0.`);
  }
}

/** Stores the limits that are given, and gives those that are now in force. */
export function updateRetention(database: Database, { keepDays, maxMegabytes }: Retention): Required<Retention> {
  const sql = 'UPDATE retention SET keep_days = coalesce(?, keep_days), max_megabytes = coalesce(?, max_megabytes)';
  database.run(sql, keepDays, maxMegabytes);
  return database.all<Required<Retention>>(
    'SELECT keep_days AS keepDays, max_megabytes AS maxMegabytes FROM retention',
  )[0];
}

function drop(database: Database, runs: readonly Victim[]): boolean {
  for (const { seq, definition, nodes } of runs) {
    database.run('DELETE FROM executions WHERE run = ?', seq);
    database.run('DELETE FROM attached_nodes WHERE run = ?', seq);
    database.run('DELETE FROM runs WHERE seq = ?', seq);
    for (const hash of [definition, nodes]) dropIfUnused(database, hash);
  }
  return runs.length > 0;
}

function usedBytes(database: Database): number {
  const pragma = (name: string) => database.value<number>(`PRAGMA ${name}`) ?? 0;
  return (pragma('page_count') - pragma('freelist_count')) * pragma('page_size');
}

function dropOldestRun(database: Database, spared: number): boolean {
  const sql = 'SELECT seq, definition, nodes FROM runs WHERE +ended_at IS NOT NULL AND seq != ? ORDER BY seq LIMIT 1';
  return drop(database, database.all<Victim>(sql, spared));
}

function dropOldestExecutions(database: Database): boolean {
  const run = database.value<number>('SELECT min(run) FROM executions');
  if (run === undefined) return false;
  const oldest = 'SELECT end_step FROM executions WHERE run = ? ORDER BY end_step LIMIT ?';
  const lastStep = database.value<number>(`SELECT max(end_step) FROM (${oldest})`, run, EXECUTIONS_AT_ONCE);
  database.run('DELETE FROM executions WHERE run = ? AND end_step <= ?', run, lastStep);
  database.run('DELETE FROM attached_nodes WHERE run = ? AND step <= ?', run, lastStep);
  return true;
}

/**
 * Drops a bounded amount of what is past the limits, and gives whether it dropped anything. SQLite reuses the room, so
 * the file stops growing. The run with the number `spared` loses at most its executions.
 */
export function applyRetention(database: Database, limits: Required<Retention>, date: number, spared = 0): boolean {
  const expired = 'SELECT seq, definition, nodes FROM runs WHERE ended_at BETWEEN ? AND ? LIMIT ?';
  const oldestKept = date - limits.keepDays * DAY_MS;
  let dropped = drop(database, database.all<Victim>(expired, EARLIEST_REAL_DATE, oldestKept, RUNS_AT_ONCE));
  for (let round = 0; round < 10 * RUNS_AT_ONCE; round++) {
    if (usedBytes(database) <= SHARE_IN_USE * limits.maxMegabytes * 1e6) break;
    if (!dropOldestRun(database, spared) && !dropOldestExecutions(database)) break;
    dropped = true;
  }
  return dropped;
}
