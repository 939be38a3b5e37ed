import type { NodeInfo } from '../tree/context.js';
import type { Failure } from '../tree/failure.js';
import type { ActionStep } from '../tree/runtime/observer.js';
import type { NodeStatus } from '../tree/status.js';

export interface NodeEvent {
  readonly node: NodeInfo;
  /** Milliseconds since the mission began, on its clock. */
  readonly elapsedMs: number;
}

/** A node has changed its status. */
export interface TransitionEvent extends NodeEvent {
  readonly status: NodeStatus;
  /** Why, if the status is FAILURE. */
  readonly failure?: Failure;
}

/** The body of an async action has begun, ended, been told to stop, or stopped. */
export type ActionEvent = NodeEvent & ActionStep;

/** A node has said how far it has come. */
export interface ProgressEvent extends NodeEvent {
  readonly values: Readonly<Record<string, unknown>>;
}
