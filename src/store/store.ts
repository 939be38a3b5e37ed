import { existsSync, statSync } from 'node:fs';
import type { Executor } from '../mission/executor.js';
import type { Journal } from '../mission/journal.js';
import type { Mission } from '../mission/mission.js';
import type { ScheduleStorage } from '../scheduling/schedules/storage.js';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { restoreValue } from '../tree/snapshot/stored-value.js';
import { Database } from './database.js';
import { readDocument } from './documents.js';
import { explain, inspect, migrate, STORE_FORMAT } from './format.js';
import { History } from './history.js';
import { Library } from './library.js';
import type { Retention } from './retention.js';
import { ScheduleTables } from './schedule-tables.js';
import { type JournalEntry, type JournalOptions, readEntry, StoreJournal } from './store-journal.js';
import { lockForWriting } from './writer-lock.js';

/** How to open a store. */
export interface StoreOptions extends Retention {
  /** Only to look. This works beside a writer, and needs the file to exist. */
  readonly readOnly?: boolean;
  /** Whether a file that is not there is made. By default it is, unless the store is read-only. */
  readonly create?: boolean;
}

/** The write-ahead log is cut back to this size whenever it has been merged into the file. */
const LOG_BYTES = 4_000_000;

/** One SQLite file with a library of missions, the journal of unfinished runs, and history. `openStore` makes it. */
export class Store {
  readonly library: Library;
  readonly history: History;
  /** For `new Scheduler({ storage })`. A mission that leaves the library leaves these too. */
  readonly schedules: ScheduleStorage;

  /** @internal */
  constructor(
    readonly file: string,
    /** @internal */
    readonly database: Database,
    private readonly retention: Retention,
    private unlock: (() => void) | undefined,
  ) {
    this.library = new Library(database);
    this.history = new History(database, file);
    const schedules = new ScheduleTables(database);
    this.library.on('delete', (mission) => schedules.forgetMission(mission));
    this.schedules = schedules;
  }

  /** For `createExecutor({ journal })`: every mission of that executor is then journaled, and goes into the history. */
  journal(options: JournalOptions = {}): Journal {
    if (!this.unlock) throw new Error('A journal needs a store that is open for writing.');
    return new StoreJournal(this.database, this.retention, options);
  }

  /** The definition that an unfinished run began with. */
  definitionOf(id: string): TreeDefinition {
    return this.stored(id).definition;
  }

  /**
   * Goes on with an unfinished run, on an executor that has this store's journal. Gives its mission, or undefined if it
   * was a queued command, which is put into the queue again. Throws an InputError, and nothing moves, if it cannot go on.
   */
  async resume(id: string, executor: Executor): Promise<Mission | undefined> {
    const { definition, entry } = this.stored(id);
    const refuse = (code: string, message: string) =>
      InputError.at({ file: this.file }, code, `The run ${id} ${message}`);
    if (!executor.journal)
      throw new Error("Resuming needs an executor with the store's journal, or the run would stay unfinished.");
    if (entry.real !== executor.journal.real) {
      throw refuse(
        'other-robot',
        entry.real ? 'drove a real robot. Resume it with --ros.' : 'was simulated. Resume it without --ros.',
      );
    }
    if (this.isUnderWay(id) || executor.queue.some((task) => task.id === id))
      throw refuse('not-interrupted', 'is under way.');
    if ('snapshot' in entry) return executor.restore(definition, entry.snapshot);
    executor.prepare(definition, entry.queued.tree);
    const blackboard = restoreValue(entry.queued.blackboard) as Record<string, unknown>;
    executor.submit({ ...entry.queued, id, missionPlan: definition, blackboard });
    return undefined;
  }

  /** Ends an unfinished run that is not running as CANCELED. No cleanup runs, and nothing that it began is canceled. */
  discard(id: string): void {
    const { database } = this;
    const { seq } = this.stored(id);
    if (this.isUnderWay(id))
      throw InputError.at({ file: this.file }, 'not-interrupted', `The run ${id} is under way. Cancel it.`);
    database.transaction(() => {
      database.run(
        "UPDATE runs SET status = 'CANCELED', reason = 'discarded', ended_at = ? WHERE seq = ?",
        Date.now(),
        seq,
      );
      database.run('DELETE FROM journal WHERE run = ?', seq);
    });
  }

  /** Close the executors first. Afterwards the one file holds everything. */
  close(): void {
    const { database, unlock } = this;
    this.unlock = undefined;
    try {
      if (unlock) database.exec('DELETE FROM writer; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // On a full disk the log stays beside the file, and the next writer merges it.
    }
    database.close();
    unlock?.();
  }

  private isUnderWay(id: string): boolean {
    return !['INTERRUPTED', 'QUEUED'].includes(this.history.find(id).status);
  }

  private stored(id: string): { seq: number; definition: TreeDefinition; entry: JournalEntry } {
    const row = readEntry(this.database, id);
    if (row) return { ...row, definition: readDocument(this.database, row.definition) as TreeDefinition };
    throw InputError.at({ file: this.file }, 'not-unfinished', `The run ${id} has ended, or was never there.`);
  }
}

function openForReading(file: string): Store {
  const { database, format } = inspect(file, { thorough: false });
  if (format === STORE_FORMAT) return new Store(file, database, {}, undefined);
  database.close();
  openForWriting(file, {}).close();
  return openForReading(file);
}

function openForWriting(file: string, retention: Retention): Store {
  if (existsSync(file)) inspect(file, { thorough: true }).database.close();
  const unlock = lockForWriting(file);
  let database: Database | undefined;
  try {
    database = new Database(file, 'rwc');
    takeOver(database);
    return new Store(file, database, retention, unlock);
  } catch (error) {
    database?.close();
    unlock();
    throw error;
  }
}

function takeOver(database: Database): void {
  database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = ${LOG_BYTES}`);
  migrate(database);
  database.transaction(() => {
    database.run('DELETE FROM writer');
    database.run('INSERT INTO writer VALUES (?)', process.pid);
    database.run(
      "UPDATE runs SET status = 'INTERRUPTED' WHERE seq IN (SELECT run FROM journal) AND status != 'QUEUED'",
    );
  });
}

/**
 * Opens a store, and makes the file if there is none. Throws an InputError if another process is writing to it, or if it
 * is damaged or from a newer version; the file is then left as it was.
 */
export function openStore(file: string, { readOnly, create = !readOnly, ...retention }: StoreOptions = {}): Store {
  for (const [name, value] of Object.entries(retention)) {
    if (value !== undefined && !(value > 0)) throw new RangeError(`${name} is ${value}. It must be above 0.`);
  }
  if (!create && !existsSync(file))
    throw InputError.at({ file }, 'file-not-found', 'There is no such store. Check the path.');
  if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) {
    throw InputError.at(
      { file },
      'not-a-file',
      'It is a folder or a device. Give the path of a file, such as robot.db.',
    );
  }
  try {
    return readOnly ? openForReading(file) : openForWriting(file, retention);
  } catch (error) {
    throw explain(error, file);
  }
}
