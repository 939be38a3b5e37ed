import { bearing } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { isAnyOrientation, quaternionFromYaw, yawOf } from '../../geometry/quaternion.js';
import type {
  BaseCall,
  BaseContext,
  CancelableMove,
  ClearRequest,
  DockRequest,
  FollowRequest,
  MobileBase,
  MoveProgress,
  Nav2Fields,
  Nav2Request,
  PathCheck,
  PathFollowing,
  PathRequest,
  PlannedPath,
  SpinRequest,
  StraightRequest,
} from '../../navigation/mobile-base.js';
import type { Path } from '../../navigation/path.js';
import type { Nav2Release } from '../../navigation/release.js';
import type { TrackingFeedback } from '../../navigation/tracking.js';
import { inNamespace } from '../link/namespace.js';
import { cancelAllGoals } from '../link/running-goals.js';
import type { RosNode } from '../ros-node.js';
import { Following } from './following.js';
import { ACTIONS, type ActionName, actionOf, installedRelease, type ServiceName } from './interfaces.js';
import { offerTrigger } from './offers.js';
import { BaseReadings, type Nav2BaseOptions } from './readings.js';
import { RestWatch } from './rest.js';
import { Nav2Servers } from './servers.js';

type Feedback = Readonly<Record<string, number>> & { readonly tracking_feedback?: TrackingFeedback };

/** The call, with each feedback passed on as progress. */
function reporting(call: BaseCall, progress: (feedback: Feedback) => MoveProgress): BaseCall {
  return { ...call, onFeedback: (feedback) => call.onProgress?.(progress(feedback as Feedback)) };
}

function leftOf(whole: number, done: number): number {
  return Math.max(Math.abs(whole) - Math.abs(done), 0);
}

export class Nav2Base extends BaseReadings implements MobileBase {
  readonly release: Nav2Release | undefined;
  private readonly servers: Nav2Servers;
  private restWatch: RestWatch | undefined;

  constructor(ros: RosNode, options: Nav2BaseOptions) {
    super(ros, options);
    this.release = options.release ?? installedRelease(ros);
    this.servers = new Nav2Servers(ros, options, this.release ?? 'jazzy');
  }

  connect({ onRest }: BaseContext): Promise<void> {
    const { ros, options, servers } = this;
    this.restWatch = onRest && new RestWatch(ros, options.namespace ?? '', { servers, readings: this }, onRest);
    servers.onUnknownOutcome = () => this.restWatch?.begin();
    return this.listen();
  }

  /** Whether it has a goal with one of the servers that drive the wheels themselves. */
  get isDriving(): boolean {
    return [...this.servers.movers].some(({ hasGoals, type }) => hasGoals && !/\/(Navigate\w+|DockRobot)$/.test(type));
  }

  disconnect(): void {
    this.restWatch?.close();
  }

  async navigateToPose({ goal, behaviorTree }: { goal: Pose; behaviorTree?: string }, call: BaseCall): Promise<void> {
    const reported = reporting(call, (now) => ({ remaining: now.distance_remaining }));
    await this.servers.run('NavigateToPose', { pose: this.goal(goal), behavior_tree: behaviorTree }, reported);
  }

  async navigateThroughPoses(
    request: { goals: readonly Pose[]; behaviorTree?: string },
    call: BaseCall,
  ): Promise<void> {
    const goal = { poses: this.goals(request.goals), behavior_tree: request.behaviorTree };
    const reported = reporting(call, (now) => ({
      remaining: now.distance_remaining,
      posesRemaining: now.number_of_poses_remaining,
    }));
    await this.servers.run('NavigateThroughPoses', goal, reported);
  }

  async computePathToPose(
    request: PathRequest & { goal: Pose; viapoints?: readonly Pose[] },
    call: BaseCall,
  ): Promise<Path> {
    const goals = { goal: this.goal(request.goal, request.start), viapoints: this.goals(request.viapoints ?? []) };
    return (await this.plan('ComputePathToPose', goals, request, call)).path as Path;
  }

  async computePathThroughPoses(
    request: PathRequest & { goals: readonly Pose[] },
    call: BaseCall,
  ): Promise<PlannedPath> {
    const { path, last_reached_index: index } = await this.plan(
      'ComputePathThroughPoses',
      { goals: this.goals(request.goals) },
      request,
      call,
    );
    return { ...(path as Path), ...(Number(index) >= 0 && { lastReachedIndex: Number(index) }) };
  }

  async isPathValid(path: Path, call: BaseCall, check?: PathCheck): Promise<boolean> {
    const { is_valid, invalid_pose_indices = [] } = await this.servers.call(
      'IsPathValid',
      { ...check?.fields, path },
      call,
    );
    check?.onCollisions(invalid_pose_indices as number[]);
    return is_valid === true;
  }

  followPath(first: FollowRequest, call: BaseCall): PathFollowing {
    const reported = reporting(call, ({ distance_to_goal, tracking_feedback: tracking }) =>
      tracking ? { remaining: tracking.remaining_path_length, tracking } : { remaining: distance_to_goal },
    );
    const send = async (request: FollowRequest, signal: AbortSignal, onSent: () => void): Promise<void> => {
      const goal = {
        path: request.path,
        controller_id: request.controllerId,
        goal_checker_id: request.goalCheckerId,
        progress_checker_id: request.progressCheckerId,
        path_handler_id: request.pathHandlerId,
      };
      await this.servers.run('FollowPath', goal, reported, signal, onSent);
    };
    return new Following(first, send, call.signal);
  }

  async spin({ angle, timeAllowanceMs, disableCollisionChecks }: SpinRequest, call: BaseCall): Promise<void> {
    const goal = {
      target_yaw: angle,
      time_allowance: timeAllowanceMs / 1000,
      disable_collision_checks: disableCollisionChecks,
    };
    await this.servers.run(
      'Spin',
      goal,
      reporting(call, (now) => ({ remaining: leftOf(angle, now.angular_distance_traveled) })),
    );
  }

  backUp(request: StraightRequest, call: BaseCall): Promise<void> {
    return this.straight(
      'BackUp',
      { ...request, distance: Math.abs(request.distance), speed: Math.abs(request.speed) },
      call,
    );
  }

  driveOnHeading(request: StraightRequest, call: BaseCall): Promise<void> {
    return this.straight('DriveOnHeading', request, call);
  }

  async clearCostmap(request: ClearRequest, call: BaseCall): Promise<void> {
    const region = request.area === 'entire' ? {} : { reset_distance: request.distance };
    const pose = request.area === 'aroundPose' ? request.pose : undefined;
    await this.servers.call(request.area, { ...region, pose, plugins: request.plugins }, call);
  }

  async cancel(move: CancelableMove, call: BaseCall): Promise<void> {
    const { name } = this.servers.client(actionOf(move), call);
    await cancelAllGoals(this.ros, name, { signal: call.signal, timeoutMs: call.serverTimeoutMs });
  }

  async dock(request: DockRequest, call: BaseCall): Promise<{ readonly retries: number }> {
    const goal = {
      use_dock_id: request.id !== undefined,
      dock_id: request.id,
      dock_pose: request.pose && this.goal(request.pose),
      dock_type: request.dockType,
      max_staging_time: request.maxStagingTimeMs / 1000,
      navigate_to_staging_pose: request.navigateToStagingPose,
    };
    return { retries: Number((await this.servers.run('DockRobot', goal, call)).num_retries) };
  }

  async undock(
    { dockType, timeAllowanceMs }: { dockType?: string; timeAllowanceMs: number },
    call: BaseCall,
  ): Promise<void> {
    await this.servers.run('UndockRobot', { dock_type: dockType, max_undocking_time: timeAllowanceMs / 1000 }, call);
  }

  request(name: Nav2Request, request: Nav2Fields, call: BaseCall): Promise<Nav2Fields> {
    return name in ACTIONS
      ? this.servers.run(name as ActionName, request, call)
      : this.servers.call(name as ServiceName, request, call);
  }

  offer(service: string, answer: () => string | undefined): () => void {
    return offerTrigger(this.ros, inNamespace(this.options.namespace ?? '', service), answer);
  }

  private async straight(action: ActionName, request: StraightRequest, call: BaseCall): Promise<void> {
    const { distance, speed, timeAllowanceMs, disableCollisionChecks } = request;
    const goal = {
      target: { x: distance },
      speed,
      time_allowance: timeAllowanceMs / 1000,
      disable_collision_checks: disableCollisionChecks,
    };
    await this.servers.run(
      action,
      goal,
      reporting(call, (now) => ({ remaining: leftOf(distance, now.distance_traveled) })),
    );
  }

  private plan(
    action: ActionName,
    goals: Nav2Fields,
    { start, plannerId }: PathRequest,
    call: BaseCall,
  ): Promise<Nav2Fields> {
    return this.servers.run(action, { ...goals, start, use_start: start !== undefined, planner_id: plannerId }, call);
  }

  /** Nav2 needs a heading. A goal that has none gets that of the straight line to it, which is likely the least turn. */
  private goal(pose: Pose, from = this.pose({ globalFrame: pose.frame })): Pose {
    if (!isAnyOrientation(pose.orientation) && yawOf(pose.orientation) !== undefined) return pose;
    return { ...pose, orientation: quaternionFromYaw(from ? bearing(from.position, pose.position) : 0) };
  }

  private goals(poses: readonly Pose[]): Pose[] {
    return poses.map((pose, index) => this.goal(pose, poses[index - 1]));
  }
}

/** A robot that runs Nav2, Humble to Lyrical, for `navigation({ robots })`. It needs no server until a node asks for one. */
export function nav2Base(ros: RosNode, options: Nav2BaseOptions = {}): MobileBase {
  return new Nav2Base(ros, options);
}
