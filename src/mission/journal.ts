import type { TreeDefinition } from '../tree/definition.js';
import type { Mission } from './mission.js';
import type { MissionResult } from './result.js';
import type { TaskCommand, TaskResult } from './task.js';

/** A command that has been checked. */
export interface QueuedCommand extends TaskCommand {
  readonly id: string;
  readonly name: string;
  readonly missionPlan: TreeDefinition;
  readonly priority: number;
  readonly urgent: boolean;
}

/** Keeps missions so that they can go on after the process has died. The store is one. */
export interface Journal {
  /**
   * Stores `mission.snapshot()`, as it is within this call, durably: before it returns, or before the promise that it
   * returns resolves. Only the action that is about to begin waits for that promise. It is called when a mission starts,
   * is paused, resumed or told to stop; when an action that is not `pure` is about to begin or has ended; when a key's
   * first value of some type cannot be stored; and, at most every 2 minutes, while a long timer runs.
   * If it throws or rejects, the mission is FAILED, and only its cleanups still run.
   */
  record(mission: Mission): void | Promise<void>;
  /**
   * Blocks until all that `record` was given is durable, or throws. It is called for a synchronous or polled action
   * that cannot wait for a promise without changing what its tree means. Without it, such an action does not wait.
   */
  flush?(): void;
  /** A mission has ended or been suspended. It is called before anyone else hears of that, and must not throw. */
  finish?(mission: Mission, result: MissionResult): void;
  /** Stores a command that has to wait for its turn, since `queuedAt` (ms since the epoch). If it throws, the command is refused. */
  enqueue?(command: QueuedCommand, queuedAt: number): void;
  /** A command has ended without a mission. It may be one that was never enqueued. */
  dequeue?(id: string, result: TaskResult, endedAt: number): void;
  /** Whether its missions drive real robots. A run is resumed only as what it was. */
  readonly real?: boolean;
}
