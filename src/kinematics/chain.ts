import type { Pose } from '../geometry/pose.js';
import { InputError } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import { checkRobot } from './check-options.js';
import { Linkage, type Passage } from './linkage.js';
import { refuseDefects } from './model/defects.js';
import { jointsAbove, listNames } from './model/lookup.js';
import type { Joint, JointLimits, JointPositions, Robot } from './model/robot.js';
import { checkPose } from './model/validate.js';
import { fromPose, IDENTITY_POSE, toPose } from './transform.js';

/** The two ends of a chain. */
export interface ChainEnds {
  /** The link in whose frame poses are given. By default the robot's root. */
  readonly base?: string;
  /** The link at the end of the chain. */
  readonly tip: string;
  /** The tool's frame in the tip's. By default they are the same. */
  readonly tool?: Pose;
}

/** A joint that a chain drives. */
export interface ChainJoint extends JointLimits {
  readonly name: string;
  /** Whether a whole turn of it leaves every link where it was. */
  readonly periodic: boolean;
}

/** A value for every joint from base to tip, or for some of them by name. */
export type JointValues = readonly number[] | JointPositions;

const linkages = new WeakMap<Chain, Linkage>();

/** The joints between any two links of a robot, with forward kinematics and the Jacobian. */
export class Chain {
  /** The link in whose frame poses are given. */
  readonly base: string;
  /** The link at its end. */
  readonly tip: string;
  /** The tool's frame in the tip's. */
  readonly tool: Pose;
  /** The joints that move the tip, from base to tip. A mimic has no value of its own: its leader stands for it. */
  readonly joints: readonly ChainJoint[];

  /** @throws InputError for an unknown link, and for a joint between the two that has a defect. */
  constructor(
    readonly robot: Robot,
    { base = robot.root, tip, tool = IDENTITY_POSE }: ChainEnds,
  ) {
    checkRobot(robot);
    if (typeof tip !== 'string') throw new TypeError("tip must be the name of a link, as in { tip: 'tool0' }.");
    this.base = base;
    this.tip = tip;
    this.tool = checkPose(tool, 'The tool', robot);
    const route = routeBetween(robot, base, tip);
    refuseDefects(route.map(({ joint }) => joint));
    this.joints = drivenJoints(robot, route);
    const names = this.joints.map(({ name }) => name);
    linkages.set(this, new Linkage(route, names, fromPose(tool)));
  }

  /** The tool's pose in the base's frame. Limits are not checked. */
  forward(joints: JointValues): Pose {
    return toPose(linkageOf(this).place(valuesFor(this, joints)));
  }

  /** Six rows, with a column for each joint: the tool's linear and then its angular velocity, in the base's frame. */
  jacobian(joints: JointValues): number[][] {
    const linkage = linkageOf(this);
    const columns = new Float64Array(6 * this.joints.length);
    const starts = Int32Array.from(this.joints, (_, j) => 6 * j);
    linkage.place(valuesFor(this, joints));
    linkage.addJacobian(columns, starts);
    return Array.from({ length: 6 }, (_, row) => this.joints.map((_, j) => columns[6 * j + row]));
  }
}

export function linkageOf(chain: Chain): Linkage {
  return linkages.get(chain) as Linkage;
}

/** Up from the base to the link that both ends hang from, then down to the tip. */
export function routeBetween(robot: Robot, base: string, tip: string): Passage[] {
  const [up, down] = [jointsAbove(robot, base), jointsAbove(robot, tip)];
  let shared = 0;
  while (shared < up.length && up[shared] === down[shared]) shared++;
  const ascent = up.slice(shared).map((joint) => ({ joint, upward: true }));
  return [...ascent.reverse(), ...down.slice(shared).map((joint) => ({ joint, upward: false }))];
}

function drivenJoints(robot: Robot, route: readonly Passage[]): ChainJoint[] {
  const byName = new Map(robot.joints.map((joint) => [joint.name, joint]));
  const moving = route.map(({ joint }) => joint).filter(({ type }) => type !== 'fixed');
  const onRoute = new Set(moving.map(({ name }) => name));
  const names = moving.flatMap(({ name, mimic }) => (!mimic ? [name] : onRoute.has(mimic.joint) ? [] : [mimic.joint]));
  const mimics = robot.joints.filter(({ mimic }) => mimic);
  return [...new Set(names)].map((name) => {
    const leader = byName.get(name) as Joint;
    let { velocity, acceleration } = leader;
    let periodic = leader.type !== 'prismatic';
    for (const follower of mimics) {
      if (follower.mimic?.joint !== name) continue;
      const { multiplier } = follower.mimic;
      periodic &&= follower.type !== 'prismatic' && Number.isInteger(multiplier);
      velocity = Math.min(velocity, follower.velocity / Math.abs(multiplier));
      acceleration = Math.min(acceleration, follower.acceleration / Math.abs(multiplier));
    }
    return { name, lower: leader.lower, upper: leader.upper, velocity, acceleration, periodic };
  });
}

/** Some joints of a robot, in the order of their values. */
export interface JointGroup {
  readonly robot: Robot;
  readonly joints: readonly ChainJoint[];
}

/** @throws InputError if the group has no such joint. */
export function indexOfJoint({ robot, joints }: JointGroup, name: string): number {
  const names = joints.map((joint) => joint.name);
  if (names.includes(name)) return names.indexOf(name);
  const hint = didYouMean(name, names, `Those are ${listNames(names)}.`);
  throw InputError.at(robot, 'unknown-joint', `"${name}" is not one of the chain's joints.${hint}`);
}

/**
 * The values in the group's order.
 *
 * @param rest Values for the joints that are not named. Without it, all must be.
 * @throws InputError for a wrong count, an unknown name, or a value that is not a finite number.
 */
export function valuesFor(group: JointGroup, given: JointValues, rest?: ArrayLike<number>): Float64Array {
  const { robot, joints } = group;
  const values = new Float64Array(joints.length).fill(Number.NaN);
  if (Array.isArray(given) || ArrayBuffer.isView(given)) {
    if (given.length !== joints.length) {
      const names = joints.map(({ name }) => name).join(', ');
      const advice =
        joints.length > 0 ? `In order, they are: ${names}.` : 'No joint moves between the base and the tip.';
      const message = `${joints.length} joint values are needed, not ${given.length}. ${advice}`;
      throw InputError.at(robot, 'joint-count', message);
    }
    values.set(given as readonly number[]);
  } else {
    if (rest) values.set(rest);
    for (const [name, value] of Object.entries(given)) values[indexOfJoint(group, name)] = value;
  }
  for (let j = 0; j < values.length; j++) {
    if (Number.isFinite(values[j])) continue;
    throw InputError.at(robot, 'bad-number', `The joint "${joints[j].name}" needs a value that is a finite number.`);
  }
  return values;
}
