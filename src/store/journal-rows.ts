// What the journal holds for an unfinished run: a row of `journal`, perhaps one of `commands`, and its snapshot's parts.
import type { CommandSettings, RunNotes } from '../mission/journal.js';
import type { TaskResult } from '../mission/task.js';
import { joinSnapshot } from '../tree/snapshot/join.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import { restoreValue, storeOrMark } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import type { SavedExecutionLog } from './execution-log.js';
import { type Statement, statement } from './writing/write.js';

/** A snapshot from format 1 is whole, under this name, until its mission is resumed. */
const WHOLE = '';

export interface JournalRow {
  readonly seq: number;
  readonly id: string;
  readonly name: string;
  readonly executor: string;
  /** The hash of its definition. */
  readonly definition: string;
  readonly elapsedMs: number;
  readonly real: 0 | 1;
  readonly virtual: 0 | 1;
  /** Whether the store has lost later entries than this. */
  readonly stale: 0 | 1;
  /** As JSON. A run that has not begun has no log. */
  readonly log: string | null;
  readonly notes: string | null;
  readonly command: string | null;
}

const ROWS = `SELECT seq, id, name, executor, definition, elapsed_ms AS elapsedMs, real, virtual, stale, log, notes, command
  FROM journal CROSS JOIN runs ON seq = journal.run LEFT JOIN commands ON commands.run = seq`;

export function journalRow(database: Database, id: string): JournalRow | undefined {
  return database.first(`${ROWS} WHERE seq = (SELECT seq FROM runs WHERE id = ?)`, id);
}

export function journalRows(database: Database, executor: string): JournalRow[] {
  return database.all(`${ROWS} WHERE executor = ? ORDER BY seq`, executor);
}

export function logOf(database: Database, row: JournalRow | undefined): SavedExecutionLog | undefined {
  return row?.log ? database.parse(row.log) : undefined;
}

export function notesOf(database: Database, { notes }: JournalRow): RunNotes {
  return notes ? database.parse(notes) : {};
}

export function commandOf(database: Database, { id, name, command }: JournalRow): CommandSettings | undefined {
  if (!command) return undefined;
  const stored = database.parse<CommandSettings & { blackboard: never }>(command);
  return { ...stored, id, name, blackboard: restoreValue(stored.blackboard) as CommandSettings['blackboard'] };
}

export function snapshotOf(database: Database, { seq }: JournalRow): MissionSnapshot {
  const sql = 'SELECT part, json FROM snapshot_parts WHERE run = ? ORDER BY part';
  const parts = database.all<{ part: string; json: string }>(sql, seq);
  if (parts[0]?.part === WHOLE) return database.parse(parts[0].json);
  return database.decode(() => joinSnapshot(parts.map(({ part, json }) => [part, json])));
}

export function keepCommand(seq: number, { id: _, name: __, blackboard = {}, ...rest }: CommandSettings): Statement {
  const keys = Object.entries(blackboard).map(([key, value]) => [key, storeOrMark(value)]);
  const json = JSON.stringify({ ...rest, blackboard: { $: 'object', value: keys } });
  return statement('INSERT INTO commands VALUES (?, ?)', seq, json);
}

/** Takes a run out of the journal. */
export function endRun(
  seq: number,
  { status, reason }: Pick<TaskResult, 'status' | 'reason'>,
  endedAt: number,
): Statement[] {
  return [
    statement('UPDATE runs SET status = ?, reason = ?, ended_at = ? WHERE seq = ?', status, reason, endedAt, seq),
    ...['journal', 'commands', 'snapshot_parts'].map((table) => statement(`DELETE FROM ${table} WHERE run = ?`, seq)),
  ];
}
