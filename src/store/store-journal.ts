import type { Journal, QueuedCommand } from '../mission/journal.js';
import type { Mission } from '../mission/mission.js';
import type { MissionResult } from '../mission/result.js';
import type { TaskResult } from '../mission/task.js';
import type { TreeDefinition } from '../tree/definition.js';
import { storeFields } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import { type Document, documentOf, dropIfUnused, keepDocument } from './documents.js';
import { readEntry, writeEntry } from './journal-entries.js';
import { applyRetention, type Retention } from './retention.js';
import { firstNodes } from './run-nodes.js';
import { RunRecorder } from './run-recorder.js';

/** How the runs of one executor are marked. */
export interface JournalOptions {
  /** The executor's name in the history. `default` by default. */
  readonly executor?: string;
  /** Whether it drives real robots. A run is resumed only as what it was, real or simulated. */
  readonly real?: boolean;
  /** @internal Whether its time is virtual. */
  readonly virtual?: boolean;
}

/** What the journals of one store share. */
export interface Writer {
  readonly database: Database;
  readonly retention: Required<Retention>;
  /** The missions that this process is running, by id. */
  readonly recorders: Map<string, { readonly mission: Mission; readonly recorder: RunRecorder }>;
  /** The ids of the commands that this process has queued and not begun. */
  readonly waiting: Set<string>;
}

const documents = new WeakMap<TreeDefinition, Document>();

/** The store as one executor's journal. */
export class StoreJournal implements Journal {
  private readonly database: Database;

  constructor(
    private readonly writer: Writer,
    private readonly options: JournalOptions,
  ) {
    this.database = writer.database;
  }

  get real(): boolean {
    return this.options.real ?? false;
  }

  record(mission: Mission): void {
    const known = this.writer.recorders.get(mission.id);
    if (known?.mission === mission) known.recorder.checkpoint();
    else this.begin(mission);
  }

  finish(mission: Mission, result: MissionResult): void {
    const { recorders } = this.writer;
    const known = recorders.get(mission.id);
    if (known?.mission !== mission) return;
    recorders.delete(mission.id);
    known.recorder.finish(result);
  }

  enqueue({ id, missionPlan, blackboard = {}, ...rest }: QueuedCommand, date: number): void {
    const entry = { real: this.real, queued: { ...rest, blackboard: storeFields(blackboard) } };
    this.database.transaction(() => {
      writeEntry(this.database, this.runFor(id, rest.name, missionPlan, date), entry);
      this.makeRoom(date);
    });
    this.writer.waiting.add(id);
  }

  dequeue(id: string, { status, reason }: TaskResult, date: number): void {
    const { database, waiting } = this.writer;
    waiting.delete(id);
    database.transaction(() => {
      database.run("DELETE FROM journal WHERE run = (SELECT seq FROM runs WHERE id = ? AND status = 'QUEUED')", id);
      database.run(
        "UPDATE runs SET status = ?, reason = ?, ended_at = ? WHERE id = ? AND status = 'QUEUED'",
        status,
        reason,
        date,
        id,
      );
    });
  }

  private begin(mission: Mission): void {
    const { database, recorders, waiting } = this.writer;
    const { id, name, runtime } = mission;
    waiting.delete(id);
    if (recorders.has(id)) throw new Error(`The run ${id} is under way on another executor.`);
    const stored = mission.restored ? readEntry(database, id) : undefined;
    const earlierLog = stored && 'log' in stored.entry ? stored.entry.log : undefined;
    const recorder = database.transaction(() => {
      const seq = stored?.seq ?? this.runFor(id, name, runtime.settings.compiler.whole, runtime.clock.date());
      if (!earlierLog)
        database.run('UPDATE runs SET nodes = ? WHERE seq = ?', keepDocument(database, firstNodes(runtime.root)), seq);
      const makeRoom = () => this.makeRoom(runtime.clock.date(), seq);
      const made = new RunRecorder(mission, {
        database,
        seq,
        real: this.real,
        virtual: this.options.virtual,
        earlierLog,
        makeRoom,
      });
      made.checkpoint();
      return made;
    });
    recorder.listen();
    recorders.set(id, { mission, recorder });
  }

  /** A clock that runs ahead, as a virtual one does, must not age the history. */
  private makeRoom(date: number, spared?: number): void {
    applyRetention(this.database, this.writer.retention, Math.min(date, Date.now()), spared);
  }

  /** The number of the run, which is made unless it is queued already. */
  private runFor(id: string, name: string, definition: TreeDefinition, date: number): number {
    const { database } = this;
    const document = documents.get(definition) ?? documentOf(definition);
    documents.set(definition, document);
    const known = database.first<{ status: string; definition: string }>(
      'SELECT status, definition FROM runs WHERE id = ?',
      id,
    );
    if (known && known.status !== 'QUEUED') throw new Error(`The store has a run with the id ${id} already.`);
    database.run(
      `INSERT INTO runs (id, name, executor, status, started_at, definition) VALUES (?, ?, ?, 'QUEUED', ?, ?)
      ON CONFLICT (id) DO UPDATE SET started_at = excluded.started_at, definition = excluded.definition`,
      ...[id, name, this.options.executor ?? 'default', date, keepDocument(database, document)],
    );
    if (known) dropIfUnused(database, known.definition);
    return database.value<number>('SELECT seq FROM runs WHERE id = ?', id) as number;
  }
}
