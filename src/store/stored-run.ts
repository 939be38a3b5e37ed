import type { CommandSettings, RunNotes, UnfinishedRun } from '../mission/journal.js';
import type { TaskResult } from '../mission/task.js';
import { InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import type { Database } from './database.js';
import { readDocument } from './documents.js';
import { keepExecutions, openExecutions } from './executions.js';
import { commandOf, endRun, type JournalRow, journalRow, logOf, notesOf, snapshotOf } from './journal-rows.js';
import { readNodes } from './run-nodes.js';
import { damaged } from './store-errors.js';
import type { WriteSession } from './write-session.js';
import { type Statement, statement } from './writing/write.js';

export function runRefusal({ file }: Database, id: string, code: string, predicate: string): InputError {
  return InputError.at({ file }, code, `The run ${id} ${predicate}`);
}

export function definitionOf(database: Database, { id, definition }: JournalRow): TreeDefinition {
  const found = readDocument<TreeDefinition>(database, definition);
  if (!found) throw damaged(database.file, `the definition of the run ${id} is missing`);
  return found;
}

/** Ends a run that no mission will end. The nodes that were RUNNING go into the history as HALTED. */
export function discardStatements(
  database: Database,
  row: JournalRow,
  result: Pick<TaskResult, 'status' | 'reason'>,
  date: number,
): Statement[] {
  const ending = endRun(row.seq, result, date);
  try {
    const log = logOf(database, row);
    const open = log ? openExecutions(log, readNodes(database, row.seq), row.elapsedMs) : [];
    const halted = open.map((execution) => ({ ...execution, status: 'HALTED' as const }));
    return [keepExecutions(row.seq, halted), ...ending];
  } catch (error) {
    // Discarding is the way out for a damaged entry too.
    if (error instanceof InputError) return ending;
    throw error;
  }
}

/** An unfinished run, as an executor with real or with simulated robots sees it. */
export class StoredRun implements UnfinishedRun {
  readonly id: string;
  readonly name: string;
  readonly command: CommandSettings | undefined;
  readonly hasBegun: boolean;
  readonly elapsedMs: number;
  readonly isOfTheseRobots: boolean;
  readonly notes: RunNotes;
  private known: TreeDefinition | undefined;

  constructor(
    private readonly session: WriteSession,
    private readonly row: JournalRow,
    real: boolean,
  ) {
    ({ id: this.id, name: this.name, elapsedMs: this.elapsedMs } = row);
    this.command = commandOf(session.database, row);
    this.notes = notesOf(session.database, row);
    this.hasBegun = row.log !== null;
    this.isOfTheseRobots = Boolean(row.real) === real;
  }

  get isUnderWay(): boolean {
    return this.session.recorders.has(this.id) || this.session.waiting.has(this.id);
  }

  definition(): TreeDefinition {
    this.known ??= definitionOf(this.session.database, this.row);
    return this.known;
  }

  snapshot(): MissionSnapshot {
    return snapshotOf(this.session.database, this.row);
  }

  isUnfinished(): boolean {
    return !this.isUnderWay && this.session.listed.has(this.id);
  }

  assertResumable(): void {
    const { database } = this.session;
    const refuse = (code: string, predicate: string) => runRefusal(database, this.id, code, predicate);
    if (this.isUnderWay) throw refuse('not-interrupted', 'is under way.');
    if (!journalRow(database, this.id)) throw refuse('not-unfinished', 'has ended.');
    if (!this.isOfTheseRobots) {
      const advice = this.row.real
        ? 'drove a real robot. Resume it with --ros.'
        : 'was simulated. Resume it without --ros.';
      throw refuse('other-robot', advice);
    }
    if (!this.row.stale) return;
    const cause = `The store was opened without its log, ${database.file}-wal, which had the latest entries.`;
    throw refuse(
      'lost-log',
      `may have come further than the store says. ${cause} See to the robot, and discard the run.`,
    );
  }

  note(notes: RunNotes): Promise<void> {
    const keep = statement('UPDATE journal SET notes = ? WHERE run = ?', JSON.stringify(notes), this.row.seq);
    return this.session.writer.post({ statements: [keep], owed: true });
  }

  onDiscard(listener: () => void): void {
    this.session.listed.set(this.id, listener);
  }
}
