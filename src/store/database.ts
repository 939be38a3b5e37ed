import { pathToFileURL } from 'node:url';
import Connection from 'libsql';
import { InputError, messageOf } from '../text/diagnostic.js';
import { damaged, namingDamage } from './store-errors.js';

export type SqlValue = string | number | null | undefined;

const BUSY_TIMEOUT_MS = 2000;
/** The write-ahead log is cut back to this size whenever it has been merged into the file. */
const LOG_BYTES = 4_000_000;

/** A connection to one SQLite file, with its statements prepared once. */
export class Database {
  private readonly connection: Connection.Database;
  private readonly statements = new Map<string, Connection.Statement<unknown[]>>();
  private closed = false;

  /** libsql ignores its own `readonly` option, so the mode goes into a URI. */
  constructor(
    readonly file: string,
    mode: 'ro' | 'rw' | 'rwc',
    busyTimeoutMs = BUSY_TIMEOUT_MS,
  ) {
    this.connection = new Connection(`${pathToFileURL(file).href}?mode=${mode}`);
    this.exec(`PRAGMA busy_timeout = ${busyTimeoutMs}`);
  }

  /** A connection whose commits wait until they are on the disk. */
  static forWriting(file: string, mode: 'rw' | 'rwc'): Database {
    const database = new Database(file, mode);
    try {
      database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = ${LOG_BYTES}`);
      return database;
    } catch (error) {
      database.close();
      throw error;
    }
  }

  exec(sql: string): void {
    this.use(() => this.connection.exec(sql));
  }

  /** Gives the number of rows that it changed. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.use(() => this.prepare(sql).run(values.map(withoutNul)).changes);
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.use(() => this.prepare(sql).all(values.map(withoutNul)) as Row[]);
  }

  first<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of the first row. */
  value<Value>(sql: string, ...values: SqlValue[]): Value | undefined {
    return (Object.values(this.first<object>(sql, ...values) ?? {})[0] as Value | null) ?? undefined;
  }

  /** Reads JSON that was stored here. SQLite's own check does not look into text. */
  parse<T>(json: string): T {
    return this.decode(() => JSON.parse(json));
  }

  /** Makes sense of what was stored here. If that fails, the file is damaged. */
  decode<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof InputError ? error : damaged(this.file, messageOf(error));
    }
  }

  /**
   * All of the work is on the disk when this returns, and none of it if it throws. Within another, it is part of that.
   * One that is not `synced` does not wait for the disk: a power cut may take it, whole, until a later one is synced.
   */
  transaction<T>(work: () => T, { synced = true } = {}): T {
    this.refuseIfClosed();
    if (this.connection.inTransaction) return work();
    if (!synced) this.exec('PRAGMA synchronous = NORMAL');
    try {
      this.exec('BEGIN IMMEDIATE');
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      // After a full disk, SQLite has rolled back by itself.
      if (this.connection.inTransaction) this.exec('ROLLBACK');
      throw error;
    } finally {
      if (!synced) this.exec('PRAGMA synchronous = FULL');
    }
  }

  /** The work sees the file as it was at one moment, whatever another process writes meanwhile. */
  atOneMoment<T>(work: () => T): T {
    this.refuseIfClosed();
    if (this.connection.inTransaction) return work();
    this.exec('BEGIN');
    try {
      return work();
    } finally {
      if (this.connection.inTransaction) this.exec('COMMIT');
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.statements.clear();
    this.connection.close();
  }

  private use<T>(work: () => T): T {
    this.refuseIfClosed();
    try {
      return work();
    } catch (error) {
      throw namingDamage(error, this.file);
    }
  }

  private prepare(sql: string): Connection.Statement<unknown[]> {
    const statement = this.statements.get(sql) ?? this.connection.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  /** libsql's statements go on working after `close`. */
  private refuseIfClosed(): void {
    if (this.closed) throw new Error('The store is closed.');
  }
}

/** libsql cuts text off at a NUL. JSON has none, so this touches only names and messages. */
function withoutNul(value: SqlValue): string | number | null {
  return typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : (value ?? null);
}
