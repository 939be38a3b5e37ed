import type { Arm, ArmCall, GripRequest, GripResult } from '../../kinematics/arm/arm.js';
import { unlessAborted } from '../../kinematics/arm/traffic.js';
import type { ReadUrdfOptions } from '../../kinematics/model/description.js';
import { jointNamed, listNames } from '../../kinematics/model/lookup.js';
import { withFittedMeshes } from '../../kinematics/model/read-urdf.js';
import type { JointPositions, Robot } from '../../kinematics/model/robot.js';
import { parseUrdf } from '../../kinematics/model/urdf.js';
import type { Trajectory } from '../../kinematics/motion/trajectory.js';
import { ActionError, UnknownOutcomeError } from '../../tree/failure.js';
import { uuid } from '../../tree/uuid.js';
import type { Closable } from '../closable.js';
import { waitUntil } from '../link/wait-until.js';
import { laterGoalId } from '../messages/goal-id.js';
import type { RosNode } from '../ros-node.js';
import { sendGripperGoal } from './gripper-goal.js';
import { type JointStateMessage, JointStates } from './joint-states.js';
import { TrajectoryGoal } from './trajectory-goal.js';

/** Where a ROS 2 arm is found. Names are relative to the node's namespace. */
export interface RosArmOptions extends Pick<ReadUrdfOptions, 'packages'> {
  /** A `FollowJointTrajectory` action. By default `joint_trajectory_controller/follow_joint_trajectory`. */
  readonly trajectoryAction?: string;
  /**
   * A `GripperCommand` or `ParallelGripperCommand` action, whose position is the gripper joint's value. By default
   * `gripper_controller/gripper_cmd`.
   */
  readonly gripperAction?: string;
  /** By default `joint_states`. */
  readonly jointStates?: string;
  /** The latched topic with the URDF. By default `robot_description`. */
  readonly robotDescription?: string;
  /** The robot, in place of the one on that topic. */
  readonly robot?: Robot;
  /** Changes the robot from the topic, for instance with `withShapes` or `withJointLimits`. */
  readonly adapt?: (robot: Robot) => Robot;
  /** An older reading of a joint counts as none. By default 1,000. */
  readonly maxAgeMs?: number;
}

/** An arm behind ROS 2's trajectory and gripper controllers. */
export function rosArm(ros: RosNode, options: RosArmOptions = {}): Arm {
  return new RosArm(ros, options);
}

/** After a goal has ended, the joints have this long to be seen at rest. */
const SETTLE_MS = 2000;
const LATCHED = { durability: 'transient_local', depth: 1 } as const;

class RosArm implements Arm {
  readonly #ros: RosNode;
  readonly #options: RosArmOptions;
  readonly #states: JointStates;
  readonly #topics: { readonly states: string; readonly description: string };
  readonly #subscriptions: Closable[] = [];
  #robot: Robot | undefined;
  /** Why the description that came cannot be used. */
  #fault: unknown;
  /** Set while the meshes of a description are being fitted. */
  #reading: Promise<unknown> | undefined;
  #goal: TrajectoryGoal | undefined;
  #goalIds: () => string = uuid;

  constructor(ros: RosNode, options: RosArmOptions) {
    const { jointStates = 'joint_states', robotDescription = 'robot_description', maxAgeMs = 1000 } = options;
    this.#ros = ros;
    this.#options = options;
    this.#robot = options.robot;
    this.#states = new JointStates(ros.clock, maxAgeMs);
    this.#topics = { states: ros.resolve(jointStates), description: ros.resolve(robotDescription) };
  }

  /** Waits a little for the first data, so that a condition in the first tick has some. */
  async connect(): Promise<void> {
    const ros = this.#ros;
    const { states, description } = this.#topics;
    const hear = (message: JointStateMessage): void => this.#states.hear(message);
    this.#subscriptions.push(ros.subscribe('sensor_msgs/msg/JointState', states, hear, { reliability: 'best_effort' }));
    if (!this.#options.robot) {
      const describe = ({ data }: { data: string }): Promise<void> => this.#describe(data);
      this.#subscriptions.push(ros.subscribe('std_msgs/msg/String', description, describe, LATCHED));
    }
    await this.#until(() => this.#isDescribed() && this.#states.serial > 0, ros.session.discoveryMs);
    await this.#reading;
  }

  disconnect(): void {
    for (const subscription of this.#subscriptions.splice(0)) subscription.close();
  }

  robot(): Robot | undefined {
    return this.#robot;
  }

  positions(): JointPositions {
    return this.#states.positions();
  }

  async ready(joints: readonly string[], signal: AbortSignal): Promise<void> {
    const { serverTimeoutMs } = this.#ros.session;
    const { states, description } = this.#topics;
    const unread = (): string[] => {
      const positions = this.positions();
      return joints.filter((name) => !Object.hasOwn(positions, name));
    };
    await this.#until(() => this.#isDescribed() && unread().length === 0, serverTimeoutMs, signal);
    while (this.#reading) await unlessAborted(this.#reading, signal);
    if (this.#fault) throw this.#fault;
    const [topic, what, source] = this.#robot
      ? [states, unread().length > 0 && `recent position of ${listNames(unread())}`, 'joint_state_broadcaster']
      : [description, 'URDF', 'robot_state_publisher'];
    if (what)
      throw new ActionError(
        'no-data',
        `No ${what} came on ${topic} within ${serverTimeoutMs} ms. Is ${source} running?`,
      );
  }

  async execute(trajectory: Trajectory, call: ArmCall): Promise<void> {
    call.signal.throwIfAborted();
    if (!this.#robot) await this.ready([], call.signal);
    const { trajectoryAction = 'joint_trajectory_controller/follow_joint_trajectory' } = this.#options;
    const client = this.#ros.action('control_msgs/action/FollowJointTrajectory', trajectoryAction);
    const limits = trajectory.jointNames.map((name) => jointNamed(this.#robot as Robot, name));
    const goal = new TrajectoryGoal(this.#ros, client, this.#states, trajectory, limits);
    const goalIds = this.#goalIdsFor(call);
    const earlier = this.#goal;
    if (earlier) earlier.replaced = true;
    this.#goal = goal;
    try {
      await this.#untilAtRest(
        goal.run(call.signal, goalIds, earlier !== undefined),
        trajectory.jointNames,
        () => goal.replaced,
      );
    } finally {
      if (this.#goal === goal) this.#goal = undefined;
    }
  }

  async grip(request: GripRequest, call: ArmCall): Promise<GripResult> {
    call.signal.throwIfAborted();
    const { gripperAction = 'gripper_controller/gripper_cmd' } = this.#options;
    const joints = Object.hasOwn(this.positions(), request.joint) ? [request.joint] : [];
    return this.#untilAtRest(sendGripperGoal(this.#ros, gripperAction, request, call), joints);
  }

  /** An action's later goals are named after its first, so that all of them can be canceled after a crash. */
  #goalIdsFor({ id }: ArmCall): () => string {
    let sent = 0;
    if (id !== undefined) this.#goalIds = () => laterGoalId(id, sent++);
    return this.#goalIds;
  }

  /** A controller ends a goal when it has sent its last command. The next move needs a reading from after that. */
  async #untilAtRest<T>(goal: Promise<T>, joints: readonly string[], goesOn = (): boolean => false): Promise<T> {
    const [ended] = await Promise.allSettled([goal]);
    const isUnknown = ended.status === 'rejected' && ended.reason instanceof UnknownOutcomeError;
    const { serial } = this.#states;
    const isDone = (): boolean => isUnknown || goesOn() || this.#states.since(serial, joints) === 'still';
    if (!(await this.#until(isDone, SETTLE_MS)) && this.#states.since(serial, joints) === 'moving') {
      throw new UnknownOutcomeError(
        `The goal has ended, but ${this.#topics.states} shows the arm moving ${SETTLE_MS} ms later.`,
      );
    }
    return goal;
  }

  #until(isTrue: () => boolean, timeoutMs: number, signal?: AbortSignal): Promise<boolean> {
    return waitUntil(isTrue, this.#ros.session.driver.wall, timeoutMs, signal);
  }

  #isDescribed(): boolean {
    return this.#robot !== undefined || this.#fault !== undefined || this.#reading !== undefined;
  }

  async #describe(urdf: string): Promise<void> {
    const { adapt = (robot: Robot) => robot, packages } = this.#options;
    const read = async (): Promise<Robot> =>
      adapt(await withFittedMeshes(parseUrdf(urdf, { file: this.#topics.description }), { packages }));
    const reading = Promise.allSettled([this.#ros.clock.hold(read())]);
    this.#reading = reading;
    const [result] = await reading;
    if (this.#reading !== reading) return;
    this.#reading = undefined;
    [this.#robot, this.#fault] = result.status === 'fulfilled' ? [result.value, undefined] : [undefined, result.reason];
  }
}
