import type { Pose } from '../../geometry/pose.js';
import { ANY_ORIENTATION } from '../../geometry/quaternion.js';
import { formatPose, parsePose, parseVector } from '../../geometry/read-pose.js';
import { showValue } from '../../text/show-value.js';
import { type Inputs, input } from '../../tree/ports/port.js';
import { convert, listOf, numberType, type PortType } from '../../tree/ports/port-type.js';
import type { Manipulator } from '../arm/manipulator.js';
import type { JointValues } from '../chain.js';
import { AXES, type GoalBounds } from '../ik/goal.js';
import type { TimingOptions } from '../motion/timing.js';
import type { Trajectory } from '../motion/trajectory.js';

const numbers = listOf(numberType());

/** Between semicolons, a comma is a decimal comma, which the reader then names. */
function fieldCount(text: string): number {
  const fields = text.replace(/;\s*$/, '');
  return fields.split(fields.includes(';') ? ';' : ',').length;
}

function readToolPose(value: unknown): Pose {
  const isList = Array.isArray(value) || (typeof value === 'string' && !/^\s*(json:|\{)/.test(value));
  const count = Array.isArray(value) ? value.length : isList && fieldCount(String(value));
  if (count === 3) return { position: parseVector(value), orientation: ANY_ORIENTATION };
  if (count === false || count >= 6) return parsePose(value);
  throw new Error(`${showValue(value)} is not a pose. Write x;y;z, x;y;z;roll;pitch;yaw or x;y;z;qx;qy;qz;qw.`);
}

/** As a base's pose, except that three numbers are a position alone. */
export const toolPoseType: PortType<Pose> = {
  name: 'tool pose',
  parse: readToolPose,
  accept: readToolPose,
  format: formatPose,
};

function readJoints(value: unknown): JointValues {
  if (Array.isArray(value) || (typeof value === 'string' && !value.includes('='))) return convert(numbers, value);
  const entries =
    typeof value === 'string'
      ? value.split(';').flatMap((part) => (part.trim() === '' ? [] : [part.split(/=(.*)/s)]))
      : Object.entries(value as object);
  return Object.fromEntries(entries.map(([name, given = '']) => [name.trim(), convert(numberType(), given)]));
}

/** `0;1.2;0.4` from base to tip, or `elbow=1.2;wrist=0` for some joints. */
export const jointsType: PortType<JointValues> = {
  name: 'joints',
  parse: readJoints,
  accept: (value) => (typeof value === 'object' && value !== null ? readJoints(value) : undefined),
  format: (values) =>
    (Array.isArray(values) ? values : Object.entries(values).map((entry) => entry.join('='))).join(';'),
};

function readBounds(value: unknown): GoalBounds {
  const given = convert(numbers, value);
  const pairs = given.length === 6 ? given.flatMap((width) => [-width, width]) : given;
  if (pairs.length === 12 && AXES.every((_, i) => pairs[2 * i] <= pairs[2 * i + 1])) {
    return Object.fromEntries(AXES.map((axis, i) => [axis, [pairs[2 * i], pairs[2 * i + 1]]]));
  }
  throw new Error('Write six widths, x;y;z;roll;pitch;yaw, or twelve numbers: the least and the greatest for each.');
}

const boundsType: PortType<GoalBounds> = {
  name: 'bounds',
  parse: readBounds,
  accept: (value) => (Array.isArray(value) ? readBounds(value) : value instanceof Object ? value : undefined),
  format: (bounds) => AXES.flatMap((axis) => bounds[axis] ?? [0, 0]).join(';'),
};

/** Its form is checked when it is run, against the arm's joints. */
export const trajectoryType: PortType<Trajectory> = {
  name: 'trajectory',
  parse(text) {
    if (/^\s*json:/.test(text)) return JSON.parse(text.replace('json:', ''));
    throw new Error('Name the key that PlanMotion writes, as in trajectory="{trajectory}".');
  },
  accept: (value) => (value instanceof Object && 'points' in value ? (value as Trajectory) : undefined),
  format: (trajectory) => `json:${JSON.stringify(trajectory)}`,
};

const POSE_FORMS = '`x;y;z`, `x;y;z;roll;pitch;yaw` or `x;y;z;qx;qy;qz;qw`';

export const GOAL_PORT = {
  goal: input(toolPoseType, { description: `Where the tool is to be: ${POSE_FORMS}.` }),
};

export const BOUNDS_PORT = {
  bounds: input(boundsType, {
    optional: true,
    description:
      'How far the tool may be from the goal, either way, on its axes: `x;y;z;roll;pitch;yaw`. Twelve numbers give each side.',
  }),
};

export const AVOID_COLLISIONS_PORT = {
  avoid_collisions: input.boolean({ default: true, description: 'Whether a posture that collides is refused.' }),
};

/** Above 0, which a port's range cannot say. */
export const SMALLEST = 1e-6;

export const PACE_PORTS = {
  velocity_scale: input.number({
    optional: true,
    min: SMALLEST,
    max: 1,
    description: "The share of the joints' velocity limits to use. By default the arm's own, or else 1.",
  }),
  acceleration_scale: input.number({
    optional: true,
    min: SMALLEST,
    max: 1,
    description: 'The share of their acceleration limits, likewise.',
  }),
};

export function paceOf({ setup }: Manipulator, inputs: Inputs<typeof PACE_PORTS>): TimingOptions {
  return {
    velocityScale: inputs.velocity_scale ?? setup.velocityScale,
    accelerationScale: inputs.acceleration_scale ?? setup.accelerationScale,
  };
}
