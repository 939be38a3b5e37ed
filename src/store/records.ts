import type { MissionStatus } from '../mission/result.js';
import type { SourcePosition } from '../text/diagnostic.js';
import type { NodeKind } from '../tree/definition.js';
import type { Failure } from '../tree/failure.js';

/** Where a run stands. It is INTERRUPTED when its process has ended before it did; it can then be resumed. */
export type RunStatus = MissionStatus | 'QUEUED' | 'INTERRUPTED';

/** One run of a mission, as history lists it. */
export interface Run {
  readonly id: string;
  readonly name: string;
  readonly executor: string;
  readonly status: RunStatus;
  readonly reason?: string;
  /** Milliseconds since the Unix epoch, by the mission's clock. */
  readonly startedAt: number;
  readonly endedAt?: number;
  /** How long it has run, without the time in which it was interrupted. */
  readonly elapsedMs: number;
}

/** A run with its result, if it has ended. */
export interface RunOutcome extends Run {
  readonly failure?: Failure;
  /** The main tree's keys at the end. */
  readonly blackboard?: Record<string, unknown>;
}

/** A run with all that is known of it. */
export interface RunDetail extends RunOutcome {
  /** Parents come before their children. Trees that were attached on the way are included. */
  readonly nodes: readonly RunNode[];
  /** In the order they began. */
  readonly executions: readonly NodeExecution[];
}

/** A node of a recorded run. */
export interface RunNode {
  /** Its number within the run, which its executions have too. */
  readonly uid: number;
  /** The `uid` of the node above. The root has none. */
  readonly parent?: number;
  readonly type: string;
  readonly kind: NodeKind;
  readonly name: string;
  readonly path: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly position: SourcePosition;
}

/** One time that a node ran. */
export interface NodeExecution {
  readonly uid: number;
  readonly path: string;
  readonly type: string;
  readonly leaf: boolean;
  /** Milliseconds since the mission began. */
  readonly startMs: number;
  readonly endMs: number;
  readonly durationMs: number;
  /** All starts and ends of a run are numbered in the order they happened, which tells apart those of one instant. */
  readonly startStep: number;
  readonly endStep: number;
  /** RUNNING only in an unfinished run. Its end is then the journal's last entry. */
  readonly status: 'SUCCESS' | 'FAILURE' | 'SKIPPED' | 'HALTED' | 'RUNNING';
  readonly inputs?: Readonly<Record<string, unknown>>;
  readonly outputs?: Readonly<Record<string, unknown>>;
  readonly reason?: string;
}

/** How one leaf of one mission has fared over many runs. */
export interface NodeStatistics {
  readonly mission: string;
  readonly path: string;
  readonly type: string;
  readonly executions: number;
  readonly failures: number;
  readonly totalMs: number;
  readonly longestMs: number;
}

/** @internal A key of the main blackboard, or a robot's pose, from one step of a run on. */
export interface RunSample {
  readonly step: number;
  readonly elapsedMs: number;
  readonly of: 'key' | 'robot';
  readonly name: string;
  /** Absent for a key that was unset. A pose is `{ x, y, yaw }`. */
  readonly value?: unknown;
}
