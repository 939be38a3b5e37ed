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
  /** The keys that it was given. */
  readonly inputs?: Record<string, unknown>;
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
  /** How much of that an action waited before it began, if it did: for a claim, the journal, or another to stop. */
  readonly waitMs?: number;
  /** How long after its end a halted action took to stop, if it took time. */
  readonly stopMs?: number;
  /** All starts and ends of a run are numbered in the order they happened, which tells apart those of one instant. */
  readonly startStep: number;
  readonly endStep: number;
  /** RUNNING only in an unfinished run. Its end is then the journal's last entry. */
  readonly status: 'SUCCESS' | 'FAILURE' | 'SKIPPED' | 'HALTED' | 'RUNNING';
  readonly inputs?: Readonly<Record<string, unknown>>;
  readonly outputs?: Readonly<Record<string, unknown>>;
  /** `code: message`. An action that was HALTED just after it had ended has the code `had-succeeded` or `had-failed`. */
  readonly reason?: string;
}

/** How a leaf has fared over many runs. */
export interface LeafStatistics {
  readonly type: string;
  readonly executions: number;
  /** A condition's "no" counts only if the mission failed by it. */
  readonly failures: number;
  /** How often a condition said no. */
  readonly falseAnswers: number;
  readonly halts: number;
  readonly totalMs: number;
  readonly longestMs: number;
  /** Percentiles of the executions that ended by themselves. 0 if none did. */
  readonly p5Ms: number;
  readonly medianMs: number;
  readonly p95Ms: number;
}

/** How one leaf of one mission has fared. */
export interface NodeStatistics extends LeafStatistics {
  readonly mission: string;
  readonly path: string;
}

/** How the leaves of one name and type have fared together, in whatever mission or subtree. */
export interface StepStatistics extends LeafStatistics {
  /** Their name, or else their type. */
  readonly step: string;
  /** In how many missions it ran. */
  readonly missions: number;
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
