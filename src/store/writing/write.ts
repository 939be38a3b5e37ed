import { finished, Later, type Soon } from '../../tree/later.js';
import type { Work } from '../../tree/slices.js';
import type { SqlValue } from '../database.js';

/** SQL, and the values for each time that it is to be run. */
export type Statement<Value = SqlValue | Soon<string>> = readonly [sql: string, rows: readonly (readonly Value[])[]];

/** A change to the file. It is made whole or not at all. */
export interface Write<Value = SqlValue | Soon<string>> {
  readonly statements: readonly Statement<Value>[];
  /** It records a stop, a cleanup or an end. So it may use the reserve, and is tried again until it is stored. */
  readonly owed?: boolean;
  /** A power cut may take it, since doing that work again does no harm. */
  readonly unsynced?: boolean;
  /** If it adds to the history: the date by its mission's clock. Retention is then applied. */
  readonly date?: number;
}

/** Writes that share one transaction, and so one wait for the disk, as data that can go to another thread. */
export interface Batch {
  readonly writes: readonly Write<SqlValue>[];
  /** The system's date. */
  readonly now: number;
}

/** Why a write was not made. */
export interface WriteFailure {
  readonly message: string;
  /** The write itself is at fault, as one with an id that is taken. Otherwise the disk is. */
  readonly isConflict?: boolean;
}

/** For each write of a batch, its failure if it had one. */
export type Verdicts = readonly (WriteFailure | undefined)[];

export function statement(sql: string, ...values: (SqlValue | Soon<string>)[]): Statement {
  return [sql, [values]];
}

/** Finishes the texts in the writes that are still being written. */
export function* batchOf(writes: readonly Write[]): Work<Batch> {
  const ready: Write<SqlValue>[] = [];
  for (const write of writes) {
    const statements: Statement<SqlValue>[] = [];
    for (const [sql, rows] of write.statements) {
      const readyRows: (readonly SqlValue[])[] = [];
      for (const row of rows) readyRows.push(isReady(row) ? row : yield* finishedRow(row));
      statements.push([sql, readyRows]);
    }
    ready.push({ ...write, statements });
  }
  return { writes: ready, now: Date.now() };
}

type Row = readonly (SqlValue | Soon<string>)[];

const isReady = (row: Row): row is readonly SqlValue[] => !row.some((value) => value instanceof Later);

function* finishedRow(row: Row): Work<SqlValue[]> {
  const values: SqlValue[] = [];
  for (const value of row) values.push(value instanceof Later ? yield* finished(value) : value);
  return values;
}
