import type { Pose, Vector3 } from '../../geometry/pose.js';
import { isAnyOrientation } from '../../geometry/quaternion.js';
import { composePoses } from '../../geometry/transform.js';
import type { BatteryReading, Motion, PoseFrames, Scenery } from '../../navigation/mobile-base.js';
import type { Nav2Release } from '../../navigation/release.js';
import type { Qos } from '../driver.js';
import { inNamespace } from '../link/namespace.js';
import { waitUntil } from '../link/wait-until.js';
import { fromPoseStamped, type PoseStamped } from '../messages/pose.js';
import { type RosTime, toMilliseconds } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';
import { discoveredBy, type Hearing, LATCHED, Latest, type Reading } from '../topics/latest.js';
import { Transforms } from '../topics/transforms.js';
import { mapOf, type OccupancyGrid } from './map-topic.js';

/** Where a Nav2 robot is on the ROS graph. */
export interface Nav2BaseOptions extends PoseFrames {
  /** The robot's namespace, such as `r1`. By default the node's. */
  readonly namespace?: string;
  /** Whose meanings hold where releases differ. By default, the one whose nav2_msgs are sourced. */
  readonly release?: Nav2Release;
  /** `odom` by default. */
  readonly odomTopic?: string;
  /** `battery_status` by default. If that is silent in the robot's namespace, Nav2's `/battery_status` is heard. */
  readonly batteryTopic?: string;
  /** A pose or a speed that is older counts as not known. 2 s by default. */
  readonly maxPoseAgeMs?: number;
  /** The same for the battery. 10 s by default. */
  readonly maxBatteryAgeMs?: number;
}

const SELECTORS = ['planner', 'controller', 'smoother', 'goal_checker', 'progress_checker', 'path_handler'];
const CHARGING = 1;
const ODOMETRY = 'nav_msgs/Odometry';
const BATTERY_TOPIC = 'battery_status';

/** Only the newest of a stream matters, and this hears reliable publishers too. */
const STREAM: Qos = { reliability: 'best_effort', depth: 1 };

interface Odometry {
  readonly header: { readonly stamp: RosTime };
  readonly twist: { readonly twist: { readonly linear: Vector3; readonly angular: Vector3 } };
}

/** What a robot's topics last said. Nothing here throws: what cannot be heard is not known. */
export class BaseReadings {
  private transforms: Transforms | undefined;
  private acceleration = 0;
  private readonly reported = new Set<string>();
  /** The battery topics that give percent, though the message asks for 0 to 1. */
  private readonly inPercent = new Set<string>();
  private readonly fixedUpdates = new WeakMap<object, readonly Pose[]>();

  constructor(
    protected readonly ros: RosNode,
    protected readonly options: Nav2BaseOptions,
  ) {}

  /** Subscribes, and waits out the discovery, so that a mission's first tick does not mistake it for a dead sensor. */
  protected async listen(): Promise<void> {
    const { wall } = this.ros.session.driver;
    if (this.ros.hasType('tf2_msgs/msg/TFMessage')) this.transforms = new Transforms(this.ros, this.options.namespace);
    this.followAcceleration();
    const hasAll = (): boolean => {
      for (const subject of SELECTORS) this.selection(`${subject}_selector`);
      this.goalUpdate();
      this.goalsUpdate();
      return [this.battery(), this.pose()].every(Boolean);
    };
    await waitUntil(hasAll, wall, discoveredBy(this.ros, wall.now()) - wall.now());
  }

  pose(frames: PoseFrames = {}, maxAgeMs = this.options.maxPoseAgeMs ?? 2000): Pose | undefined {
    const { globalFrame = 'map', baseFrame = 'base_link' } = this.options;
    const found = this.transforms?.lookUp(frames.globalFrame || globalFrame, frames.baseFrame || baseFrame);
    return found && found.ageMs <= maxAgeMs ? found.pose : undefined;
  }

  /** A frame that hangs on no other cannot move with the robot. It is left to Nav2, which may know it. */
  inGlobalFrame(pose: Pose): Pose | undefined {
    const { globalFrame = 'map', baseFrame = 'base_link', maxPoseAgeMs = 2000 } = this.options;
    const { frame = globalFrame, stampedAt, ...rest } = pose;
    if (frame === globalFrame || (frame !== baseFrame && !this.transforms?.hasParent(frame))) return pose;
    const origin = this.transforms?.lookUp(globalFrame, frame, stampedAt);
    if (!origin || origin.ageMs > maxPoseAgeMs) return undefined;
    const { position, orientation } = composePoses(origin.pose, pose);
    return {
      ...rest,
      position,
      orientation: isAnyOrientation(pose.orientation) ? pose.orientation : orientation,
      frame: globalFrame,
    };
  }

  speed(): number {
    return this.motion()?.speed ?? 0;
  }

  motion(maxAgeMs = this.options.maxPoseAgeMs ?? 2000): Motion | undefined {
    const { linear, angular } =
      this.read<Odometry>(ODOMETRY, this.options.odomTopic ?? 'odom', maxAgeMs, STREAM)?.message.twist.twist ?? {};
    return (
      linear &&
      angular && { speed: Math.hypot(linear.x, linear.y), turnRate: angular.z, acceleration: this.acceleration }
    );
  }

  battery(named?: string): BatteryReading | undefined {
    const topic = named || (this.options.batteryTopic ?? BATTERY_TOPIC);
    const read = (name: string) => this.read<Record<string, number>>('sensor_msgs/BatteryState', name);
    const reading = read(topic) ?? (topic === BATTERY_TOPIC ? read(`/${topic}`) : undefined);
    if (!reading || this.ros.clock.now() - reading.receivedAt > (this.options.maxBatteryAgeMs ?? 10_000))
      return undefined;
    const { message: state } = reading;
    // A level that is not measured is NaN, and must not compare as "not low".
    const percentage = state.percentage || 0;
    if (percentage > 1.5) this.inPercent.add(topic);
    const level = this.inPercent.has(topic) ? percentage / 100 : percentage;
    return { level, percentage, voltage: state.voltage || 0, charging: state.power_supply_status === CHARGING };
  }

  /** The map server's map, in the robot's namespace or else the fleet's. Nothing subscribes to it until this is asked. */
  scenery(): Scenery {
    const read = (topic: string) => this.read<OccupancyGrid>('nav_msgs/OccupancyGrid', topic, Infinity, LATCHED);
    const reading = read('map') ?? read('/map');
    return { map: reading && mapOf(reading.message) };
  }

  selection(topic: string): string | undefined {
    return this.read<{ data: string }>('std_msgs/String', topic)?.message.data;
  }

  goalUpdate(): { readonly pose: Pose; readonly ageMs: number } | undefined {
    const reading = this.read<PoseStamped>('geometry_msgs/PoseStamped', 'goal_update', Infinity, 'any');
    const update = reading && this.fixedUpdate(reading, [reading.message]);
    return update && { pose: update.poses[0], ageMs: update.ageMs };
  }

  goalsUpdate(): { readonly poses: readonly Pose[]; readonly ageMs: number } | undefined {
    if (!this.ros.hasType('nav_msgs/msg/Goals')) return undefined;
    const reading = this.read<{ goals: PoseStamped[] }>('nav_msgs/Goals', 'goals_update', Infinity, 'any');
    return reading && this.fixedUpdate(reading, reading.message.goals);
  }

  /** Goals from a topic are fixed as of their arrival. Those that cannot be, and an empty list, count as none. */
  private fixedUpdate(reading: Reading<unknown>, goals: readonly PoseStamped[]) {
    const { clock } = this.ros;
    const ageMs = clock.now() - reading.receivedAt;
    const fix = (goal: PoseStamped) =>
      this.inGlobalFrame({ stampedAt: clock.date() - ageMs, ...fromPoseStamped(goal) });
    const poses = this.fixedUpdates.get(reading) ?? goals.map(fix);
    if (poses.length === 0 || !poses.every((pose) => pose !== undefined)) return undefined;
    this.fixedUpdates.set(reading, poses);
    return { poses, ageMs };
  }

  private followAcceleration(): void {
    let last: Odometry | undefined;
    this.latest<Odometry>(ODOMETRY, this.options.odomTopic ?? 'odom', STREAM)?.listen(({ message }) => {
      const elapsedMs = last ? toMilliseconds(message.header.stamp) - toMilliseconds(last.header.stamp) : 0;
      const gain = message.twist.twist.linear.x - (last?.twist.twist.linear.x ?? 0);
      this.acceleration = elapsedMs > 0 ? (1000 * gain) / elapsedMs : 0;
      last = message;
    });
  }

  private read<M>(type: string, topic: string, maxAgeMs = Infinity, qos?: Hearing): Reading<M> | undefined {
    const reading = this.latest<M>(type, topic, qos)?.read();
    return reading && this.ros.clock.now() - reading.receivedAt <= maxAgeMs ? reading : undefined;
  }

  private latest<M>(type: string, topic: string, qos?: Hearing): Latest<M> | undefined {
    try {
      return Latest.of<M>(this.ros, type, inNamespace(this.options.namespace ?? '', topic), qos);
    } catch (error) {
      if (!this.reported.has(topic)) this.ros.session.report(topic, error);
      this.reported.add(topic);
      return undefined;
    }
  }
}
