import type { Failure } from '../tree/failure.js';

/** Where a mission stands. It is STOPPING from a cancel or a fault until its actions and cleanups have ended. */
export type MissionStatus = 'RUNNING' | 'PAUSED' | 'STOPPING' | MissionResult['status'];

/** How a mission ended. */
export interface MissionResult {
  readonly status: 'SUCCEEDED' | 'FAILED' | 'CANCELED';
  /** One line for people: the place and cause of a failure, the reason for a cancel, or `skipped`; then a failed cleanup. */
  readonly reason?: string;
  /** The same for programs, when a node failed. */
  readonly failure?: Failure;
  /** The cleanups that failed after a halt or after another failure, and so changed no status: the last 20, if any. */
  readonly cleanupFailures?: readonly Failure[];
  /** On the mission's clock, pauses included. */
  readonly elapsedMs: number;
  /** The keys of the main tree at the end. */
  readonly blackboard: Record<string, unknown>;
}
