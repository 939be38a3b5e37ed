import { existsSync, realpathSync, statSync } from 'node:fs';
import { Database } from './database.js';
import { migrate } from './format.js';
import { type Retention, updateRetention } from './retention.js';
import type { RunRecorder } from './run-recorder.js';
import { lockForWriting } from './writer-lock.js';
import { type Disk, diskOf } from './writing/disk.js';
import { Writer } from './writing/writer.js';

export type OpenDisk = (database: Database, path: string) => Disk;

/** SQLite merges its log when a process exits. A store that was then still open would seem to have lost it. */
const open = new Set<WriteSession>();

function closeAll(): void {
  for (const session of open) session.close();
}

/** A process's time as the one writer of a store: what its journals, library and schedules share. */
export class WriteSession {
  /** For reading. What was posted to the writer shows here once it is stored. */
  readonly database: Database;
  readonly writer: Writer;
  /** The same from every working folder. */
  readonly path: string;
  /** Whether the last writer did not close the store, and its write-ahead log was gone. */
  readonly hadLostLog: boolean;
  /** The missions that this process is running, by id. */
  readonly recorders = new Map<string, RunRecorder>();
  /** The commands that this process has queued and not begun: the number of each in `runs`, by its id. */
  readonly waiting = new Map<string, number>();
  /** For each unfinished run that an executor lists: how to tell it that the run is gone. */
  readonly listed = new Map<string, () => void>();
  private readonly unlock: () => void;
  private lastSeq: number;

  constructor(file: string, limits: Retention, openDisk: OpenDisk = diskOf) {
    this.unlock = lockForWriting(file);
    let database: Database | undefined;
    try {
      const log = `${existsSync(file) ? realpathSync(file) : file}-wal`;
      const hasLog = Boolean(statSync(log, { throwIfNoEntry: false })?.size);
      database = Database.forWriting(file, 'rwc');
      this.hadLostLog = takeOver(database, limits, hasLog);
      this.lastSeq = database.value("SELECT seq FROM sqlite_sequence WHERE name = 'runs'") ?? 0;
      this.path = realpathSync(file);
      this.writer = new Writer(openDisk(database, this.path));
      this.database = database;
    } catch (error) {
      database?.close();
      this.unlock();
      throw error;
    }
    if (open.size === 0) process.on('exit', closeAll);
    open.add(this);
  }

  /** A number for a new run. Writes name a run by it, so one whose id is taken never touches the other. */
  nextSeq(): number {
    return ++this.lastSeq;
  }

  /** The connection, once all that was posted can be read there. This blocks. */
  caughtUp(): Database {
    this.writer.drain();
    return this.database;
  }

  close(): void {
    if (!open.delete(this)) return;
    if (open.size === 0) process.off('exit', closeAll);
    this.writer.close();
    try {
      this.database.exec('DELETE FROM writer; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // On a full disk the log stays beside the file, and the next writer merges it.
    }
    this.database.close();
    this.unlock();
  }
}

/** Gives whether the log was lost. */
function takeOver(database: Database, limits: Retention, hasLog: boolean): boolean {
  const isLost = database.transaction(() => {
    migrate(database);
    const wasOpen = database.run('DELETE FROM writer') > 0;
    if (wasOpen && !hasLog) {
      database.run('UPDATE journal SET stale = 1');
      // Nor is it known which runs of the schedules were made.
      database.run("UPDATE schedules SET ledger = json_set(ledger, '$.since', ?)", Date.now());
    }
    database.run('INSERT INTO writer VALUES (?)', process.pid);
    database.run(
      "UPDATE runs SET status = 'INTERRUPTED' WHERE seq IN (SELECT run FROM journal) AND status != 'QUEUED'",
    );
    updateRetention(database, limits);
    return wasOpen && !hasLog;
  });
  // The file itself must say that it is open, or a copy without its log would pass for whole.
  database.exec('PRAGMA wal_checkpoint(FULL)');
  return isLost;
}
