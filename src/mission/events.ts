import type { LogLevel, NodeInfo } from '../tree/context.js';
import type { Failure } from '../tree/failure.js';
import type { Block } from '../tree/runtime/blocks.js';
import type { ActionStep } from '../tree/runtime/observer.js';
import type { NodeStatus } from '../tree/status.js';
import type { Mission } from './mission.js';
import type { MissionResult, MissionStatus } from './result.js';

interface NodeEvent {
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

/** A message from a node, from the reader of a mission, or from a plugin. */
export interface LogEvent {
  readonly level: LogLevel;
  readonly message: string;
  readonly mission?: Mission;
  readonly node?: NodeInfo;
}

/** What a mission emits. */
export interface MissionEvents {
  transition: TransitionEvent;
  action: ActionEvent;
  progress: ProgressEvent;
  log: LogEvent;
  /** A node has attached or detached a tree, so its children have changed. */
  reshape: NodeEvent;
  status: MissionStatus;
  end: MissionResult;
}

/** What an executor emits. */
export interface ExecutorEvents {
  /** A mission was started. Its first tick is yet to come. */
  start: Mission;
  end: { readonly mission: Mission; readonly result: MissionResult };
  /** An action may still be moving something. Hang an emergency stop on this. What it claimed is blocked. */
  unknownOutcome: { readonly mission: Mission; readonly failure: Failure };
  /** A block has begun or ended. These are left. */
  blocks: readonly Block[];
  /** The log of all missions and plugins. While nobody listens, it goes to the console. */
  log: LogEvent;
}
