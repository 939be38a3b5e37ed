import type { SqlValue } from '../database.js';

/** SQL, and the values for each time that it is to be run. */
export type Statement = readonly [sql: string, rows: readonly (readonly SqlValue[])[]];

/** A change to the file, as data that can go to another thread. It is made whole or not at all. */
export interface Write {
  readonly statements: readonly Statement[];
  /** It records a stop, a cleanup or an end. So it may use the reserve, and is tried again until it is stored. */
  readonly owed?: boolean;
  /** A power cut may take it, since doing that work again does no harm. */
  readonly unsynced?: boolean;
  /** If it adds to the history: the date by its mission's clock. Retention is then applied. */
  readonly date?: number;
}

/** Writes that share one transaction, and so one wait for the disk. */
export interface Batch {
  readonly writes: readonly Write[];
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

export function statement(sql: string, ...values: SqlValue[]): Statement {
  return [sql, [values]];
}
