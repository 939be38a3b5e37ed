import type { LogLevel, NodeInfo } from '../context.js';
import type { Failure } from '../failure.js';
import type { NodeStatus } from '../status.js';
import type { Recorder } from './checkpoints.js';

/** How a mission ends. */
export type Ending =
  | { readonly status: 'SUCCEEDED' | 'CANCELED'; readonly reason?: string }
  | { readonly status: 'FAILED'; readonly failure: Failure };

/** A step in the life of an async action's body. After `abort` comes `stopped`, or `end` if it finished regardless. */
export type ActionStep =
  | { readonly phase: 'begin'; readonly inputs: Readonly<Record<string, unknown>> }
  | { readonly phase: 'abort' | 'stopped' }
  | {
      readonly phase: 'end';
      readonly status: 'SUCCESS' | 'FAILURE';
      readonly outputs: Readonly<Record<string, unknown>>;
      readonly failure?: Failure;
    };

/** Hears what a runtime does. No method may throw, but for the recorder's. */
export interface Observer {
  transition(node: NodeInfo, status: NodeStatus): void;
  action(node: NodeInfo, step: ActionStep): void;
  progress(node: NodeInfo, values: Readonly<Record<string, unknown>>): void;
  log(node: NodeInfo, level: LogLevel, message: string): void;
  /** The node has attached or detached a tree. */
  reshape(node: NodeInfo): void;
  /** A tick is over, or the mission may have been paused or resumed, or have begun to stop. */
  statusChanged(): void;
  unknownOutcome(failure: Failure): void;
  /** The mission's journal, if it has one. */
  readonly recorder?: Recorder;
  /** An output port or `Blackboard.set` has written a key. Without this method, writes cost nothing more. */
  wrote?(key: string, value: unknown): void;
  end(ending: Ending): void;
}
