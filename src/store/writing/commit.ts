import { messageOf } from '../../text/diagnostic.js';
import type { Database, SqlValue } from '../database.js';
import { applyRetention } from '../retention.js';
import { errorCode } from '../store-errors.js';
import type { Reserve } from './reserve.js';
import type { Batch, Verdicts, Write, WriteFailure } from './write.js';

/** A conflict undoes this write alone. Any other error is the transaction's. */
function apply(database: Database, { statements }: Write<SqlValue>): WriteFailure | undefined {
  let failure: WriteFailure | undefined;
  database.exec('SAVEPOINT one');
  try {
    for (const [sql, rows] of statements) for (const values of rows) database.run(sql, ...values);
  } catch (error) {
    if (!errorCode(error).startsWith('SQLITE_CONSTRAINT')) throw error;
    database.exec('ROLLBACK TO one');
    failure = { message: messageOf(error), isConflict: true };
  }
  database.exec('RELEASE one');
  return failure;
}

function commitAll(database: Database, { writes, now }: Batch): Verdicts {
  const date = writes.reduce((earliest, write) => Math.min(earliest, write.date ?? Infinity), Infinity);
  const work = (): Verdicts => {
    const verdicts = writes.map((write) => apply(database, write));
    if (date < Infinity) applyRetention(database, { now, date });
    return verdicts;
  };
  return database.transaction(work, { synced: writes.some(({ unsynced }) => !unsynced) });
}

function commitOwed(database: Database, writes: Batch['writes'], refusal: WriteFailure): Verdicts {
  try {
    // Once the log is merged, SQLite writes over it from its start, which needs no new room.
    database.exec('PRAGMA wal_checkpoint(RESTART)');
  } catch {
    // The reserve alone has to do.
  }
  return database.transaction(() => writes.map((write) => (write.owed ? apply(database, write) : refusal)));
}

/** Makes a batch durable. Ordinary writes are made only while the reserve is whole, so that the owed ones always fit. */
export function commit(database: Database, batch: Batch, reserve: Reserve): Verdicts {
  try {
    reserve.keep();
    return commitAll(database, batch);
  } catch (error) {
    const failure = { message: messageOf(error) };
    try {
      reserve.release();
      return commitOwed(database, batch.writes, failure);
    } catch {
      return batch.writes.map(() => failure);
    }
  }
}
