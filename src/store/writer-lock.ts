// The lock is SQLite's own, on the empty file FILE-lock. The system lifts it when its process dies, so a pid that is
// used again after a reboot, or in another container, fools nobody.
import { existsSync, realpathSync } from 'node:fs';
import { InputError } from '../text/diagnostic.js';
import { Database } from './database.js';
import { errorCode } from './store-errors.js';

/** A reader that asks whether there is a writer holds the lock for a moment. */
const WAIT_FOR_READERS_MS = 100;

function lockFileOf(file: string): string {
  return `${existsSync(file) ? realpathSync(file) : file}-lock`;
}

function writerOf(file: string): string {
  let database: Database | undefined;
  try {
    database = new Database(file, 'ro');
    return `Process ${database.value('SELECT pid FROM writer') ?? '(just starting)'}`;
  } catch {
    return 'Another process';
  } finally {
    database?.close();
  }
}

/** Makes this process the store's one writer, and gives the function that ends that. */
export function lockForWriting(file: string): () => void {
  const lock = new Database(lockFileOf(file), 'rwc', WAIT_FOR_READERS_MS);
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if (errorCode(error) !== 'SQLITE_BUSY') throw error;
    const message = `${writerOf(file)} is writing to it. Stop that first, or use another store.`;
    throw InputError.at({ file }, 'store-in-use', message);
  }
  return () => {
    lock.exec('ROLLBACK');
    lock.close();
  };
}

export function hasWriter(file: string): boolean {
  let lock: Database | undefined;
  try {
    lock = new Database(lockFileOf(file), 'ro', 0);
    lock.exec('PRAGMA user_version');
    return false;
  } catch (error) {
    return errorCode(error) === 'SQLITE_BUSY';
  } finally {
    lock?.close();
  }
}
