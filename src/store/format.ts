import { InputError } from '../text/diagnostic.js';
import { Database } from './database.js';
import { damaged } from './store-errors.js';

/** "mtre", in SQLite's `application_id`. */
const APPLICATION_ID = 0x6d747265;

/** Step n takes a store from format n to n + 1. A step that was released never changes: add another. */
const MIGRATIONS = [
  `CREATE TABLE writer (pid INTEGER NOT NULL);
  CREATE TABLE retention (keep_days REAL NOT NULL, max_megabytes REAL NOT NULL);
  INSERT INTO retention VALUES (90, 256);
  CREATE TABLE documents (hash TEXT PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE library (name TEXT PRIMARY KEY, definition TEXT NOT NULL, xml TEXT, saved_at REAL NOT NULL);
  CREATE TABLE runs (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    executor TEXT NOT NULL,
    status TEXT NOT NULL,
    reason TEXT,
    started_at REAL NOT NULL,
    ended_at REAL,
    elapsed_ms REAL NOT NULL DEFAULT 0,
    definition TEXT NOT NULL,
    nodes TEXT,
    result TEXT
  );
  CREATE INDEX runs_by_name ON runs (name);
  CREATE INDEX runs_by_definition ON runs (definition);
  CREATE INDEX runs_by_nodes ON runs (nodes);
  CREATE INDEX runs_by_end ON runs (ended_at);
  CREATE TABLE journal (run INTEGER PRIMARY KEY, entry TEXT NOT NULL);
  CREATE TABLE executions (
    run INTEGER NOT NULL,
    start_step INTEGER NOT NULL,
    end_step INTEGER NOT NULL,
    uid INTEGER NOT NULL,
    path TEXT NOT NULL,
    type TEXT NOT NULL,
    leaf INTEGER NOT NULL,
    start_ms REAL NOT NULL,
    end_ms REAL NOT NULL,
    status TEXT NOT NULL,
    inputs TEXT,
    outputs TEXT,
    reason TEXT,
    PRIMARY KEY (run, end_step)
  ) WITHOUT ROWID;
  CREATE TABLE attached_nodes (run INTEGER NOT NULL, step INTEGER NOT NULL, nodes TEXT NOT NULL, PRIMARY KEY (run, step));
  CREATE TABLE schedules (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, schedule TEXT NOT NULL, ledger TEXT NOT NULL);
  CREATE TABLE schedule_runs (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, run TEXT NOT NULL);`,

  // The one entry of an unfinished run becomes a row in each of three tables. Its snapshot is the one part "".
  `ALTER TABLE journal RENAME TO entries;
  CREATE TABLE journal (
    run INTEGER PRIMARY KEY,
    real INTEGER NOT NULL,
    virtual INTEGER NOT NULL DEFAULT 0,
    log TEXT,
    notes TEXT,
    stale INTEGER NOT NULL DEFAULT 0
  );
  CREATE TABLE commands (run INTEGER PRIMARY KEY, command TEXT NOT NULL);
  CREATE TABLE snapshot_parts (run INTEGER NOT NULL, part TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (run, part));
  INSERT INTO journal (run, real, log) SELECT run, 0, entry FROM entries WHERE NOT json_valid(entry);
  DELETE FROM entries WHERE NOT json_valid(entry);
  INSERT INTO journal (run, real, log) SELECT run, entry ->> '$.real', entry -> '$.log' FROM entries;
  INSERT INTO snapshot_parts SELECT run, '', entry -> '$.snapshot' FROM entries WHERE entry -> '$.snapshot' IS NOT NULL;
  INSERT INTO commands SELECT run, entry -> '$.queued' FROM entries WHERE entry -> '$.queued' IS NOT NULL;
  INSERT INTO commands
    SELECT run, json_set(json_remove(entry -> '$.snapshot.place', '$.yielded'), '$.blackboard', json((
      SELECT json_group_object('payload', value -> 1) FROM json_each(entry, '$.snapshot.state.nodes[0].keys')
      WHERE value ->> 0 = 'payload'
    ))) FROM entries WHERE entry -> '$.snapshot.place' IS NOT NULL;
  DROP TABLE entries;
  CREATE TABLE blocks (executor TEXT NOT NULL, real INTEGER NOT NULL, blocks TEXT NOT NULL, PRIMARY KEY (executor, real));
  CREATE TABLE declarations (kind TEXT NOT NULL, name TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (kind, name));
  INSERT INTO declarations
    SELECT 'schedule', id, json_object('digest', ledger ->> '$.declared') FROM schedules
    WHERE ledger ->> '$.declared' IS NOT NULL;
  UPDATE schedules SET ledger = json_remove(ledger, '$.declared');
  CREATE TABLE samples (
    run INTEGER NOT NULL,
    step INTEGER NOT NULL,
    key TEXT NOT NULL,
    elapsed_ms REAL NOT NULL,
    value TEXT,
    PRIMARY KEY (run, step, key)
  ) WITHOUT ROWID;
  ALTER TABLE executions ADD COLUMN wait_ms REAL;
  ALTER TABLE executions ADD COLUMN stop_ms REAL;
  CREATE INDEX executions_by_start ON executions (run, start_step);
  ALTER TABLE retention ADD COLUMN proven_date REAL;
  ALTER TABLE retention ADD COLUMN uptime_ms REAL;
  UPDATE retention SET proven_date = (SELECT max(ended_at) FROM runs);
  DELETE FROM writer;`,
];

export const STORE_FORMAT = MIGRATIONS.length;

function tablesOf(format: number): string[] {
  const steps = MIGRATIONS.slice(0, format).join();
  return [...steps.matchAll(/CREATE TABLE (\w+)/g)].map(([, name]) => name);
}

function formatOf(database: Database, file: string, thorough: boolean): number {
  const format = database.value<number>('PRAGMA user_version') ?? 0;
  if (format === 0 && database.value('SELECT count(*) FROM sqlite_schema') === 0) return 0;
  if (database.value('PRAGMA application_id') !== APPLICATION_ID) {
    throw InputError.at({ file }, 'not-a-store', "It is another program's database. Choose another file.");
  }
  if (format > STORE_FORMAT) {
    const message = `It has format ${format}, and this version reads up to ${STORE_FORMAT}. Update missiontree. The file was not changed.`;
    throw InputError.at({ file }, 'newer-format', message);
  }
  const missing = tablesOf(format).find((name) => !database.first('SELECT 1 FROM sqlite_schema WHERE name = ?', name));
  if (missing) throw damaged(file, `it has no table "${missing}"`);
  const verdict = thorough ? database.value<string>('PRAGMA quick_check(1)') : 'ok';
  if (verdict !== 'ok') throw damaged(file, String(verdict));
  return format;
}

/** Opens a file without changing it, and refuses what is not a store that this version can use. */
export function inspect(file: string, { thorough }: { thorough: boolean }): { database: Database; format: number } {
  const database = new Database(file, 'ro');
  try {
    return { database, format: formatOf(database, file, thorough) };
  } catch (error) {
    database.close();
    throw error;
  }
}

/** Brings a store to the current format, all the way or not at all. */
export function migrate(database: Database): void {
  const format = database.value<number>('PRAGMA user_version') ?? 0;
  if (format === STORE_FORMAT) return;
  database.transaction(() => {
    for (const step of MIGRATIONS.slice(format)) database.exec(step);
    database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${STORE_FORMAT}`);
  });
}
