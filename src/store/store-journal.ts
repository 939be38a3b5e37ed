import type { Handover, Journal, QueuedCommand } from '../mission/journal.js';
import type { Mission } from '../mission/mission.js';
import type { MissionResult } from '../mission/result.js';
import type { TaskResult } from '../mission/task.js';
import type { TreeDefinition } from '../tree/definition.js';
import { keepBlocks, readBlocks } from './block-rows.js';
import { keepDeclaration, readDeclarations } from './declarations.js';
import { type Document, DROP_DOCUMENT_OF_RUN, documentOf, keepDocument } from './documents.js';
import { endRun, type JournalRow, journalRow, journalRows, keepCommand, logOf } from './journal-rows.js';
import { firstNodes } from './run-nodes.js';
import { RunRecorder } from './run-recorder.js';
import type { PoseOf } from './samples.js';
import { discardStatements, StoredRun } from './stored-run.js';
import type { WriteSession } from './write-session.js';
import { type Statement, statement } from './writing/write.js';
import { WriteError } from './writing/writer.js';

/** How the runs of one executor are marked. */
export interface JournalOptions {
  /** The executor's name in the history. `default` by default. */
  readonly executor?: string;
  /** Whether it drives real robots. A run is resumed only as what it was, real or simulated. */
  readonly real?: boolean;
  /** @internal Whether its time is virtual. */
  readonly virtual?: boolean;
  /** @internal For the map of a replay. */
  readonly poseOf?: PoseOf;
}

const documents = new WeakMap<TreeDefinition, Document>();

function documentFor(definition: TreeDefinition): Document {
  const document = documents.get(definition) ?? documentOf(definition);
  documents.set(definition, document);
  return document;
}

/** @internal The store as one executor's journal. */
export class StoreJournal implements Journal {
  readonly real: boolean;
  readonly handover: Handover;
  private readonly executor: string;

  constructor(
    private readonly session: WriteSession,
    private readonly options: JournalOptions,
  ) {
    const { executor = 'default', real = false } = options;
    [this.executor, this.real] = [executor, real];
    const keyOf = (name: string): string => JSON.stringify([executor, real, name]);
    this.handover = {
      unfinished: () =>
        journalRows(session.caughtUp(), executor)
          .map((row) => new StoredRun(session, row, real))
          .filter((run) => !run.isUnderWay),
      blocks: () =>
        readBlocks(session.caughtUp()).find((row) => row.executor === executor && row.real === real)?.blocks ?? [],
      saveBlocks: (blocks) => session.writer.post({ statements: [keepBlocks({ executor, real, blocks })], owed: true }),
      value: (name) => readDeclarations(session.caughtUp(), 'lasting').get(keyOf(name)),
      saveValue: (name, value) =>
        session.writer.post({ statements: [keepDeclaration('lasting', keyOf(name), value)], owed: true }),
      settled: () => session.writer.settled(),
    };
  }

  record(mission: Mission): Promise<void> {
    const recorder = this.session.recorders.get(mission.id) ?? this.begin(mission);
    if (recorder.mission !== mission) throw new Error(`The run ${mission.id} is under way on another executor.`);
    return recorder.record().catch(namingConflict(mission.id));
  }

  flush(): void {
    const failure = this.session.writer.drain();
    if (failure) throw failure;
  }

  async finish(mission: Mission, result: MissionResult): Promise<void> {
    const { recorders } = this.session;
    const recorder = recorders.get(mission.id);
    if (recorder?.mission !== mission) return;
    // Until its end is stored the journal is behind, and nobody may resume it from there.
    if (await recorder.finish(result)) recorders.delete(mission.id);
  }

  async enqueue({ missionPlan, ...command }: QueuedCommand, date: number): Promise<void> {
    const { writer, waiting } = this.session;
    const { id, name } = command;
    if (waiting.has(id)) throw new Error(`The command ${id} waits on another executor.`);
    const seq = this.session.nextSeq();
    const statements = [...this.newRun(seq, id, name, missionPlan, date), keepCommand(seq, command)];
    waiting.set(id, seq);
    try {
      await writer.post({ statements, date }).catch(namingConflict(id));
    } catch (error) {
      if (waiting.get(id) === seq) waiting.delete(id);
      throw error;
    }
  }

  dequeue(id: string, result: TaskResult, date: number): Promise<void> {
    const { database, writer, waiting, listed } = this.session;
    const seq = waiting.get(id);
    const row = seq === undefined ? journalRow(database, id) : undefined;
    waiting.delete(id);
    listed.delete(id);
    const statements = row ? discardStatements(database, row, result, date) : seq ? endRun(seq, result, date) : [];
    return writer.post({ statements, owed: true });
  }

  private begin(mission: Mission): RunRecorder {
    const { database, writer, recorders, waiting, listed } = this.session;
    const { id, name, runtime } = mission;
    const { whole } = runtime.settings.compiler;
    const date = runtime.clock.date();
    const row = !waiting.has(id) && (mission.restored || listed.has(id)) ? journalRow(database, id) : undefined;
    const queued = waiting.get(id) ?? (row?.log ? undefined : row?.seq);
    const resumed: JournalRow | undefined = mission.restored && row?.log ? row : undefined;
    const seq = resumed?.seq ?? queued ?? this.session.nextSeq();
    const opening: Statement[] = [];
    if (resumed) opening.push(statement('DELETE FROM snapshot_parts WHERE run = ?', seq));
    else {
      opening.push(...(queued ? startOf(seq, whole, date) : this.newRun(seq, id, name, whole, date)));
      const nodes = firstNodes(runtime.root);
      opening.push(keepDocument(nodes), statement('UPDATE runs SET nodes = ? WHERE seq = ?', nodes.hash, seq));
    }
    const recorder = new RunRecorder(mission, {
      writer,
      seq,
      opening,
      earlierLog: logOf(database, resumed),
      poseOf: this.options.poseOf,
    });
    recorders.set(id, recorder);
    waiting.delete(id);
    if (row) listed.delete(id);
    return recorder;
  }

  private newRun(seq: number, id: string, name: string, definition: TreeDefinition, date: number): Statement[] {
    const document = documentFor(definition);
    const sql = `INSERT INTO runs (seq, id, name, executor, status, started_at, definition) VALUES (?, ?, ?, ?, 'QUEUED', ?, ?)`;
    const marks = [Number(this.real), Number(this.options.virtual ?? false)];
    return [
      statement(sql, seq, id, name, this.executor, date, document.hash),
      statement('INSERT INTO journal (run, real, virtual) VALUES (?, ?, ?)', seq, ...marks),
      keepDocument(document),
    ];
  }
}

/** A command's mission has begun. Its definition now has all the trees that it calls. */
function startOf(seq: number, definition: TreeDefinition, date: number): Statement[] {
  const document = documentFor(definition);
  return [
    keepDocument(document),
    statement(DROP_DOCUMENT_OF_RUN, seq, document.hash),
    statement('UPDATE runs SET started_at = ?, definition = ? WHERE seq = ?', date, document.hash, seq),
  ];
}

function namingConflict(id: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof WriteError && error.isConflict
      ? new Error(`The store has a run with the id ${id} already.`)
      : error;
  };
}
