import type { Clock } from '../../tree/clock.js';
import type { SceneObstacle } from '../collision/checker.js';
import type { JointPositions, Robot } from '../model/robot.js';
import type { Trajectory } from '../motion/trajectory.js';

/**
 * The joints and the gripper of a robot, as the arm nodes see them. It does as it is told: planning, limits and
 * collisions are the caller's concern.
 *
 * Every call that moves something follows the same rules:
 * - It settles only when the joints have stopped, also after an abort.
 * - After an abort it rejects with the signal's reason, unless it had got to its end anyway.
 * - With a signal that has aborted already, it starts nothing.
 *
 * Readings never block and never throw.
 */
export interface Arm {
  /** Called by the plugin before any other method. It must not fail because the robot is not there yet. */
  connect(context: ArmContext): void | Promise<void>;
  /** Called once every mission has ended. */
  disconnect?(): void | Promise<void>;
  /** What snapshots are to keep of an arm whose state would die with the process, as a simulated one's does. */
  save?(): unknown;
  /** Called with what `save` gave, before a mission goes on from that snapshot. */
  restore?(saved: unknown): void;

  /** Undefined while it is not known. */
  robot(): Robot | undefined;
  /** Where the joints are now. One with no recent reading is left out. */
  positions(): JointPositions;
  /** Waits a limited time for the robot and for a reading of these joints, and else says what is missing. */
  ready?(joints: readonly string[], signal: AbortSignal): Promise<void>;

  /**
   * Follows a trajectory that begins where the joints are. An abort slows them to a stop along its path.
   * A later call for the same joints takes over without braking, and this one rejects with the code `replaced`.
   */
  execute(trajectory: Trajectory, call: ArmCall): Promise<void>;
  /**
   * Moves the fingers until they are there or something stops them. An abort stops them where they are. An arm without
   * a gripper needs none.
   */
  grip?(request: GripRequest, call: ArmCall): Promise<GripResult>;
}

/** What an arm is given when it is connected. */
export interface ArmContext {
  /** The executor's clock. */
  readonly clock: Clock;
  /** What is around the robot now, each in the frame of a link. Simulated fingers stop at these. */
  obstacles?(): readonly SceneObstacle[];
}

/** What comes with each call that moves an arm. */
export interface ArmCall {
  /** Aborts when the action is halted, paused or canceled, or something has come into its way. */
  readonly signal: AbortSignal;
  /** A UUID that is in the journal, to name the goal on a server. An action's later calls have none. */
  readonly id?: string;
}

/** A goal for a gripper. */
export interface GripRequest {
  /** The joint that drives the fingers, and the value that it is to have. */
  readonly joint: string;
  readonly position: number;
  /** In newtons. Without it, the gripper's own limit. */
  readonly maxEffort?: number;
}

/** Where a gripper has stopped. */
export interface GripResult {
  /** The value of the joint that drives the fingers. */
  readonly position: number;
  /** Whether something stopped the fingers on their way. */
  readonly stalled: boolean;
}
