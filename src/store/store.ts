import { existsSync, statSync } from 'node:fs';
import type { Executor } from '../mission/executor.js';
import type { Journal } from '../mission/journal.js';
import type { Mission } from '../mission/mission.js';
import type { ScheduleStorage } from '../scheduling/schedules/storage.js';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { Block } from '../tree/runtime/blocks.js';
import { keepBlocks, readBlocks } from './block-rows.js';
import type { Database } from './database.js';
import { inspect, STORE_FORMAT } from './format.js';
import { History } from './history.js';
import { HistoryReader } from './history-reader.js';
import { type JournalRow, journalRow } from './journal-rows.js';
import { Library } from './library.js';
import { applyRetention, checkRetention, type Retention, retentionOf, trustDate } from './retention.js';
import { ScheduleTables } from './schedule-tables.js';
import { cannotOpen } from './store-errors.js';
import { type JournalOptions, StoreJournal } from './store-journal.js';
import { definitionOf, discardStatements, runRefusal, StoredRun } from './stored-run.js';
import { type OpenDisk, WriteSession } from './write-session.js';
import { hasWriter } from './writer-lock.js';

/** How to open a store. */
export interface StoreOptions extends Retention {
  /** Only to look. This works beside a writer, and needs the file to exist. */
  readonly readOnly?: boolean;
  /** Whether a file that is not there is made. By default it is, unless the store is read-only. */
  readonly create?: boolean;
  /** @internal By default a thread commits. */
  readonly disk?: OpenDisk;
}

/**
 * One SQLite file with a library of missions, the journal of unfinished runs, and history. `openStore` makes it. Missions
 * are journaled by another thread. The methods that return no promise wait for the disk.
 */
export class Store {
  /** The path that it was opened with. */
  readonly file: string;
  readonly library: Library;
  readonly history: History;
  /** For `new Scheduler({ storage })`. A mission that leaves the library leaves these too. */
  readonly schedules: ScheduleStorage;
  private reader: HistoryReader | undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly database: Database,
    private session?: WriteSession,
  ) {
    const { file } = database;
    const schedules = new ScheduleTables(database, session?.writer, () => !session && !hasWriter(file));
    this.file = file;
    this.schedules = schedules;
    this.library = new Library(database, session?.writer, (name, from) => schedules.assertUnneeded(name, from));
    this.library.on('delete', (mission) => schedules.forgetMission(mission));
    this.history = new History(
      () => this.caughtUp(),
      (id) => session?.recorders.has(id) ?? hasWriter(file),
    );
  }

  /** @internal The history, for a process whose missions must not wait for it. */
  get historyReader(): HistoryReader {
    this.reader ??= new HistoryReader(this.needSession());
    return this.reader;
  }

  /** @internal Whether it was opened after a crash, and without the log that had its latest entries. */
  get hadLostLog(): boolean {
    return this.session?.hadLostLog ?? false;
  }

  /**
   * For `createExecutor({ journal })`: every mission of that executor is then journaled, and goes into the history. The
   * executor takes over the unfinished runs and the blocks of the last one of its name.
   */
  journal(options: JournalOptions = {}): Journal {
    return new StoreJournal(this.needSession(), options);
  }

  /** @internal The definition that an unfinished run began with. */
  definitionOf(id: string): TreeDefinition {
    return definitionOf(this.database, this.row(id));
  }

  /** @internal Whether an unfinished run is known to have been in virtual time. */
  ranInVirtualTime(id: string): boolean {
    return Boolean(this.row(id).virtual);
  }

  /**
   * Goes on with an unfinished run, on an executor that has this store's journal. Gives its mission, or undefined if it
   * was a queued command, which is put into the queue again. Throws an InputError, and nothing moves, if it cannot go on.
   */
  async resume(id: string, executor: Executor): Promise<Mission | undefined> {
    this.handOver(id, executor);
    return executor.commands.resume(id);
  }

  /** Stops what an interrupted run has left going elsewhere, such as ROS goals, and does not resume it. */
  async cancelLeftovers(id: string, executor: Executor): Promise<void> {
    this.handOver(id, executor);
    await executor.commands.stopLeftovers(id);
  }

  /** @internal Has an executor list an unfinished run, whichever executor began it. */
  handOver(id: string, { journal, commands }: Executor): void {
    if (commands.find(id)) return;
    const row = this.row(id);
    if (!journal) throw new Error("This needs an executor with the store's journal, or the run would stay unfinished.");
    const run = new StoredRun(this.needSession(), row, journal.real ?? false);
    if (run.isUnderWay) throw runRefusal(this.database, id, 'not-interrupted', 'is under way.');
    commands.takeOver(run);
  }

  /** Ends an unfinished run that is not running as CANCELED. No cleanup runs, and nothing that it began is canceled. */
  discard(id: string): void {
    const { database, writer, recorders, waiting, listed } = this.needSession();
    const row = this.row(id);
    if (recorders.has(id) || waiting.has(id))
      throw runRefusal(database, id, 'not-interrupted', 'is under way. Cancel it.');
    const statements = discardStatements(database, row, { status: 'CANCELED', reason: 'discarded' }, Date.now());
    writer.writeNow({ statements, owed: true });
    listed.get(id)?.();
    listed.delete(id);
  }

  /** @internal Blocks until all that its journals were given has been tried. */
  flush(): void {
    this.caughtUp();
  }

  /** @internal What is blocked, on all executors. */
  blocks(): (Block & { readonly executor: string })[] {
    return readBlocks(this.caughtUp()).flatMap(({ executor, blocks }) =>
      blocks.map((block) => ({ ...block, executor })),
    );
  }

  /** @internal For an executor that is not open. */
  unblock(executor: string, resource: string): void {
    const statements = readBlocks(this.caughtUp())
      .filter((row) => row.executor === executor)
      .map((row) => keepBlocks({ ...row, blocks: row.blocks.filter((block) => block.resource !== resource) }));
    this.needSession().writer.writeNow({ statements, owed: true });
  }

  /** @internal The connection, once all that was posted is stored. For long work while no mission runs. */
  forDirectWrites(): Database {
    return this.needSession().caughtUp();
  }

  /** @internal Drops all that is past the limits by today's date, and gives the room back to the disk. Gives the limits. */
  prune(): Required<Retention> {
    const database = this.needSession().caughtUp();
    const now = Date.now();
    trustDate(database);
    while (database.transaction(() => applyRetention(database, { now, date: now })));
    database.exec('VACUUM');
    return retentionOf(database);
  }

  /** Close the executors first. Afterwards the one file holds everything. */
  close(): void {
    const { session } = this;
    this.session = undefined;
    session?.close();
    this.database.close();
  }

  private caughtUp(): Database {
    return this.session?.caughtUp() ?? this.database;
  }

  private needSession(): WriteSession {
    if (!this.session) throw new Error('This needs a store that is open for writing.');
    return this.session;
  }

  private row(id: string): JournalRow {
    const row = journalRow(this.caughtUp(), id);
    if (!row) throw runRefusal(this.database, id, 'not-unfinished', 'has ended, or was never there.');
    return row;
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

function openForWriting(file: string, { disk, ...limits }: Retention & Pick<StoreOptions, 'disk'>): Store {
  if (existsSync(file)) inspect(file, { thorough: true }).database.close();
  const session = new WriteSession(file, limits, disk);
  return new Store(session.database, session);
}

/**
 * Opens a store, and makes the file if there is none. Throws an InputError if another process is writing to it, or if it
 * is damaged or from a newer version; the file is then left as it was.
 */
export function openStore(file: string, { readOnly, create = !readOnly, ...rest }: StoreOptions = {}): Store {
  checkRetention(rest);
  if (!create && !existsSync(file))
    throw InputError.at({ file }, 'file-not-found', 'There is no such store. Check the path.');
  try {
    if (statSync(file || '.', { throwIfNoEntry: false })?.isFile() === false)
      throw InputError.at({ file }, 'not-a-file', 'It is a folder or a device. Name a file, such as robot.db.');
    return readOnly ? openForReading(file) : openForWriting(file, rest);
  } catch (error) {
    throw cannotOpen(error, file);
  }
}
