import { bearing } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { isAnyOrientation, quaternionFromYaw, yawOf } from '../../geometry/quaternion.js';
import type {
  BaseCall,
  BatteryReading,
  ClearRequest,
  DockRequest,
  FollowRequest,
  MobileBase,
  MoveProgress,
  PathFollowing,
  PathRequest,
  PoseFrames,
  StraightRequest,
} from '../../navigation/mobile-base.js';
import { NavigationError } from '../../navigation/navigation-error.js';
import type { Path } from '../../navigation/path.js';
import { ActionError } from '../../tree/failure.js';
import { uuid } from '../../tree/uuid.js';
import { type ActionClient, goalFailure } from '../link/action-client.js';
import { inNamespace } from '../link/namespace.js';
import { cancelAllGoals } from '../link/running-goals.js';
import { laterGoalId } from '../messages/goal-id.js';
import type { RosMessage } from '../messages/layout.js';
import { fromPoseStamped, type PoseStamped, toPoseStamped } from '../messages/pose.js';
import { toRosTime } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';
import { Following } from './following.js';
import { BaseReadings, type Nav2BaseOptions } from './readings.js';

/** The default server of each of Nav2's actions. */
const SERVERS = {
  NavigateToPose: 'navigate_to_pose',
  NavigateThroughPoses: 'navigate_through_poses',
  ComputePathToPose: 'compute_path_to_pose',
  ComputePathThroughPoses: 'compute_path_through_poses',
  FollowPath: 'follow_path',
  Spin: 'spin',
  BackUp: 'backup',
  DriveOnHeading: 'drive_on_heading',
  DockRobot: 'dock_robot',
  UndockRobot: 'undock_robot',
};

const CANCELED = {
  followPath: 'FollowPath',
  spin: 'Spin',
  backUp: 'BackUp',
  driveOnHeading: 'DriveOnHeading',
} as const;
const CLEARERS = {
  entire: 'ClearEntireCostmap',
  aroundRobot: 'ClearCostmapAroundRobot',
  exceptRegion: 'ClearCostmapExceptRegion',
};

type Action = keyof typeof SERVERS;
type Feedback = Readonly<Record<string, number>>;

interface GoalDetails {
  readonly progress?: (feedback: Feedback) => MoveProgress;
  readonly moves?: boolean;
  /** In place of the call's. */
  readonly signal?: AbortSignal;
}

class Nav2Base implements MobileBase {
  private readonly readings: BaseReadings;
  /** The first goal of each action's attempt, which its signal stands for, and how many have followed. */
  private readonly attempts = new WeakMap<AbortSignal, { readonly id: string; sent: number }>();

  constructor(
    private readonly ros: RosNode,
    private readonly options: Nav2BaseOptions,
  ) {
    this.readings = new BaseReadings(ros, options);
  }

  connect(): Promise<void> {
    return this.readings.connect();
  }

  pose(frames?: PoseFrames): Pose | undefined {
    return this.readings.pose(frames);
  }

  speed(): number {
    return this.readings.speed();
  }

  battery(topic?: string): BatteryReading | undefined {
    return this.readings.battery(topic || undefined);
  }

  selection(topic: string): string | undefined {
    return this.readings.selection(topic);
  }

  goalUpdate(): ReturnType<BaseReadings['goalUpdate']> {
    return this.readings.goalUpdate();
  }

  async navigateToPose({ goal, behaviorTree }: { goal: Pose; behaviorTree?: string }, call: BaseCall): Promise<void> {
    const progress = ({ distance_remaining }: Feedback) => ({ remaining: distance_remaining });
    await this.run('NavigateToPose', { pose: this.goal(goal), behavior_tree: behaviorTree }, call, { progress });
  }

  async navigateThroughPoses(
    request: { goals: readonly Pose[]; behaviorTree?: string },
    call: BaseCall,
  ): Promise<void> {
    const goal = { poses: this.goals(request.goals), behavior_tree: request.behaviorTree };
    await this.run('NavigateThroughPoses', goal, call, {
      progress: (now) => ({ remaining: now.distance_remaining, posesRemaining: now.number_of_poses_remaining }),
    });
  }

  computePathToPose(request: PathRequest & { goal: Pose }, call: BaseCall): Promise<Path> {
    return this.plan('ComputePathToPose', { goal: this.goal(request.goal, request.start) }, request, call);
  }

  computePathThroughPoses(request: PathRequest & { goals: readonly Pose[] }, call: BaseCall): Promise<Path> {
    return this.plan('ComputePathThroughPoses', { goals: this.goals(request.goals) }, request, call);
  }

  async isPathValid(path: Path, call: BaseCall): Promise<boolean> {
    const { is_valid } = await this.callService(
      'IsPathValid',
      call.server ?? 'is_path_valid',
      { path: this.path(path) },
      call,
    );
    return is_valid === true;
  }

  followPath(first: FollowRequest, call: BaseCall): PathFollowing {
    const progress = ({ distance_to_goal }: Feedback) => ({ remaining: distance_to_goal });
    const send = async (request: FollowRequest, signal: AbortSignal, onSent: () => void): Promise<void> => {
      const client = this.client('FollowPath', call);
      const goal = {
        path: this.path(request.path),
        controller_id: request.controllerId,
        goal_checker_id: request.goalCheckerId,
        // Humble has one progress checker, and no field to name it.
        progress_checker_id: client.goalType.has('progress_checker_id') ? request.progressCheckerId : undefined,
      };
      await client.server.need(call.serverTimeoutMs ?? this.ros.session.serverTimeoutMs, signal);
      const running = this.run('FollowPath', goal, call, { progress, signal });
      onSent();
      await running;
    };
    return new Following(first, send, call.signal);
  }

  async spin({ angle, timeAllowanceMs }: { angle: number; timeAllowanceMs: number }, call: BaseCall): Promise<void> {
    await this.run('Spin', { target_yaw: angle, time_allowance: toRosTime(timeAllowanceMs) }, call, {
      progress: (now) => ({ remaining: leftOf(angle, now.angular_distance_traveled) }),
    });
  }

  backUp({ distance, speed, timeAllowanceMs }: StraightRequest, call: BaseCall): Promise<void> {
    return this.straight('BackUp', { distance: Math.abs(distance), speed: Math.abs(speed), timeAllowanceMs }, call);
  }

  driveOnHeading(request: StraightRequest, call: BaseCall): Promise<void> {
    return this.straight('DriveOnHeading', request, call);
  }

  async clearCostmap(request: ClearRequest, call: BaseCall): Promise<void> {
    if (!call.server) {
      const example = 'local_costmap/clear_entirely_local_costmap';
      throw new ActionError('no-service', `Name the costmap's service, as in service_name="${example}".`);
    }
    const fields = request.area === 'entire' ? {} : { reset_distance: request.distance };
    await this.callService(CLEARERS[request.area], call.server, fields, call);
  }

  async cancel(move: keyof typeof CANCELED, call: BaseCall): Promise<void> {
    const { name } = this.client(CANCELED[move], call);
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
    return { retries: Number((await this.run('DockRobot', goal, call)).num_retries) };
  }

  async undock(
    { dockType, timeAllowanceMs }: { dockType?: string; timeAllowanceMs: number },
    call: BaseCall,
  ): Promise<void> {
    await this.run('UndockRobot', { dock_type: dockType, max_undocking_time: timeAllowanceMs / 1000 }, call);
  }

  private async straight(
    action: Action,
    { distance, speed, timeAllowanceMs }: StraightRequest,
    call: BaseCall,
  ): Promise<void> {
    await this.run(action, { target: { x: distance }, speed, time_allowance: toRosTime(timeAllowanceMs) }, call, {
      progress: (now) => ({ remaining: leftOf(distance, now.distance_traveled) }),
    });
  }

  private async plan(
    action: Action,
    goal: RosMessage,
    { start, plannerId }: PathRequest,
    call: BaseCall,
  ): Promise<Path> {
    const request = {
      ...goal,
      start: start && this.stamped(start),
      use_start: start !== undefined,
      planner_id: plannerId,
    };
    const result = await this.run(action, request, call, { moves: false });
    const { header, poses } = result.path as { header: PoseStamped['header']; poses: PoseStamped[] };
    return { poses: poses.map((pose) => fromPoseStamped(pose, header.frame_id)) };
  }

  private async run(action: Action, goal: RosMessage, call: BaseCall, details: GoalDetails = {}): Promise<RosMessage> {
    const { progress, moves, signal = call.signal } = details;
    const client = this.client(action, call);
    const onFeedback = progress && ((feedback: Feedback) => call.onProgress?.(progress(feedback)));
    const options = { id: this.nextId(call), signal, timeoutMs: call.serverTimeoutMs, moves, onFeedback };
    const outcome = await client.send(goal, options);
    const { status, result } = outcome;
    if (status === 'succeeded' && result.success !== false) return result;
    signal.throwIfAborted();
    // Humble's results have no code. The node then writes the action's UNKNOWN, so that recoveries still run.
    if (status === 'canceled' || !result.error_code) throw goalFailure(client.name, outcome);
    throw new NavigationError(Number(result.error_code), `${result.error_msg || `${client.name} aborted the goal`}`);
  }

  private callService(
    type: string,
    name: string,
    request: RosMessage,
    { signal, serverTimeoutMs }: BaseCall,
  ): Promise<RosMessage> {
    return this.ros
      .service(`nav2_msgs/srv/${type}`, this.own(name))
      .call(request, { signal, timeoutMs: serverTimeoutMs });
  }

  private client(action: Action, { server = SERVERS[action] }: BaseCall): ActionClient<RosMessage, Feedback> {
    // Before Jazzy, docking is a package of its own, with the same actions.
    const packages = ['nav2_msgs', ...(action.endsWith('Robot') ? ['opennav_docking_msgs'] : [])];
    const found = packages.find((name) => this.ros.hasType(`${name}/action/${action}_Goal`)) ?? packages[0];
    return this.ros.action(`${found}/action/${action}`, this.own(server));
  }

  private nextId({ id, signal }: BaseCall): string {
    const attempt = this.attempts.get(signal) ?? { id: id ?? uuid(), sent: 0 };
    this.attempts.set(signal, attempt);
    return laterGoalId(attempt.id, attempt.sent++);
  }

  private own(name: string): string {
    return inNamespace(this.options.namespace ?? '', name);
  }

  private stamped(pose: Pose): PoseStamped {
    return toPoseStamped(pose, this.options.globalFrame);
  }

  /** Nav2 needs a heading. A goal that has none gets that of the straight line to it, which is likely the least turn. */
  private goal(pose: Pose, from = this.pose({ globalFrame: pose.frame })): PoseStamped {
    if (!isAnyOrientation(pose.orientation) && yawOf(pose.orientation) !== undefined) return this.stamped(pose);
    return this.stamped({ ...pose, orientation: quaternionFromYaw(from ? bearing(from.position, pose.position) : 0) });
  }

  private goals(poses: readonly Pose[]): PoseStamped[] {
    return poses.map((pose, index) => this.goal(pose, poses[index - 1]));
  }

  private path({ poses }: Path): RosMessage {
    const stamped = poses.map((pose) => this.stamped(pose));
    return { header: { ...stamped[0]?.header, stamp: this.ros.stamp() }, poses: stamped };
  }
}

function leftOf(whole: number, done: number): number {
  return Math.max(Math.abs(whole) - Math.abs(done), 0);
}

/** A robot that runs Nav2, Humble or Jazzy, for `navigation({ robots })`. It needs no server until a node asks for one. */
export function nav2Base(ros: RosNode, options: Nav2BaseOptions = {}): MobileBase {
  return new Nav2Base(ros, options);
}
