import type { Pose, Vector3 } from '../../geometry/pose.js';
import type { BatteryReading, PoseFrames } from '../../navigation/mobile-base.js';
import type { Qos } from '../driver.js';
import { inNamespace } from '../link/namespace.js';
import { waitUntil } from '../link/wait-until.js';
import { fromPoseStamped, type PoseStamped } from '../messages/pose.js';
import type { RosNode } from '../ros-node.js';
import { discoveredBy, Latest, type Reading } from '../topics/latest.js';
import { Transforms } from '../topics/transforms.js';

/** Where a Nav2 robot is on the ROS graph. */
export interface Nav2BaseOptions extends PoseFrames {
  /** The robot's namespace, such as `r1`. By default the node's. */
  readonly namespace?: string;
  /** `odom` by default. */
  readonly odomTopic?: string;
  /** `battery_status` by default. */
  readonly batteryTopic?: string;
  /** A pose or a speed that is older counts as not known. 2 s by default. */
  readonly maxPoseAgeMs?: number;
  /** The same for the battery. 10 s by default. */
  readonly maxBatteryAgeMs?: number;
}

const SELECTORS = ['planner', 'controller', 'smoother', 'goal_checker', 'progress_checker'];
const CHARGING = 1;

/** Only the newest of a stream matters, and this hears reliable publishers too. */
const STREAM: Qos = { reliability: 'best_effort', depth: 1 };

/** What a robot's topics last said. Nothing here throws: what cannot be heard is not known. */
export class BaseReadings {
  private transforms: Transforms | undefined;
  private readonly reported = new Set<string>();

  constructor(
    private readonly ros: RosNode,
    private readonly options: Nav2BaseOptions,
  ) {}

  /** Subscribes, and waits out the discovery, so that a mission's first tick does not mistake it for a dead sensor. */
  async connect(): Promise<void> {
    const { wall } = this.ros.session.driver;
    if (this.ros.hasType('tf2_msgs/msg/TFMessage')) this.transforms = new Transforms(this.ros, this.options.namespace);
    const hasAll = (): boolean => {
      for (const subject of SELECTORS) this.selection(`${subject}_selector`);
      this.goalUpdate();
      this.speed();
      return [this.battery(), this.pose()].every(Boolean);
    };
    await waitUntil(hasAll, wall, discoveredBy(this.ros, wall.now()) - wall.now());
  }

  pose(frames: PoseFrames = {}): Pose | undefined {
    const { globalFrame = 'map', baseFrame = 'base_link', maxPoseAgeMs = 2000 } = this.options;
    const found = this.transforms?.lookUp(frames.globalFrame || globalFrame, frames.baseFrame || baseFrame);
    return found && found.ageMs <= maxPoseAgeMs ? found.pose : undefined;
  }

  speed(): number {
    const { odomTopic = 'odom', maxPoseAgeMs = 2000 } = this.options;
    const odometry = this.read<{ twist: { twist: { linear: Vector3 } } }>(
      'nav_msgs/Odometry',
      odomTopic,
      maxPoseAgeMs,
      STREAM,
    );
    const { x = 0, y = 0 } = odometry?.message.twist.twist.linear ?? {};
    return Math.hypot(x, y);
  }

  battery(topic = this.options.batteryTopic ?? 'battery_status'): BatteryReading | undefined {
    const maxAgeMs = this.options.maxBatteryAgeMs ?? 10_000;
    const state = this.read<Record<string, number>>('sensor_msgs/BatteryState', topic, maxAgeMs)?.message;
    if (!state) return undefined;
    // Many drivers give percent, though the message asks for 0 to 1. A level that is not measured is NaN, and must not
    // compare as "not low".
    const level = state.percentage > 1.5 ? state.percentage / 100 : state.percentage || 0;
    return { level, voltage: state.voltage || 0, charging: state.power_supply_status === CHARGING };
  }

  selection(topic: string): string | undefined {
    return this.read<{ data: string }>('std_msgs/String', topic)?.message.data;
  }

  goalUpdate(): { readonly pose: Pose; readonly ageMs: number } | undefined {
    const reading = this.read<PoseStamped>('geometry_msgs/PoseStamped', 'goal_update', Infinity, STREAM);
    return reading && { pose: fromPoseStamped(reading.message), ageMs: this.ros.clock.now() - reading.receivedAt };
  }

  private read<M>(type: string, topic: string, maxAgeMs = Infinity, qos?: Qos): Reading<M> | undefined {
    const { ros } = this;
    try {
      const reading = Latest.of<M>(ros, type, inNamespace(this.options.namespace ?? '', topic), qos).read();
      return reading && ros.clock.now() - reading.receivedAt <= maxAgeMs ? reading : undefined;
    } catch (error) {
      if (!this.reported.has(topic)) ros.session.report(topic, error);
      this.reported.add(topic);
      return undefined;
    }
  }
}
