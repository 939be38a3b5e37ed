import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { fromPose, identity, multiply, rotationAbout, type Transform, translation } from '../transform.js';
import { refuseDefects } from './defects.js';
import type { Joint, JointLimits, JointPositions, Link, Robot } from './robot.js';

/** The most names that a message lists. */
const LISTED = 12;

export function listNames(names: readonly string[]): string {
  return names.slice(0, LISTED).join(', ') + (names.length > LISTED ? ` and ${names.length - LISTED} more` : '');
}

/** @throws InputError if the robot has no such link. */
export function linkNamed(robot: Robot, name: string): Link {
  const link = robot.links.find((candidate) => candidate.name === name);
  if (link) return link;
  const names = robot.links.map((candidate) => candidate.name);
  const hint = didYouMean(name, names, `Its links are ${listNames(names)}.`);
  throw InputError.at(robot, 'unknown-link', `The robot has no link "${name}".${hint}`);
}

/** @throws InputError if the robot has no such joint that moves. */
export function jointNamed(robot: Robot, name: string): Joint {
  const moving = robot.joints.filter(({ type }) => type !== 'fixed');
  const joint = moving.find((candidate) => candidate.name === name);
  if (joint) return joint;
  refuseDefects(robot.joints.filter((held) => held.name === name));
  const names = moving.map((candidate) => candidate.name);
  const hint = didYouMean(name, names, `Those that move are ${listNames(names)}.`);
  throw InputError.at(robot, 'unknown-joint', `The robot has no moving joint "${name}".${hint}`);
}

/** The joints from the root down to a link. */
export function jointsAbove(robot: Robot, link: string): Joint[] {
  const path: Joint[] = [];
  let current = linkNamed(robot, link).name;
  for (const joint of robot.joints.toReversed()) {
    if (joint.child !== current) continue;
    path.push(joint);
    current = joint.parent;
  }
  return path.reverse();
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.max(lower, Math.min(value, upper));
}

/** The middle of a joint's range, or 0 if it has no ends. */
export function midRangeOf({ lower, upper }: JointLimits): number {
  return Number.isFinite(upper - lower) ? (lower + upper) / 2 : clamp(0, lower, upper);
}

/** Every moving joint's value. One that is not given is at 0, or at the limit nearest to 0; a mimic follows its leader. */
export function allPositions(robot: Robot, given: JointPositions): Map<string, number> {
  const values = new Map<string, number>();
  for (const { name, type, lower, upper } of robot.joints) {
    if (type !== 'fixed') values.set(name, Object.hasOwn(given, name) ? given[name] : clamp(0, lower, upper));
  }
  for (const { name, mimic } of robot.joints) {
    if (mimic) values.set(name, mimic.multiplier * (values.get(mimic.joint) ?? 0) + mimic.offset);
  }
  return values;
}

/** The child's frame in the parent's. */
export function jointTransform({ type, origin, axis }: Joint, value: number): Transform {
  if (type === 'fixed') return fromPose(origin);
  const motion =
    type === 'prismatic' ? translation(axis.x * value, axis.y * value, axis.z * value) : rotationAbout(axis, value);
  return multiply(fromPose(origin), motion, motion);
}

/** A link's frame in the root's. */
export function linkTransform(robot: Robot, link: string, positions: JointPositions): Transform {
  const values = allPositions(robot, positions);
  return jointsAbove(robot, link).reduce(
    (frame, joint) => multiply(frame, jointTransform(joint, values.get(joint.name) ?? 0)),
    identity(),
  );
}
