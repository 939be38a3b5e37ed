import type { OccupancyMap } from '../geometry/occupancy-map.js';
import type { Point } from '../geometry/planar.js';
import type { Pose } from '../geometry/pose.js';
import type { Clock } from '../tree/clock.js';
import type { Path } from './path.js';

/**
 * A robot's wheels, planner and battery, as the navigation nodes see them. Each call is one of Nav2's actions or
 * services, and each reading is the latest message of a topic.
 *
 * Only `connect`, `pose` and `navigateToPose` are required. A node whose call is absent fails with the code
 * `unsupported`, and an absent reading counts as no data.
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
  /** The speed over the floor, never negative. Without it, the robot counts as at rest. */
  speed?(): number;
  /** Undefined while there is no recent reading. */
  battery?(topic?: string): BatteryReading | undefined;
  /** The last name that an operator sent to a selector's topic, such as `planner_selector`. */
  selection?(topic: string): string | undefined;
  /** The last pose that was sent to `goal_update`, and how long ago it came. */
  goalUpdate?(): { readonly pose: Pose; readonly ageMs: number } | undefined;
  /** What a plot shows around the robot. */
  scenery?(): Scenery;

  /** Plans and drives to the goal. A goal whose orientation is four zeros may be reached with any heading. */
  navigateToPose(request: { goal: Pose; behaviorTree?: string }, call: BaseCall): Promise<void>;
  /** Drives through the goals in their order, and stops only at the last. */
  navigateThroughPoses?(request: { goals: readonly Pose[]; behaviorTree?: string }, call: BaseCall): Promise<void>;

  /** Plans, and moves nothing. */
  computePathToPose?(request: PathRequest & { goal: Pose }, call: BaseCall): Promise<Path>;
  /** Plans one path through the goals in their order. */
  computePathThroughPoses?(request: PathRequest & { goals: readonly Pose[] }, call: BaseCall): Promise<Path>;
  /** Whether the part of the path that lies ahead is free. A base that knows at once gives no promise. */
  isPathValid?(path: Path, call: BaseCall): boolean | Promise<boolean>;
  /** Drives along the path. A failure, also one at the start, comes through `done`. */
  followPath?(request: FollowRequest, call: BaseCall): PathFollowing;

  /** Turns on the spot by the angle, counterclockwise if it is positive. An allowance of 0 is no limit. */
  spin?(request: { angle: number; timeAllowanceMs: number }, call: BaseCall): Promise<void>;
  /** Drives backwards, whatever the signs. */
  backUp?(request: StraightRequest, call: BaseCall): Promise<void>;
  /** Drives forwards, or backwards if both distance and speed are negative. */
  driveOnHeading?(request: StraightRequest, call: BaseCall): Promise<void>;
  /** `call.server` names the costmap's service. Without this call there is nothing to clear, and the nodes succeed. */
  clearCostmap?(request: ClearRequest, call: BaseCall): Promise<void>;
  /** Cancels that kind of move, whoever asked for it. Its caller sees a failure. */
  cancel?(move: 'followPath' | 'spin' | 'backUp' | 'driveOnHeading', call: BaseCall): Promise<void>;

  /** Resolves once the robot charges, with the number of further attempts that this took. */
  dock?(request: DockRequest, call: BaseCall): Promise<{ readonly retries: number }>;
  /** Leaves the dock. An allowance of 0 is no limit. */
  undock?(request: { dockType?: string; timeAllowanceMs: number }, call: BaseCall): Promise<void>;
}

/** What a base is given when it is connected. */
export interface BaseContext {
  /** The robot's name in the mission. */
  readonly name: string;
  /** The executor's clock. */
  readonly clock: Clock;
}

/** What comes with each call of a base. */
export interface BaseCall {
  /** Aborts when the action is halted, paused or canceled. */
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

/** How far a move has got. */
export interface MoveProgress {
  /** What is left of the move: metres, or radians for a spin. */
  readonly remaining: number;
  /** How many of the goals of `navigateThroughPoses` are still ahead. */
  readonly posesRemaining?: number;
}

/** The floor around a robot, and what stands on it. */
export interface Scenery {
  /** With no map, a simulated floor is empty and has no end. */
  readonly map?: OccupancyMap;
  /** Its occupied cells are walls too. */
  readonly keepOut?: OccupancyMap;
  /** Where it has a value from 1 to 99, the top speed is that many percent lower. */
  readonly speedMask?: OccupancyMap;
  /** What is not on the map. They need a map to stand on. */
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

/** Which pose is asked for: that of `baseFrame` in `globalFrame`. One that is absent or empty is the default. */
export interface PoseFrames {
  /** By default `map`. */
  readonly globalFrame?: string;
  /** By default `base_link`. */
  readonly baseFrame?: string;
}

/** The state of a battery. */
export interface BatteryReading {
  /** From 0 (empty) to 1 (full). */
  readonly level: number;
  /** In volts. */
  readonly voltage: number;
  readonly charging: boolean;
}

/** What a planner is asked, besides its goals. */
export interface PathRequest {
  /** By default, where the robot is. */
  readonly start?: Pose;
  /** Which of Nav2's planners to use. */
  readonly plannerId?: string;
}

/** A path to drive. The ids choose among Nav2's plugins, and a base that has one of each ignores them. */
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

/** A move along the robot's heading. */
export interface StraightRequest {
  /** In metres. */
  readonly distance: number;
  /** In metres a second. */
  readonly speed: number;
  /** 0 is no limit. */
  readonly timeAllowanceMs: number;
}

/** Which part of a costmap to clear. `distance` is the size of the region around the robot, in metres. */
export type ClearRequest =
  { readonly area: 'entire' } | { readonly area: 'aroundRobot' | 'exceptRegion'; readonly distance: number };

/** Which dock to drive to, and how. */
export interface DockRequest {
  /** The dock's name in the docking server's database. When absent, `pose` says where it is. */
  readonly id?: string;
  /** With an `id`, this is the named location of that name, if there is one. */
  readonly pose?: Pose;
  /** The dock's plugin in Nav2's docking server. */
  readonly dockType?: string;
  /** False if the robot stands before the dock already. */
  readonly navigateToStagingPose: boolean;
  /** The most that the way to the dock may take. */
  readonly maxStagingTimeMs: number;
}
