// Reads the logs of BehaviorTree.CPP 4 into a store, as runs that have ended.
import { createHash } from 'node:crypto';
import { closeSync, openSync } from 'node:fs';
import { readError } from '../../platform/read-file.js';
import { InputError, messageOf } from '../../text/diagnostic.js';
import { now } from '../../tree/later.js';
import type { Database, SqlValue } from '../database.js';
import { documentOf, keepDocument } from '../documents.js';
import { keepExecutions } from '../executions.js';
import { BTLOG } from '../export/btlog.js';
import type { Run } from '../records.js';
import type { Store } from '../store.js';
import type { Statement } from '../writing/write.js';
import { LoggedRun } from './logged-run.js';
import { badLog, type LoggedSession } from './logged-session.js';
import { readLoggedTree } from './logged-tree.js';
import { readAt, readBtlog } from './read-btlog.js';
import { readSqliteLog } from './read-sqlite-log.js';

/** A run of a log. */
export interface ImportedRun extends Run {
  /** False if the store had it already, as far as the log goes. */
  readonly isNew: boolean;
}

const EXECUTOR = 'imported';
const LATEST_START = Date.UTC(2250, 0);
const ROWS_AT_ONCE = 1000;

function sessionsOf(file: string): Iterable<LoggedSession> {
  let head: string;
  try {
    const descriptor = openSync(file, 'r');
    try {
      head = readAt(descriptor, 0, BTLOG.magic.length).toString('latin1');
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw readError(file, error);
  }
  if (head === BTLOG.magic) return readBtlog(file);
  if (head.startsWith('SQLite format 3')) return readSqliteLog(file);
  throw badLog(file, "It is no log of BehaviorTree.CPP 4's FileLogger2 (.btlog) or SqliteLogger (.db3).");
}

/** The same for each copy of a log, however long that has grown. */
function idOf({ xml, startedAt }: LoggedSession): string {
  const hash = createHash('sha256').update(`${startedAt} ${xml}`).digest('hex');
  return hash.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');
}

/** Thrown to take a transaction back. */
const NOTHING_NEW = new Error('The store has this run already.');

/** Replaces what the store has of this run, if that is less. */
function keepSession(database: Database, id: string, session: LoggedSession, file: string): void {
  const run = ([sql, rows]: Statement): void => {
    for (const values of rows) database.run(sql, ...values.map(now<SqlValue>));
  };
  if (!(session.startedAt >= 0 && session.startedAt < LATEST_START)) throw badLog(file, 'Its date is damaged.');
  const { name, nodes } = readLoggedTree(session.xml, file);
  const documents = [documentOf({ file, trees: [], models: [], warnings: [] }), documentOf(nodes)];
  const before = database.value<number>('SELECT elapsed_ms FROM runs WHERE id = ?', id);
  if (before === undefined) {
    for (const document of documents) run(keepDocument(document));
    const sql = `INSERT INTO runs (id, name, executor, status, started_at, definition, nodes)
      VALUES (?, ?, ?, 'CANCELED', ?, ?, ?)`;
    database.run(sql, id, name, EXECUTOR, session.startedAt, ...documents.map(({ hash }) => now(hash)));
  }
  const seq = database.value<number>('SELECT seq FROM runs WHERE id = ?', id) ?? 0;
  database.run('DELETE FROM executions WHERE run = ?', seq);

  const logged = new LoggedRun(nodes);
  for (const transition of session.transitions) {
    logged.add(transition);
    if (logged.rows.length >= ROWS_AT_ONCE) run(keepExecutions(seq, logged.rows.splice(0)));
  }
  const { status, reason, failure, elapsedMs } = logged.finish();
  if (before !== undefined && before >= elapsedMs) throw NOTHING_NEW;
  run(keepExecutions(seq, logged.rows));
  const sql = 'UPDATE runs SET status = ?, reason = ?, elapsed_ms = ?, ended_at = ?, result = ? WHERE seq = ?';
  database.run(sql, status, reason, elapsedMs, session.startedAt + elapsedMs, JSON.stringify({ failure }), seq);
}

/**
 * Adds the runs of a `.btlog` or `.db3` file to the history of a store that is open for writing. Each is added whole or not
 * at all. It blocks meanwhile, so do not call it while missions run.
 *
 * @throws InputError if the file is no such log.
 */
export function importLog(store: Store, file: string): ImportedRun[] {
  const database = store.forDirectWrites();
  const runs: ImportedRun[] = [];
  const sessions = sessionsOf(file);
  try {
    for (const session of sessions) {
      const id = idOf(session);
      let isNew = true;
      try {
        database.transaction(() => keepSession(database, id, session, file));
      } catch (error) {
        if (error !== NOTHING_NEW) throw error;
        isNew = false;
      }
      runs.push({ ...store.history.find(id), isNew });
    }
  } catch (error) {
    throw error instanceof InputError ? error : badLog(file, `It cannot be imported: ${messageOf(error)}`);
  }
  return runs;
}
