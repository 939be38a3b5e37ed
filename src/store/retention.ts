import { uptime } from 'node:os';
import type { Database } from './database.js';
import { DROP_UNUSED_DOCUMENT } from './documents.js';

/**
 * How much history a store keeps. The store remembers a limit until it is given another. The library, schedules and the
 * journal of unfinished missions are never dropped.
 */
export interface Retention {
  /** Ended runs older than this are dropped. Only the time in which the computer was on counts. 90 in a new store. */
  readonly keepDays?: number;
  /** To stay within this size, the oldest ended runs are dropped, and then the oldest executions. 256 in a new store. */
  readonly maxMegabytes?: number;
}

const DAY_MS = 86_400_000;
/** A robot that boots without a network thinks that it is 1970. Runs dated so are not old, and go by size alone. */
const EARLIEST_REAL_DATE = Date.UTC(2000, 0);
/** The rest of the limit is room for the next transaction. */
const SHARE_IN_USE = 0.95;
/** One transaction drops about so many rows, so that the journal's next entry does not wait long. */
const ROWS_AT_ONCE = 20_000;
const ROWS_A_STEP = 1000;
/** The proven date is stored again when it has moved on by this much. */
const NOTE_EVERY_MS = 60_000;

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

/** Stores the limits that are given. */
export function updateRetention(database: Database, { keepDays, maxMegabytes }: Retention): void {
  const sql = `UPDATE retention SET keep_days = coalesce(?, keep_days), max_megabytes = coalesce(?, max_megabytes),
    proven_date = coalesce(proven_date, ?), uptime_ms = coalesce(uptime_ms, ?)`;
  database.run(sql, keepDays, maxMegabytes, Date.now(), uptime() * 1000);
}

export function retentionOf(database: Database): Required<Retention> {
  const sql = 'SELECT keep_days AS keepDays, max_megabytes AS maxMegabytes FROM retention';
  return database.all<Required<Retention>>(sql)[0];
}

/**
 * A date that has surely come. The system's may be wrong by years, so this one moves on only as the computer's uptime
 * does. It begins no earlier than the oldest run, since that ages no run.
 */
function provenDate(database: Database, now: number): number {
  const sql = 'SELECT proven_date AS date, uptime_ms AS uptimeMs FROM retention';
  const [noted] = database.all<{ date: number; uptimeMs: number }>(sql);
  const uptimeMs = uptime() * 1000;
  const elapsedMs = uptimeMs >= noted.uptimeMs ? uptimeMs - noted.uptimeMs : uptimeMs;
  const oldest = database.value<number>('SELECT min(ended_at) FROM runs WHERE ended_at >= ?', EARLIEST_REAL_DATE) ?? 0;
  const date = Math.min(Math.max(noted.date + elapsedMs, oldest), now >= EARLIEST_REAL_DATE ? now : Infinity);
  if (Math.abs(date - noted.date) >= NOTE_EVERY_MS)
    database.run('UPDATE retention SET proven_date = ?, uptime_ms = ?', date, uptimeMs);
  return date;
}

/** Gives how many it dropped. */
function dropOldestExecutions(database: Database, run: number): number {
  const oldest = 'SELECT end_step FROM executions WHERE run = ? ORDER BY end_step LIMIT ?';
  const lastStep = database.value<number>(`SELECT max(end_step) FROM (${oldest})`, run, ROWS_A_STEP);
  database.run('DELETE FROM attached_nodes WHERE run = ? AND step <= ?', run, lastStep);
  database.run('DELETE FROM samples WHERE run = ? AND step <= ?', run, lastStep);
  return database.run('DELETE FROM executions WHERE run = ? AND end_step <= ?', run, lastStep);
}

/** A long run takes several calls. Gives how many rows it dropped. */
function dropSomeOf(database: Database, { seq, definition, nodes }: Victim): number {
  const dropped = dropOldestExecutions(database, seq);
  if (dropped === ROWS_A_STEP) return dropped;
  for (const table of ['attached_nodes', 'samples']) database.run(`DELETE FROM ${table} WHERE run = ?`, seq);
  database.run('DELETE FROM runs WHERE seq = ?', seq);
  for (const hash of [definition, nodes]) database.run(DROP_UNUSED_DOCUMENT, hash);
  return dropped + 1;
}

function isTooLarge(database: Database, maxMegabytes: number): boolean {
  const pragma = (name: string) => database.value<number>(`PRAGMA ${name}`) ?? 0;
  return (pragma('page_count') - pragma('freelist_count')) * pragma('page_size') > SHARE_IN_USE * maxMegabytes * 1e6;
}

/** Drops the next piece of what is past the limits, and gives its number of rows. The newest run keeps its result. */
function dropNext(database: Database, oldestKept: number, maxMegabytes: number): number {
  const runs = 'SELECT seq, definition, nodes FROM runs';
  const expired = database.first<Victim>(
    `${runs} WHERE ended_at BETWEEN ? AND ? LIMIT 1`,
    EARLIEST_REAL_DATE,
    oldestKept,
  );
  if (expired) return dropSomeOf(database, expired);
  if (!isTooLarge(database, maxMegabytes)) return 0;
  const oldest = database.first<Victim>(
    `${runs} WHERE +ended_at IS NOT NULL AND seq < (SELECT max(seq) FROM runs) ORDER BY seq LIMIT 1`,
  );
  if (oldest) return dropSomeOf(database, oldest);
  const run = database.value<number>('SELECT min(run) FROM executions');
  return run === undefined ? 0 : dropOldestExecutions(database, run);
}

/**
 * Drops a bounded amount of what is past the limits, and gives whether it dropped anything. SQLite reuses the room, so
 * the file stops growing. `now` is the system's date, and `date` that of the mission which has added to the history.
 */
export function applyRetention(database: Database, { now, date }: { now: number; date: number }): boolean {
  const { keepDays, maxMegabytes } = retentionOf(database);
  const oldestKept = Math.min(provenDate(database, now), date) - keepDays * DAY_MS;
  let dropped = 0;
  while (dropped < ROWS_AT_ONCE) {
    const rows = dropNext(database, oldestKept, maxMegabytes);
    if (rows === 0) break;
    dropped += rows;
  }
  return dropped > 0;
}

/** For a person who prunes the store by hand, and so vouches for the date. */
export function trustDate(database: Database): void {
  database.run('UPDATE retention SET proven_date = ?, uptime_ms = ?', Date.now(), uptime() * 1000);
}
