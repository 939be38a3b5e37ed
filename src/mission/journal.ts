import type { TreeDefinition } from '../tree/definition.js';
import type { Block } from '../tree/runtime/blocks.js';
import type { MissionSnapshot } from '../tree/snapshot/snapshot.js';
import type { MissionJournal } from './mission.js';
import type { TaskCommand, TaskResult } from './task.js';

/** All of a checked command but its mission. */
export interface CommandSettings extends Omit<TaskCommand, 'missionPlan'> {
  readonly id: string;
  readonly name: string;
  readonly priority: number;
  readonly urgent: boolean;
  /** Commands that have one of these names in common take turns, however many may run at once. */
  readonly exclusive?: readonly string[];
  /** Whether it goes before the others of its priority. */
  readonly ahead?: boolean;
  /** A delayed command joins the queue at `dueAt`. Whatever the date, it waits no longer than `delayMs`. */
  readonly dueAt?: number;
  readonly delayMs?: number;
}

/** A command that has been checked. */
export interface QueuedCommand extends CommandSettings {
  readonly missionPlan: TreeDefinition;
}

/**
 * Keeps missions so that they can go on after the process has died. The store is one. A method may return a promise,
 * which resolves when its work is durable.
 */
export interface Journal extends MissionJournal {
  /** Stores a command that came at `queuedAt` (ms since the epoch). If that fails, the command is refused. */
  enqueue?(command: QueuedCommand, queuedAt: number): void | Promise<void>;
  /** A command has ended without a mission. */
  dequeue?(id: string, result: TaskResult, endedAt: number): void | Promise<void>;
  /** Whether its missions drive real robots. A run is resumed only as what it was. */
  readonly real?: boolean;
  /** @internal */
  readonly handover?: Handover;
}

/** @internal What one process of an executor leaves to the next. */
export interface Handover {
  /** In the order in which they came. */
  unfinished(): UnfinishedRun[];
  blocks(): readonly Block[];
  saveBlocks(blocks: readonly Block[]): Promise<void>;
  value(name: string): unknown;
  saveValue(name: string, value: unknown): Promise<void>;
  /** Resolves when all that the journal was given so far is durable. */
  settled(): Promise<void>;
}

/** @internal What has become of an interrupted run since its last entry. */
export interface RunNotes {
  readonly cancelReason?: string;
  readonly leftoversStopped?: boolean;
}

/** @internal A run in the journal that no executor is carrying out. Each method may throw an InputError. */
export interface UnfinishedRun {
  readonly id: string;
  readonly name: string;
  /** A mission that a program started has none. */
  readonly command?: CommandSettings;
  readonly hasBegun: boolean;
  readonly elapsedMs: number;
  /** False for a simulated run on real robots, and the other way round. */
  readonly isOfTheseRobots: boolean;
  readonly notes: RunNotes;
  definition(): TreeDefinition;
  snapshot(): MissionSnapshot;
  /** Whether it still waits for someone to take it up. */
  isUnfinished(): boolean;
  assertResumable(): void;
  note(notes: RunNotes): Promise<void>;
  /** Calls back if it is ended in the journal, behind the executor's back. */
  onDiscard(listener: () => void): void;
}
