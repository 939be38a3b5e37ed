import type { OccupancyMap } from '../geometry/occupancy-map.js';
import type { Point } from '../geometry/planar.js';
import type { Pose } from '../geometry/pose.js';
import type { Clock } from '../tree/clock.js';
import type { Path } from './path.js';
import type { Nav2Release } from './release.js';
import type { TrackingFeedback } from './tracking.js';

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
  /** The release of Nav2 that it runs, if it is known. */
  readonly release?: Nav2Release;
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
  /** The pose as a fixed place, by where its frame was at its stamp, or else is now. Undefined if that is not known. */
  inGlobalFrame?(pose: Pose): Pose | undefined;
  /** The speed over the floor, never negative. Without it, the robot counts as at rest. */
  speed?(): number;
  /** What odometry says. Undefined while there is no recent reading. */
  motion?(): Motion | undefined;
  /** Undefined while there is no recent reading. */
  battery?(topic?: string): BatteryReading | undefined;
  /** The last name that an operator sent to a selector's topic, such as `planner_selector`. */
  selection?(topic: string): string | undefined;
  /** The last pose that was sent to `goal_update`, and how long ago it came. */
  goalUpdate?(): { readonly pose: Pose; readonly ageMs: number } | undefined;
  /** The same for the lists that are sent to `goals_update`. */
  goalsUpdate?(): { readonly poses: readonly Pose[]; readonly ageMs: number } | undefined;
  /** What a plot shows around the robot. */
  scenery?(): Scenery;

  /** Plans and drives to the goal. A goal whose orientation is four zeros may be reached with any heading. */
  navigateToPose(request: { goal: Pose; behaviorTree?: string }, call: BaseCall): Promise<void>;
  /** Drives through the goals in their order, and stops only at the last. */
  navigateThroughPoses?(request: { goals: readonly Pose[]; behaviorTree?: string }, call: BaseCall): Promise<void>;

  /** Plans, and moves nothing. */
  computePathToPose?(request: PathRequest & { goal: Pose; viapoints?: readonly Pose[] }, call: BaseCall): Promise<Path>;
  /** Plans one path through the goals in their order. */
  computePathThroughPoses?(request: PathRequest & { goals: readonly Pose[] }, call: BaseCall): Promise<PlannedPath>;
  /** Whether the part of the path that lies ahead is free. A base that knows at once gives no promise. */
  isPathValid?(path: Path, call: BaseCall, check?: PathCheck): boolean | Promise<boolean>;
  /** Drives along the path. A failure, also one at the start, comes through `done`. */
  followPath?(request: FollowRequest, call: BaseCall): PathFollowing;

  /** Turns on the spot. */
  spin?(request: SpinRequest, call: BaseCall): Promise<void>;
  /** Drives backwards, whatever the signs. */
  backUp?(request: StraightRequest, call: BaseCall): Promise<void>;
  /** Drives forwards, or backwards if both distance and speed are negative. */
  driveOnHeading?(request: StraightRequest, call: BaseCall): Promise<void>;
  /** `call.server` names the costmap's service. Without this call there is nothing to clear, and the nodes succeed. */
  clearCostmap?(request: ClearRequest, call: BaseCall): Promise<void>;
  /** Cancels that kind of move, whoever asked for it. Its caller sees a failure. */
  cancel?(move: CancelableMove, call: BaseCall): Promise<void>;

  /** Resolves once the robot charges, with the number of further attempts that this took. */
  dock?(request: DockRequest, call: BaseCall): Promise<{ readonly retries: number }>;
  /** Leaves the dock. An allowance of 0 is no limit. */
  undock?(request: { dockType?: string; timeAllowanceMs: number }, call: BaseCall): Promise<void>;

  /** Calls one of Nav2's other actions or services, and gives its result. */
  request?(name: Nav2Request, request: Nav2Fields, call: BaseCall): Promise<Nav2Fields>;
  /** Lets others call a service of this name, until the returned function is called. `answer` may give a refusal. */
  offer?(service: string, answer: () => string | undefined): () => void;
}

/** The actions and services that have no method of their own. */
export type Nav2Request =
  | 'SmoothPath'
  | 'ComputeRoute'
  | 'ComputeAndTrackRoute'
  | 'AssistedTeleop'
  | 'FollowObject'
  | 'GetCosts'
  | 'Toggle'
  | 'ReinitializeGlobalLocalization';

/** The fields of one of Nav2's messages, by their names there. Poses and paths are ours, and durations are seconds. */
export type Nav2Fields = Readonly<Record<string, unknown>>;

/** What a `Cancel…` node can stop. */
export type CancelableMove =
  'followPath' | 'spin' | 'backUp' | 'driveOnHeading' | 'assistedTeleop' | 'followObject' | 'computeAndTrackRoute';

/** What a base is given when it is connected. */
export interface BaseContext {
  /** The robot's name in the mission. */
  readonly name: string;
  /** The executor's clock. */
  readonly clock: Clock;
  /**
   * Ends the block that follows an `UnknownOutcomeError` of the base. Call it only on evidence: nothing that was asked of
   * the robot is still running, and it stands.
   */
  readonly onRest?: () => void;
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
  /** Called with each feedback of a `request`. */
  readonly onFeedback?: (feedback: Nav2Fields) => void;
}

/** How far a move has got. */
export interface MoveProgress {
  /** What is left of the move: metres, or radians for a spin. */
  readonly remaining: number;
  /** How many of the goals of `navigateThroughPoses` are still ahead. */
  readonly posesRemaining?: number;
  /** How well `followPath` keeps to its path, if the base can tell. */
  readonly tracking?: TrackingFeedback;
}

/** How a robot moves at one moment. */
export interface Motion {
  /** Over the floor, never negative. */
  readonly speed: number;
  /** In radians a second, counterclockwise. */
  readonly turnRate: number;
  /** Along its heading, in m/s². */
  readonly acceleration: number;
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
  /** The level as the robot's driver gives it, which some do from 0 to 100. */
  readonly percentage?: number;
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

/** A path through several goals. */
export interface PlannedPath extends Path {
  /** If it ends early, the index of the last goal that it gets to. */
  readonly lastReachedIndex?: number;
}

/** How to check a path. */
export interface PathCheck {
  /** Further fields of the request `nav2_msgs/IsPathValid`. A base that has no costmap ignores them. */
  readonly fields: Nav2Fields;
  /** Called before the answer with the indices of the poses that collide, if the base can tell. */
  readonly onCollisions: (indices: readonly number[]) => void;
}

/** A path to drive. The ids choose among Nav2's plugins, and a base that has one of each ignores them. */
export interface FollowRequest {
  readonly path: Path;
  readonly controllerId?: string;
  readonly goalCheckerId?: string;
  readonly progressCheckerId?: string;
  readonly pathHandlerId?: string;
}

/** A `followPath` call under way. */
export interface PathFollowing {
  /** Settles with the end of the latest request. The end of a replaced one is no result. */
  readonly done: Promise<void>;
  /** Swaps the path with no braking. Does nothing after an abort or the end. */
  replace(request: FollowRequest): void;
}

/** A turn on the spot. */
export interface SpinRequest {
  /** In radians, counterclockwise if it is positive. */
  readonly angle: number;
  /** 0 is no limit. */
  readonly timeAllowanceMs: number;
  readonly disableCollisionChecks?: boolean;
}

/** A move along the robot's heading. */
export interface StraightRequest {
  /** In metres. */
  readonly distance: number;
  /** In metres a second. */
  readonly speed: number;
  /** 0 is no limit. */
  readonly timeAllowanceMs: number;
  readonly disableCollisionChecks?: boolean;
}

/** Which part of a costmap to clear. `distance` is the size of the region around the robot, in metres. */
export type ClearRequest = {
  /** The layers to clear. By default all. */
  readonly plugins?: readonly string[];
} & (
  | { readonly area: 'entire' }
  | { readonly area: 'aroundRobot' | 'exceptRegion'; readonly distance: number }
  | { readonly area: 'aroundPose'; readonly distance: number; readonly pose: Pose }
);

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
