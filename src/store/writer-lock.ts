import { existsSync, realpathSync } from 'node:fs';
import { InputError } from '../text/diagnostic.js';
import { Database, errorCode } from './database.js';

/** The pid that the store's last writer noted, if it has not closed the store since. */
export function notedWriter(database: Database): number | undefined {
  return database.value<number>('SELECT pid FROM writer');
}

function writerOf(file: string): string {
  let database: Database | undefined;
  try {
    database = new Database(file, 'ro');
    return `Process ${notedWriter(database) ?? '(just starting)'}`;
  } catch {
    return 'Another process';
  } finally {
    database?.close();
  }
}

/**
 * Makes this process the store's one writer, and gives the function that ends that. The lock is SQLite's own on the
 * empty file FILE-lock. The system lifts it when its process dies, so a pid that is reused after a reboot fools nobody.
 */
export function lockForWriting(file: string): () => void {
  const lock = new Database(`${existsSync(file) ? realpathSync(file) : file}-lock`, 'rwc', 0);
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if (errorCode(error) !== 'SQLITE_BUSY') throw error;
    throw InputError.at(
      { file },
      'store-in-use',
      `${writerOf(file)} is writing to it. Stop that first, or use another store.`,
    );
  }
  return () => {
    lock.exec('ROLLBACK');
    lock.close();
  };
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
