import { Database } from '../database.js';
import { badLog, type LoggedSession, type LoggedTransition } from './logged-session.js';

const ROWS_AT_ONCE = 5000;
/** More than any two time zones differ by. */
const ZONES_MS = 27 * 3_600_000;

/** A damaged row may hold anything. */
const IS_TIMED = `typeof(timestamp) = 'integer' AND timestamp BETWEEN 0 AND ${Number.MAX_SAFE_INTEGER - 1}`;

interface SessionRow {
  readonly id: number;
  /** Such as `2030-01-31 14:05:00`, in the writer's zone. */
  readonly date: string;
  /** The microseconds of its first and last transitions. */
  readonly first: number;
  readonly last: number;
}

function* transitionsOf(database: Database, { id, first, last }: SessionRow): Iterable<LoggedTransition> {
  const sql = `SELECT timestamp, node_uid AS uid, state AS status FROM Transitions
    WHERE timestamp BETWEEN ? AND ? AND ${IS_TIMED} AND session_id = ? ORDER BY timestamp LIMIT ${ROWS_AT_ONCE}`;
  for (let from = first; from <= last; ) {
    const rows = database.all<{ timestamp: number; uid: number; status: number }>(sql, from, last, id);
    for (const { timestamp, uid, status } of rows) yield { ms: (timestamp - first) / 1000, uid, status };
    from = (rows.at(-1)?.timestamp ?? last) + 1;
  }
}

/** Timestamps count from the Unix epoch with GNU's C++ library, and from the computer's start with others. */
function startOf({ date, first }: SessionRow): number {
  const written = Date.parse(String(date).replace(' ', 'T'));
  return Math.abs(written - first / 1000) > ZONES_MS ? written : first / 1000;
}

/** The sessions of a file of `SqliteLogger`, but for those in which nothing happened. */
export function* readSqliteLog(file: string): Iterable<LoggedSession> {
  const database = new Database(file, 'ro');
  try {
    const tables = "SELECT count(*) FROM sqlite_schema WHERE type = 'table' AND name IN ('Definitions', 'Transitions')";
    if (database.value(tables) !== 2) throw badLog(file, "It is a database, but not one of BehaviorTree.CPP's logs.");
    const sessions = database.all<SessionRow>(`SELECT id, date, first, last FROM Definitions JOIN (
      SELECT session_id AS id, min(timestamp) AS first, max(timestamp) AS last FROM Transitions
      WHERE ${IS_TIMED} GROUP BY 1
    ) ON id = session_id ORDER BY id`);
    for (const session of sessions) {
      const xml =
        database.value<string>('SELECT CAST(xml_tree AS TEXT) FROM Definitions WHERE session_id = ?', session.id) ?? '';
      yield { xml, startedAt: startOf(session), transitions: transitionsOf(database, session) };
    }
  } finally {
    database.close();
  }
}
