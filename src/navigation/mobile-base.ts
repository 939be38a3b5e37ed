import type { OccupancyMap } from '../geometry/occupancy-map.js';
import type { Point } from '../geometry/planar.js';
import type { Pose } from '../geometry/pose.js';
import type { Clock } from '../tree/clock.js';
import type { Path } from './path.js';

/**
 * A robot's wheels, planner and battery, as the navigation nodes see them. Each call is one of Nav2's actions or
 * services, and each reading is the latest message of a topic.
 *
 * Every call that returns a promise follows the same rules:
 * - It settles only when the robot has stopped doing what was asked, also after an abort.
 * - After an abort it rejects with the signal's reason, unless it had got to its end anyway.
 * - With a signal that has aborted already, it starts nothing.
 * - A failure with a result code is a `NavigationError`. Any other rejection counts as the action's UNKNOWN.
 *
 * Lengths are in metres, angles in radians and speeds in metres a second. Readings never block and never throw.
 */
export interface MobileBase {
  /** Called by the plugin before any other method. */
  connect(context: BaseContext): void | Promise<void>;
  /** Called once every mission has ended. */
  disconnect?(): void | Promise<void>;
  /** What snapshots are to keep of a base whose state would die with the process, as a simulated one's does. */
  save?(): unknown;
  /** Called with what `save` gave, before a mission goes on from that snapshot. */
  restore?(saved: unknown): void;

  /** Where the robot is: by default `base_link` in `map`. Undefined while that is not known. */
  pose(frames?: PoseFrames): Pose | undefined;
  /** The speed over the floor, never negative. */
  speed(): number;
  /** Undefined while there is no recent reading. */
  battery(topic?: string): BatteryReading | undefined;
  /** The last name that an operator sent to a selector's topic, such as `planner_selector`. */
  selection(topic: string): string | undefined;
  /** The last pose that was sent to `goal_update`, and when it came, as the clock's `now()`. */
  goalUpdate(): { readonly pose: Pose; readonly receivedAt: number } | undefined;
  /** What a plot shows around the robot. */
  scenery?(): Scenery;

  navigateToPose(request: { goal: Pose; behaviorTree?: string }, call: BaseCall): Promise<void>;
  navigateThroughPoses(request: { goals: readonly Pose[]; behaviorTree?: string }, call: BaseCall): Promise<void>;

  computePathToPose(request: PathRequest & { goal: Pose }, call: BaseCall): Promise<Path>;
  computePathThroughPoses(request: PathRequest & { goals: readonly Pose[] }, call: BaseCall): Promise<Path>;
  /** Whether the part of the path that lies ahead is free. A base that knows at once gives no promise. */
  isPathValid(path: Path, call: BaseCall): boolean | Promise<boolean>;
  followPath(request: FollowRequest, call: BaseCall): PathFollowing;

  /** Turns on the spot by the angle, counterclockwise if it is positive. */
  spin(request: { angle: number; timeAllowanceMs: number }, call: BaseCall): Promise<void>;
  /** Drives backwards, whatever the signs. */
  backUp(request: StraightRequest, call: BaseCall): Promise<void>;
  /** Drives forwards, or backwards if both distance and speed are negative. */
  driveOnHeading(request: StraightRequest, call: BaseCall): Promise<void>;
  /** `call.server` names the costmap's service. */
  clearCostmap(request: ClearRequest, call: BaseCall): Promise<void>;
  /** Cancels that kind of move, whoever asked for it. Its caller sees a failure. */
  cancel(move: 'followPath' | 'spin' | 'backUp' | 'driveOnHeading', call: BaseCall): Promise<void>;

  dock(request: DockRequest, call: BaseCall): Promise<{ readonly retries: number }>;
  undock(request: { dockType?: string; timeAllowanceMs: number }, call: BaseCall): Promise<void>;
}

export interface BaseContext {
  /** The robot's name in the mission. */
  readonly name: string;
  /** The executor's clock. */
  readonly clock: Clock;
}

export interface BaseCall {
  readonly signal: AbortSignal;
  /** A UUID that is in the journal, to name the goal on a server. An action's later calls have none. */
  readonly id?: string;
  /** The action or service to use in place of Nav2's default one. */
  readonly server?: string;
  /** How long the server may take to answer a request. It never limits how long a goal takes. */
  readonly serverTimeoutMs?: number;
  /** Called while the robot moves, and never after the call has settled. */
  readonly onProgress?: (progress: MoveProgress) => void;
  /** Called with each route that the base plans for itself on the way to a goal, if it can tell. */
  readonly onPath?: (path: Path) => void;
}

export interface MoveProgress {
  /** What is left of the move: metres, or radians for a spin. */
  readonly remaining: number;
  /** How many of the goals of `navigateThroughPoses` are still ahead. */
  readonly posesRemaining?: number;
}

export interface Scenery {
  /** With no map, a simulated floor is empty and has no end. */
  readonly map?: OccupancyMap;
  /** Its occupied cells are walls too. */
  readonly keepOut?: OccupancyMap;
  /** Where it has a value from 1 to 99, the top speed is that many percent lower. */
  readonly speedMask?: OccupancyMap;
  readonly obstacles?: readonly Obstacle[];
}

/** Something that is not on the map: a disc, or a box along the world's axes, around its centre. */
export type Obstacle = Point &
  ({ readonly radius: number } | { readonly width: number; readonly height: number }) & {
    /** When it appears, in milliseconds since the base was connected. By default, it is there from the start. */
    readonly fromMs?: number;
    /** When it goes. By default, never. */
    readonly untilMs?: number;
  };

export interface PoseFrames {
  readonly globalFrame?: string;
  readonly baseFrame?: string;
}

export interface BatteryReading {
  /** From 0 (empty) to 1 (full). */
  readonly level: number;
  readonly voltage: number;
  readonly charging: boolean;
}

export interface PathRequest {
  /** By default, where the robot is. */
  readonly start?: Pose;
  readonly plannerId?: string;
}

export interface FollowRequest {
  readonly path: Path;
  readonly controllerId?: string;
  readonly goalCheckerId?: string;
  readonly progressCheckerId?: string;
}

/** A `followPath` call under way. */
export interface PathFollowing {
  /** Settles with the end of the latest request. The end of a replaced one is no result. */
  readonly done: Promise<void>;
  /** Swaps the path with no braking. Does nothing after an abort or the end. */
  replace(request: FollowRequest): void;
}

export interface StraightRequest {
  readonly distance: number;
  readonly speed: number;
  /** 0 is no limit. */
  readonly timeAllowanceMs: number;
}

export type ClearRequest =
  { readonly area: 'entire' } | { readonly area: 'aroundRobot' | 'exceptRegion'; readonly distance: number };

export interface DockRequest {
  /** The dock's name in the docking server's database. When absent, `pose` says where it is. */
  readonly id?: string;
  /** With an `id`, this is the named location of that name, if there is one. */
  readonly pose?: Pose;
  readonly dockType?: string;
  readonly navigateToStagingPose: boolean;
  readonly maxStagingTimeMs: number;
}
