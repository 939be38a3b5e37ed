import { pathToFileURL } from 'node:url';
import Connection from 'libsql';

export type SqlValue = string | number | null | undefined;

const BUSY_TIMEOUT_MS = 2000;

/** A connection to one SQLite file, with its statements prepared once. */
export class Database {
  private readonly connection: Connection.Database;
  private readonly statements = new Map<string, Connection.Statement<unknown[]>>();
  private closed = false;
  /** How many transactions it has committed. */
  commits = 0;

  /** libsql ignores its own `readonly` option, so the mode goes into a URI. */
  constructor(path: string, mode: 'ro' | 'rwc', busyTimeoutMs = BUSY_TIMEOUT_MS) {
    this.connection = new Connection(`${pathToFileURL(path).href}?mode=${mode}`);
    this.exec(`PRAGMA busy_timeout = ${busyTimeoutMs}`);
  }

  exec(sql: string): void {
    this.refuseIfClosed();
    this.connection.exec(sql);
  }

  /** Gives the number of rows that it changed. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.prepare(sql).run(values.map(withoutNul)).changes;
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.prepare(sql).all(values.map(withoutNul)) as Row[];
  }

  first<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of the first row. */
  value<Value>(sql: string, ...values: SqlValue[]): Value | undefined {
    return (Object.values(this.first<object>(sql, ...values) ?? {})[0] as Value | null) ?? undefined;
  }

  /** All of the work is on the disk when this returns, and none of it if it throws. Within another, it is part of that. */
  transaction<T>(work: () => T): T {
    this.refuseIfClosed();
    if (this.connection.inTransaction) return work();
    this.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.exec('COMMIT');
      this.commits++;
      return result;
    } catch (error) {
      // After a full disk, SQLite has rolled back by itself.
      if (this.connection.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.statements.clear();
    this.connection.close();
  }

  private prepare(sql: string): Connection.Statement<unknown[]> {
    this.refuseIfClosed();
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

export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code ?? '');
}
