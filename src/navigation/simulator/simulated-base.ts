import { formatPoint, planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { parsePose } from '../../geometry/read-pose.js';
import type { PoseInput } from '../../mission/locations.js';
import { messageOf } from '../../text/diagnostic.js';
import type {
  BaseCall,
  BaseContext,
  BatteryReading,
  DockRequest,
  FollowRequest,
  MobileBase,
  Motion,
  Nav2Fields,
  Nav2Request,
  Obstacle,
  PathCheck,
  PathFollowing,
  PathRequest,
  PoseFrames,
  Scenery,
  StraightRequest,
} from '../mobile-base.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { indexNear, type Path } from '../path.js';
import { Navigator, planThrough, throughPosesError } from './navigator.js';
import { buildRobot, type SimulatedBaseOptions, toleranceOf } from './options.js';
import { type GoalTolerance, PathFollower } from './path-follower.js';
import { drivingStraight, spinning, within } from './relative-moves.js';
import type { Robot, SavedRobot } from './robot.js';
import { SimulatedServers } from './servers.js';

/** A {@link MobileBase} with no hardware behind it, and the means to change the world around it. */
export interface SimulatedBase extends Required<Omit<MobileBase, 'release' | 'goalsUpdate' | 'offer'>> {
  /** It is always known. */
  pose(frames?: PoseFrames): Pose;
  /** It is always known. */
  battery(): BatteryReading;
  /** Returns a function that takes the obstacle away again. Needs a map. */
  addObstacle(obstacle: Obstacle): () => void;
  /** Moves the goal that `GoalUpdater` passes on: now, or at that many milliseconds since the base was connected. */
  updateGoal(goal: PoseInput, atMs?: number): void;
  /** From 0 to 1. */
  setBatteryLevel(level: number): void;
  /** Sends a name to a selector's topic, as an operator would. */
  select(topic: string, name: string): void;
}

/**
 * A simulated round robot with a differential drive. It runs on the clock of the executor that it is given to,
 * and shares the floor with the others that have that clock and its map.
 */
export function simulatedBase(options: SimulatedBaseOptions = {}): SimulatedBase {
  return new Simulator(buildRobot(options), toleranceOf(options));
}

const DOCKING = { tolerance: { distance: 0.02, yaw: 0.02 }, stagingDistance: 1, retreat: 0.4, speed: 0.15 };

class Simulator implements SimulatedBase {
  readonly #robot: Robot;
  readonly #tolerance: GoalTolerance;
  readonly #servers: SimulatedServers;
  readonly #selections = new Map<string, string>();
  /** In order of time. */
  readonly #goalUpdates: { pose: Pose; atMs: number }[] = [];

  constructor(robot: Robot, tolerance: GoalTolerance) {
    this.#robot = robot;
    this.#servers = new SimulatedServers(robot);
    this.#tolerance = tolerance;
  }

  connect(context: BaseContext): Promise<void> {
    return this.#robot.connect(context);
  }

  disconnect(): void {
    this.#robot.disconnect();
  }

  save(): SavedRobot {
    return this.#robot.save();
  }

  restore(saved: SavedRobot): void {
    this.#robot.restore(saved);
  }

  addObstacle(obstacle: Obstacle): () => void {
    return this.#robot.world.add(obstacle);
  }

  updateGoal(goal: PoseInput, atMs = this.#robot.timeMs): void {
    const after = this.#goalUpdates.findLastIndex((update) => update.atMs <= atMs);
    this.#goalUpdates.splice(after + 1, 0, { pose: parsePose(goal), atMs });
  }

  setBatteryLevel(level: number): void {
    this.#robot.battery.set(this.#robot.timeMs, level);
  }

  select(topic: string, name: string): void {
    this.#selections.set(topic, name);
  }

  pose(frames?: PoseFrames): Pose {
    return frames ? this.#robot.locate(frames) : this.#robot.chassis.pose;
  }

  speed(): number {
    return Math.abs(this.#robot.chassis.speed);
  }

  motion(): Motion {
    return this.#robot.motion;
  }

  inGlobalFrame(pose: Pose): Pose {
    return this.#robot.inMap(pose);
  }

  battery(): BatteryReading {
    return this.#robot.battery.read(this.#robot.timeMs);
  }

  selection(topic: string): string | undefined {
    return this.#selections.get(topic);
  }

  goalUpdate(): { pose: Pose; ageMs: number } | undefined {
    const { timeMs } = this.#robot;
    const updates = this.#goalUpdates;
    while (updates.length > 1 && updates[1].atMs <= timeMs) updates.shift();
    if (updates.length === 0 || updates[0].atMs > timeMs) return undefined;
    updates[0].pose = this.#robot.inMap(updates[0].pose);
    return { pose: updates[0].pose, ageMs: timeMs - updates[0].atMs };
  }

  scenery(): Scenery {
    return this.#robot.world.scenery;
  }

  async navigateToPose({ goal }: { goal: Pose }, call: BaseCall): Promise<void> {
    const navigator = new Navigator(this.#robot.chassis, [this.#robot.inMap(goal)], this.#tolerance, call.onPath);
    await this.#robot.perform('navigateToPose', navigator, call);
  }

  async navigateThroughPoses({ goals }: { goals: readonly Pose[] }, call: BaseCall): Promise<void> {
    const navigator = new Navigator(this.#robot.chassis, this.#allInMap(goals), this.#tolerance, call.onPath);
    await this.#robot.perform('navigateThroughPoses', navigator, call).catch((error) => {
      throw throughPosesError(error);
    });
  }

  async computePathToPose(
    request: PathRequest & { goal: Pose; viapoints?: readonly Pose[] },
    call: BaseCall,
  ): Promise<Path> {
    const { start, goal, viapoints = [] } = request;
    if (viapoints.length > 0) return this.computePathThroughPoses({ start, goals: [...viapoints, goal] }, call);
    const robot = this.#robot;
    return robot.compute(robot.floor.plan(robot.inMap(start ?? this.pose()), robot.inMap(goal)), call.signal);
  }

  async computePathThroughPoses(request: PathRequest & { goals: readonly Pose[] }, call: BaseCall): Promise<Path> {
    call.signal.throwIfAborted();
    const robot = this.#robot;
    const work = planThrough(robot.floor, robot.inMap(request.start ?? this.pose()), this.#allInMap(request.goals));
    try {
      return (await robot.compute(work, call.signal)).path;
    } catch (error) {
      throw throughPosesError(error);
    }
  }

  isPathValid(path: Path, _call?: BaseCall, check?: PathCheck): boolean {
    const { floor, chassis } = this.#robot;
    const first = indexNear(path, chassis);
    const ahead = path.poses.slice(first).map((pose) => pose.position);
    const blocked = ahead.findIndex((point, i) => floor.freeShare(point, ahead[i + 1] ?? point) < 1);
    if (blocked >= 0) check?.onCollisions([first + blocked]);
    return ahead.length > 0 && blocked < 0;
  }

  followPath({ path }: FollowRequest, call: BaseCall): PathFollowing {
    const follower = new PathFollower(this.#robot.chassis, this.#tolerance);
    follower.follow(path);
    return {
      done: this.#robot.perform('followPath', follower, call),
      replace: (request) => follower.follow(request.path),
    };
  }

  spin({ angle, timeAllowanceMs }: { angle: number; timeAllowanceMs: number }, call: BaseCall): Promise<void> {
    const move = within(timeAllowanceMs, ERROR_CODES.spin.TIMEOUT, spinning(this.#robot.chassis, angle));
    return this.#robot.perform('spin', move, call);
  }

  backUp({ distance, speed, timeAllowanceMs }: StraightRequest, call: BaseCall): Promise<void> {
    return this.#straight('backUp', { distance: -Math.abs(distance), speed: -Math.abs(speed), timeAllowanceMs }, call);
  }

  driveOnHeading(request: StraightRequest, call: BaseCall): Promise<void> {
    return this.#straight('driveOnHeading', request, call);
  }

  /** The simulator's costmap is the truth, so there is nothing stale to clear. */
  async clearCostmap(_request: unknown, { signal }: BaseCall): Promise<void> {
    signal.throwIfAborted();
  }

  async cancel(move: string, { signal }: BaseCall): Promise<void> {
    signal.throwIfAborted();
    if (move === 'computeAndTrackRoute') this.#servers.cancelTracking();
    await this.#robot.cancel(move);
  }

  request(name: Nav2Request, request: Nav2Fields, call: BaseCall): Promise<Nav2Fields> {
    return this.#servers.answer(name, request, call);
  }

  async dock({ id, pose, navigateToStagingPose, maxStagingTimeMs }: DockRequest, call: BaseCall) {
    const { chassis, battery } = this.#robot;
    const codes = ERROR_CODES.dock;
    if (!pose) throw new NavigationError(codes.DOCK_NOT_IN_DB, `There is no dock "${id}". Add a location of that name`);
    if (!navigateToStagingPose && planarDistance(chassis, pose.position) > DOCKING.stagingDistance) {
      const cause = `The dock at ${formatPoint(pose.position)} is out of sight from ${formatPoint(chassis)}`;
      throw new NavigationError(codes.FAILED_TO_DETECT_DOCK, cause);
    }
    const approach = new Navigator(chassis, [pose], DOCKING.tolerance, call.onPath);
    await this.#robot
      .perform('dock', within(maxStagingTimeMs, codes.FAILED_TO_STAGE, approach), call)
      .catch((error) => {
        if (call.signal.aborted) throw error;
        const cause = error instanceof NavigationError ? error.detail : messageOf(error);
        throw new NavigationError(codes.FAILED_TO_STAGE, `The robot did not get to the dock. ${cause}`);
      });
    battery.dock(this.#robot.timeMs);
    return { retries: 0 };
  }

  /** Backs away from the dock as far as there is room. A robot that is not docked stays where it is. */
  async undock({ timeAllowanceMs }: { timeAllowanceMs: number }, call: BaseCall): Promise<void> {
    const { chassis, battery, floor } = this.#robot;
    const { FAILED_TO_CONTROL } = ERROR_CODES.dock;
    const distance = battery.isDocked ? chassis.room(-DOCKING.retreat, floor) : 0;
    const retreat = drivingStraight(chassis, -distance, DOCKING.speed, FAILED_TO_CONTROL);
    await this.#robot.perform('undock', within(timeAllowanceMs, FAILED_TO_CONTROL, retreat), call);
    battery.drain(this.#robot.timeMs, 0);
  }

  async #straight(kind: 'backUp' | 'driveOnHeading', request: StraightRequest, call: BaseCall): Promise<void> {
    const { distance, speed, timeAllowanceMs } = request;
    const codes = ERROR_CODES[kind];
    if (distance !== 0 && !(distance * speed > 0)) {
      throw new NavigationError(codes.INVALID_INPUT, 'The speed must have the sign of the distance, and not be 0');
    }
    const move = drivingStraight(this.#robot.chassis, distance, speed, codes.COLLISION_AHEAD);
    await this.#robot.perform(kind, within(timeAllowanceMs, codes.TIMEOUT, move), call);
  }

  #allInMap(goals: readonly Pose[]): Pose[] {
    if (goals.length > 0) return goals.map((goal) => this.#robot.inMap(goal));
    throw new NavigationError(ERROR_CODES.computePathThroughPoses.NO_VIAPOINTS_GIVEN, 'The list of goals is empty');
  }
}
