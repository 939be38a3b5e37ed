import type { SourcePosition } from '../../text/diagnostic.js';
import type { TraceEntry } from '../monitor/trace.js';

export const RESUMES: readonly ResumeHint[] = ['again', 'restart', 'next', 'previous', 'give-up'];

/** How to go on: the failed step again, its task from the start, the step after it, the one before it, or not at all. */
export type ResumeHint = 'again' | 'restart' | 'next' | 'previous' | 'give-up';

/** What ends a request for assistance. */
export interface AssistanceAnswer {
  readonly resume: ResumeHint;
  /** The task that it is about: a name or an index in the request's `levels`, where -1, the default, is the innermost. */
  readonly level?: number | string;
  /** Values to write in that task first, such as the outputs of a step that is passed over. */
  readonly set?: Readonly<Record<string, unknown>>;
}

/** A task that the failure ended: a sequence of steps. */
export interface AssistanceLevel {
  readonly name: string;
  /** The names of its steps. */
  readonly steps: readonly string[];
  /** The index of the step that failed. */
  readonly step: number;
}

/** An earlier turn of a strategy at the same step. */
export interface AssistanceAttempt {
  readonly strategy: string;
  /** Absent if the strategy had none. */
  readonly answer?: AssistanceAnswer;
  /** Why it had none, if it failed or ran out of time. */
  readonly problem?: string;
}

/** A failure with its context. It is plain data that survives JSON. */
export interface AssistanceRequest {
  readonly id: string;
  readonly missionId: string;
  /** The reason's code, such as `empty-grasp`. */
  readonly code: string;
  readonly message: string;
  /** What the action added to its reason. */
  readonly details: Readonly<Record<string, unknown>>;
  /** The node that failed. */
  readonly node: { readonly type: string; readonly name: string; readonly path: string };
  readonly position: SourcePosition;
  /** The names of the nodes from the mission's root down to that one. */
  readonly path: readonly string[];
  /** Its inputs: literals as they are written, and the values of keys. */
  readonly inputs: Readonly<Record<string, unknown>>;
  /** The tasks around it, the outermost first. There is at least one. */
  readonly levels: readonly AssistanceLevel[];
  /** What has been tried since this step last succeeded. */
  readonly attempts: readonly AssistanceAttempt[];
  /** The latest entries of the trace. */
  readonly trace: readonly TraceEntry[];
  readonly beliefs: Readonly<Record<string, number>>;
}
