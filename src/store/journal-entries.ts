import type { QueuedCommand } from '../mission/journal.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import type { StoredValue } from '../tree/snapshot/stored-value.js';
import type { Database } from './database.js';
import type { SavedExecutionLog } from './execution-log.js';

/** What the journal holds for a run that has begun. */
export interface RunEntry {
  readonly real: boolean;
  readonly virtual?: boolean;
  readonly snapshot: MissionSnapshot;
  readonly log: SavedExecutionLog;
}

/** What it holds for a command that waits in an executor's queue. */
export interface QueuedEntry {
  readonly real: boolean;
  readonly queued: Omit<QueuedCommand, 'id' | 'missionPlan' | 'blackboard'> & { readonly blackboard: StoredValue };
}

export type JournalEntry = RunEntry | QueuedEntry;

/** An unfinished run: its number, the hash of its definition, and its entry. */
export interface Journaled {
  readonly seq: number;
  readonly definition: string;
  readonly entry: JournalEntry;
}

export function readEntry(database: Database, id: string): Journaled | undefined {
  const sql = 'SELECT seq, definition, entry FROM runs JOIN journal ON run = seq WHERE id = ?';
  const row = database.first<{ seq: number; definition: string; entry: string }>(sql, id);
  return row && { ...row, entry: database.parse(row.entry) };
}

export function writeEntry(database: Database, seq: number, entry: JournalEntry): void {
  database.run('REPLACE INTO journal VALUES (?, ?)', seq, JSON.stringify(entry));
}
