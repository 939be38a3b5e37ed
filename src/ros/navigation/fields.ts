/** Between the nodes' values and Nav2's messages. What a field is comes from the installed type, not from a release. */
import type { Pose } from '../../geometry/pose.js';
import type { Nav2Fields } from '../../navigation/mobile-base.js';
import { type Path, pathOf } from '../../navigation/path.js';
import { atOnce } from '../../tree/slices.js';
import { type FieldLayout, isMessageType, type RosMessage } from '../messages/layout.js';
import { fromPoseStamped, type PoseStamped, toPoseStamped } from '../messages/pose.js';
import { type RosTime, toMilliseconds } from '../messages/time.js';
import type { RosNode } from '../ros-node.js';

const POSE = 'geometry_msgs/msg/PoseStamped';
const PATH = 'nav_msgs/msg/Path';
const GOALS = 'nav_msgs/msg/Goals';
const DURATION = 'builtin_interfaces/msg/Duration';

/** Converts for one robot. */
export class Nav2Converter {
  constructor(
    private readonly ros: RosNode,
    private readonly globalFrame = 'map',
  ) {}

  /** The fields that this type has, as it wants them. */
  toMessage(type: string, fields: Nav2Fields): RosMessage {
    return this.convert(type, fields, (value, field) => this.toField(value, field));
  }

  /** The names of the fields that this type lacks, and that are set to something. */
  lacking(type: string, fields: Nav2Fields): string[] {
    const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
    return Object.keys(fields).filter((name) => isSet(fields[name]) && !this.fieldsOf(type).has(name));
  }

  fromMessage(type: string, message: RosMessage): Nav2Fields {
    return this.convert(type, message, (value, field) => this.fromField(value, field));
  }

  private fieldsOf(type: string): ReadonlyMap<string, FieldLayout> {
    return this.ros.session.driver.layoutOf(type)?.fields ?? new Map();
  }

  private convert(type: string, given: Nav2Fields, one: (value: unknown, type: string) => unknown): Nav2Fields {
    const converted: Record<string, unknown> = {};
    for (const [name, field] of this.fieldsOf(type)) {
      const value = given[name];
      if (value === undefined) continue;
      if (!isMessageType(field.type)) converted[name] = value;
      else
        converted[name] = field.length
          ? (value as unknown[]).map((item) => one(item, field.type))
          : one(value, field.type);
    }
    return converted;
  }

  private toField(value: unknown, type: string): unknown {
    if (type === POSE) return toPoseStamped(value as Pose, this.globalFrame);
    if (type !== PATH && type !== GOALS)
      return typeof value === 'object' ? this.toMessage(type, value as Nav2Fields) : value;
    const poses = (type === PATH ? (value as Path).poses : (value as Pose[])).map((pose) =>
      toPoseStamped(pose, this.globalFrame),
    );
    const header = { frame_id: poses[0]?.header.frame_id ?? this.globalFrame, stamp: this.ros.stamp() };
    return type === PATH ? { header, poses } : { header, goals: poses };
  }

  private fromField(value: unknown, type: string): unknown {
    if (type === POSE) return fromPoseStamped(value as PoseStamped);
    if (type === DURATION) return toMilliseconds(value as RosTime) / 1000;
    if (type !== PATH && type !== GOALS) return this.fromMessage(type, value as RosMessage);
    const { header, poses, goals } = value as Pick<PoseStamped, 'header'> & Record<'poses' | 'goals', PoseStamped[]>;
    if (type === GOALS) return goals.map((goal) => fromPoseStamped(goal, header.frame_id));
    // The stamps of a path only say when it was planned.
    const framed = poses.map(({ header: own, pose }) => ({
      ...pose,
      frame: own.frame_id || header.frame_id || undefined,
    }));
    return atOnce(pathOf(framed));
  }
}
