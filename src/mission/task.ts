import type { Diagnostic } from '../text/diagnostic.js';
import type { Clock } from '../tree/clock.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { MissionResult } from './result.js';

/** What a task client asks for: a mission, or the ID of a tree that the executor knows. */
export interface TaskCommand {
  /** The id of its mission, a new UUID. By default one is made. */
  readonly id?: string;
  /** The mission's XML. Within one process it may be a definition. */
  readonly missionPlan?: string | TreeDefinition;
  /** The ID of the tree to run: one of the plan's; or without a plan a library mission, or a tree of the executor's. */
  readonly tree?: string;
  /** The first values of the main tree's keys. */
  readonly blackboard?: Readonly<Record<string, unknown>>;
  /** What history and viewers call it. By default the ID of its tree. */
  readonly name?: string;
  /** Of the commands that wait, the highest goes first. 0 by default. */
  readonly priority?: number;
  /** Pauses the running commands, runs alone, and lets them go on afterwards. */
  readonly urgent?: boolean;
}

/** How a command ended. One that was refused is FAILED, with the mistakes in `diagnostics` if it had any. */
export interface TaskResult extends MissionResult {
  readonly diagnostics?: readonly Diagnostic[];
}

/** What a running command is doing. */
export interface TaskFeedback {
  /** Since its mission began, on the executor's clock. */
  readonly elapsedMs: number;
  /** The running leaves, each with the progress that it reported last. */
  readonly running: readonly {
    readonly path: string;
    readonly type: string;
    readonly progress?: Readonly<Record<string, unknown>>;
  }[];
}

/** A command that was taken. */
export interface Task {
  /** Also the id of its mission. */
  readonly id: string;
  /** Resolves when the command is stored, with false if it was refused. Only an executor's own tasks have it. */
  readonly accepted?: Promise<boolean>;
  /** Never rejects. */
  readonly result: Promise<TaskResult>;
  /** Harmless when it has ended. */
  cancel(): void;
}

/** How a `TaskClient` reaches an executor. An executor is its own transport. */
export interface TaskTransport {
  /** The clock of the client's time limits. */
  readonly clock: Clock;
  /** Whether the executor could be reached in that time. By default there is no limit. */
  waitForServer(timeoutMs?: number): Promise<boolean>;
  /** Never throws: a command that is refused or lost has a FAILED result. */
  submit(command: TaskCommand, onFeedback?: (feedback: TaskFeedback) => void): Task;
}
