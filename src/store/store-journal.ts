import type { Journal, QueuedCommand } from '../mission/journal.js';
import type { Mission } from '../mission/mission.js';
import type { TaskResult } from '../mission/task.js';
import type { TreeDefinition } from '../tree/definition.js';
import { type StoredValue, storeFields } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import { type Document, documentOf, dropIfUnused, keepDocument } from './documents.js';
import { applyRetention, type Retention } from './retention.js';
import { type RunEntry, RunRecorder } from './run-recorder.js';

/** What the journal holds for a command that waits in an executor's queue. */
export interface QueuedEntry {
  readonly real: boolean;
  readonly queued: Omit<QueuedCommand, 'id' | 'missionPlan' | 'blackboard'> & { readonly blackboard: StoredValue };
}

export type JournalEntry = RunEntry | QueuedEntry;

/** How the runs of one executor are marked. */
export interface JournalOptions {
  /** The executor's name in the history. `default` by default. */
  readonly executor?: string;
  /** Whether it drives real robots. A run is resumed only as what it was, real or simulated. */
  readonly real?: boolean;
}

export function readEntry(
  database: Database,
  id: string,
): { seq: number; definition: string; nodes: string; entry: JournalEntry } | undefined {
  type Row = { seq: number; definition: string; nodes: string; entry: string };
  const row = database.first<Row>(
    'SELECT seq, definition, nodes, entry FROM runs JOIN journal ON run = seq WHERE id = ?',
    id,
  );
  return row && { ...row, entry: JSON.parse(row.entry) };
}

const documents = new WeakMap<TreeDefinition, Document>();

/** The store as one executor's journal. */
export class StoreJournal implements Journal {
  private readonly recorders = new WeakMap<Mission, RunRecorder>();

  constructor(
    private readonly database: Database,
    private readonly retention: Retention,
    private readonly options: JournalOptions,
  ) {}

  get real(): boolean {
    return this.options.real ?? false;
  }

  record(mission: Mission): void {
    const known = this.recorders.get(mission);
    if (known) known.checkpoint();
    else this.begin(mission);
  }

  enqueue({ id, missionPlan, blackboard = {}, ...rest }: QueuedCommand, date: number): void {
    const entry: QueuedEntry = { real: this.real, queued: { ...rest, blackboard: storeFields(blackboard) } };
    this.database.transaction(() => {
      const seq = this.runFor(id, rest.name, missionPlan, date);
      this.database.run('REPLACE INTO journal VALUES (?, ?)', seq, JSON.stringify(entry));
    });
  }

  dequeue(id: string, { status, reason }: TaskResult, date: number): void {
    const { database } = this;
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
    const { database } = this;
    const { clock, settings } = mission.runtime;
    const stored = mission.restored ? readEntry(database, mission.id) : undefined;
    const earlier =
      stored && 'log' in stored.entry ? { log: stored.entry.log, nodes: this.document(stored.nodes) } : undefined;
    const recorder = database.transaction(() => {
      const seq = stored?.seq ?? this.runFor(mission.id, mission.name, settings.compiler.whole, clock.date());
      const makeRoom = () => applyRetention(database, this.retention);
      const made = new RunRecorder(mission, { database, seq, real: this.real, earlier, makeRoom });
      made.checkpoint();
      return made;
    });
    recorder.listen();
    this.recorders.set(mission, recorder);
  }

  private document(hash: string): Document {
    return { hash, json: this.database.value<string>('SELECT json FROM documents WHERE hash = ?', hash) ?? '[]' };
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
