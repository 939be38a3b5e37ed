import { existsSync, statSync } from 'node:fs';
import type { Executor } from '../mission/executor.js';
import type { Journal } from '../mission/journal.js';
import type { Mission } from '../mission/mission.js';
import type { ScheduleStorage } from '../scheduling/schedules/storage.js';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { leftoversOf, savedMission, withoutLeftovers } from '../tree/snapshot/restore.js';
import { restoreValue } from '../tree/snapshot/stored-value.js';
import { Database } from './database.js';
import { readDocument } from './documents.js';
import { openExecutions, writeExecutions } from './executions.js';
import { inspect, migrate, STORE_FORMAT } from './format.js';
import { History } from './history.js';
import { type Journaled, readEntry, writeEntry } from './journal-entries.js';
import { Library } from './library.js';
import type { Run } from './records.js';
import { applyRetention, checkRetention, type Retention, updateRetention } from './retention.js';
import { readNodes } from './run-nodes.js';
import { ScheduleTables } from './schedule-tables.js';
import { cannotOpen, damaged } from './store-errors.js';
import { type JournalOptions, StoreJournal, type Writer } from './store-journal.js';
import { hasWriter, lockForWriting } from './writer-lock.js';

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
  /** The path that it was opened with. */
  readonly file: string;
  readonly library: Library;
  readonly history: History;
  /** For `new Scheduler({ storage })`. A mission that leaves the library leaves these too. */
  readonly schedules: ScheduleStorage;

  /** @internal */
  constructor(
    /** @internal */
    readonly database: Database,
    private writer?: Writer & { unlock(): void },
  ) {
    this.file = database.file;
    this.library = new Library(database, writer !== undefined);
    this.history = new History(database, (id) => writer?.recorders.has(id) ?? hasWriter(database.file));
    const schedules = new ScheduleTables(database, () => !writer && !hasWriter(database.file));
    this.library.on('delete', (mission) => schedules.forgetMission(mission));
    this.schedules = schedules;
  }

  /** For `createExecutor({ journal })`: every mission of that executor is then journaled, and goes into the history. */
  journal(options: JournalOptions = {}): Journal {
    return new StoreJournal(this.needWriter(), options);
  }

  /** @internal The definition that an unfinished run began with. */
  definitionOf(id: string): TreeDefinition {
    const definition = readDocument<TreeDefinition>(this.database, this.stored(id).definition);
    if (!definition) throw damaged(this.file, `the definition of the run ${id} is missing`);
    return definition;
  }

  /** @internal Whether an unfinished run is known to have been in virtual time. */
  ranInVirtualTime(id: string): boolean {
    const { entry } = this.stored(id);
    return 'snapshot' in entry && entry.virtual === true;
  }

  /**
   * Goes on with an unfinished run, on an executor that has this store's journal. Gives its mission, or undefined if it
   * was a queued command, which is put into the queue again. Throws an InputError, and nothing moves, if it cannot go on.
   */
  async resume(id: string, executor: Executor): Promise<Mission | undefined> {
    const { entry } = this.resumable(id, executor);
    const definition = this.definitionOf(id);
    if ('snapshot' in entry) return executor.restore(definition, entry.snapshot);
    executor.prepare(definition, entry.queued.tree);
    const blackboard = restoreValue(entry.queued.blackboard) as Record<string, unknown>;
    executor.submit({ ...entry.queued, id, missionPlan: definition, blackboard });
    return undefined;
  }

  /** @internal The queued commands in the order of their turns: urgent ones first, then by priority, then by arrival. */
  queued(): Run[] {
    const places = this.history.unfinished().flatMap((run) => {
      const entry = run.status === 'QUEUED' ? this.stored(run.id).entry : undefined;
      return entry && 'queued' in entry ? { run, ...entry.queued } : [];
    });
    return places.sort((a, b) => Number(b.urgent) - Number(a.urgent) || b.priority - a.priority).map(({ run }) => run);
  }

  /** Stops what an interrupted run has left going elsewhere, such as ROS goals, and does not resume it. */
  async cancelLeftovers(id: string, executor: Executor): Promise<void> {
    const { entry } = this.stored(id);
    if (!('snapshot' in entry) || leftoversOf(savedMission(entry.snapshot)).length === 0) return;
    const { seq } = this.resumable(id, executor);
    await executor.cancelLeftovers(entry.snapshot);
    if (this.history.find(id).status !== 'INTERRUPTED') return;
    const snapshot = withoutLeftovers(entry.snapshot);
    this.database.transaction(() => writeEntry(this.database, seq, { ...entry, snapshot }));
  }

  /** @internal The same for every interrupted run that was real, or simulated, as the executor is. */
  async cancelAllLeftovers(executor: Executor): Promise<void> {
    for (const { id, status } of this.history.unfinished()) {
      const isAlike = status === 'INTERRUPTED' && this.stored(id).entry.real === executor.journal?.real;
      if (isAlike) await this.cancelLeftovers(id, executor);
    }
  }

  /** Ends an unfinished run that is not running as CANCELED. No cleanup runs, and nothing that it began is canceled. */
  discard(id: string): void {
    const { database, recorders, waiting } = this.needWriter();
    const { seq, entry } = this.stored(id);
    if (recorders.has(id) || waiting.has(id)) throw this.refusal(id, 'not-interrupted', 'is under way. Cancel it.');
    const open = 'log' in entry ? openExecutions(entry.log, readNodes(database, seq), entry.snapshot.elapsedMs) : [];
    const halted = open.map((row) => ({ ...row, status: 'HALTED' as const }));
    database.transaction(() => {
      const sql = "UPDATE runs SET status = 'CANCELED', reason = 'discarded', ended_at = ? WHERE seq = ?";
      database.run(sql, Date.now(), seq);
      database.run('DELETE FROM journal WHERE run = ?', seq);
      writeExecutions(database, seq, halted);
    });
  }

  /** @internal Drops all that is past the limits, and gives the room back to the disk. Gives the limits. */
  prune(): Required<Retention> {
    const { database, retention } = this.needWriter();
    while (database.transaction(() => applyRetention(database, retention, Date.now())));
    database.exec('VACUUM');
    return retention;
  }

  /** Close the executors first. Afterwards the one file holds everything. */
  close(): void {
    const { database, writer } = this;
    this.writer = undefined;
    try {
      if (writer) database.exec('DELETE FROM writer; PRAGMA wal_checkpoint(TRUNCATE)');
    } catch {
      // On a full disk the log stays beside the file, and the next writer merges it.
    }
    database.close();
    writer?.unlock();
  }

  private needWriter(): Writer {
    if (!this.writer) throw new Error('This needs a store that is open for writing.');
    return this.writer;
  }

  private refusal(id: string, code: string, predicate: string): InputError {
    return InputError.at({ file: this.file }, code, `The run ${id} ${predicate}`);
  }

  private stored(id: string): Journaled {
    const stored = readEntry(this.database, id);
    if (!stored) throw this.refusal(id, 'not-unfinished', 'has ended, or was never there.');
    return stored;
  }

  private resumable(id: string, { journal, queue }: Executor): Journaled {
    const stored = this.stored(id);
    const { real } = stored.entry;
    if (!journal) throw new Error("This needs an executor with the store's journal, or the run would stay unfinished.");
    if (real !== journal.real) {
      const advice = real ? 'drove a real robot. Resume it with --ros.' : 'was simulated. Resume it without --ros.';
      throw this.refusal(id, 'other-robot', advice);
    }
    if (this.needWriter().recorders.has(id) || queue.some((task) => task.id === id))
      throw this.refusal(id, 'not-interrupted', 'is under way.');
    return stored;
  }
}

/** A store of an older format is brought up to date first, which needs its lock for a moment. */
function openForReading(file: string): Store {
  const { database, format } = inspect(file, { thorough: false });
  if (format === STORE_FORMAT) return new Store(database);
  database.close();
  if (format === 0) throw InputError.at({ file }, 'not-a-store', 'It is empty. Run a mission with --store first.');
  openForWriting(file, {}).close();
  return openForReading(file);
}

function openForWriting(file: string, limits: Retention): Store {
  if (existsSync(file)) inspect(file, { thorough: true }).database.close();
  const unlock = lockForWriting(file);
  let database: Database | undefined;
  try {
    database = new Database(file, 'rwc');
    const retention = takeOver(database, limits);
    return new Store(database, { database, retention, recorders: new Map(), waiting: new Set(), unlock });
  } catch (error) {
    database?.close();
    unlock();
    throw error;
  }
}

function takeOver(database: Database, limits: Retention): Required<Retention> {
  database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = ${LOG_BYTES}`);
  migrate(database);
  return database.transaction(() => {
    database.run('DELETE FROM writer');
    database.run('INSERT INTO writer VALUES (?)', process.pid);
    database.run(
      "UPDATE runs SET status = 'INTERRUPTED' WHERE seq IN (SELECT run FROM journal) AND status != 'QUEUED'",
    );
    return updateRetention(database, limits);
  });
}

/**
 * Opens a store, and makes the file if there is none. Throws an InputError if another process is writing to it, or if it
 * is damaged or from a newer version; the file is then left as it was.
 */
export function openStore(file: string, { readOnly, create = !readOnly, ...limits }: StoreOptions = {}): Store {
  checkRetention(limits);
  if (!create && !existsSync(file))
    throw InputError.at({ file }, 'file-not-found', 'There is no such store. Check the path.');
  try {
    if (statSync(file || '.', { throwIfNoEntry: false })?.isFile() === false)
      throw InputError.at({ file }, 'not-a-file', 'It is a folder or a device. Name a file, such as robot.db.');
    return readOnly ? openForReading(file) : openForWriting(file, limits);
  } catch (error) {
    throw cannotOpen(error, file);
  }
}
