import type { Pose } from '../../geometry/pose.js';
import { InputError } from '../../text/diagnostic.js';
import { IDENTITY_POSE } from '../transform.js';
import { assemble } from './assemble.js';
import { jointNamed, linkNamed } from './lookup.js';
import type { Joint, JointLimits, Robot, Shape } from './robot.js';
import { checkPose, checkShape } from './validate.js';

/** Where `attachRobot` puts the part. */
export interface Mounting {
  /** The link that carries it. */
  readonly link: string;
  /** The part's root in that link's frame. */
  readonly pose?: Pose;
  /** Goes before the name of each of the part's links and joints. */
  readonly prefix?: string;
}

/** A robot with another fixed to one of its links, such as a hand on an arm. */
export function attachRobot(robot: Robot, part: Robot, { link, pose = IDENTITY_POSE, prefix = '' }: Mounting): Robot {
  const links = part.links.map((each) => ({ ...each, name: prefix + each.name }));
  const joints = part.joints.map((joint) => ({
    ...joint,
    name: prefix + joint.name,
    parent: prefix + joint.parent,
    child: prefix + joint.child,
    mimic: joint.mimic && { ...joint.mimic, joint: prefix + joint.mimic.joint },
  }));
  const taken = new Set(robot.links.map(({ name }) => name));
  const clash = links.find(({ name }) => taken.has(name));
  if (clash) {
    const message = `Both robots have a link "${clash.name}". Give the attached one a prefix.`;
    throw InputError.at(clash.place, 'duplicate-link', message);
  }
  const mount: Joint = {
    name: `${prefix}${part.root}_mount`,
    type: 'fixed',
    parent: linkNamed(robot, link).name,
    child: prefix + part.root,
    origin: checkPose(pose, 'The pose of the attached robot', part),
    axis: { x: 1, y: 0, z: 0 },
    lower: 0,
    upper: 0,
    velocity: 0,
    acceleration: 0,
    place: { file: part.file },
  };
  return assemble({
    ...robot,
    links: [...robot.links, ...links],
    joints: [...robot.joints, mount, ...joints],
    warnings: [...robot.warnings, ...part.warnings],
  });
}

/** The names that `withPlanarBase` adds. */
export const PLANAR_BASE = { root: 'planar_origin', joints: ['planar_x', 'planar_y', 'planar_yaw'] } as const;

/**
 * A robot that is free to drive on the floor. Its new root is the link `planar_origin`, from which the joints
 * `planar_x`, `planar_y` and `planar_yaw` lead to the old one. They have no ends until `withJointLimits` sets some.
 */
export function withPlanarBase(robot: Robot): Robot {
  const place = { file: robot.file };
  const frames = [PLANAR_BASE.root, 'planar_x_link', 'planar_y_link', robot.root];
  const joints = PLANAR_BASE.joints.map(
    (name, i): Joint => ({
      name,
      type: i < 2 ? 'prismatic' : 'continuous',
      parent: frames[i],
      child: frames[i + 1],
      origin: IDENTITY_POSE,
      axis: { x: Number(i === 0), y: Number(i === 1), z: Number(i === 2) },
      lower: -Infinity,
      upper: Infinity,
      velocity: 1,
      acceleration: 1,
      place,
    }),
  );
  const links = frames.slice(0, -1).map((name) => ({ name, shapes: [], meshes: [], place }));
  return assemble({ ...robot, links: [...links, ...robot.links], joints: [...joints, ...robot.joints] });
}

/** A robot in which the named links have these shapes, in place of their own shapes and meshes. One with none is not checked. */
export function withShapes(robot: Robot, shapes: Readonly<Record<string, readonly Shape[]>>): Robot {
  for (const [name, given] of Object.entries(shapes)) {
    linkNamed(robot, name);
    for (const shape of given) checkShape(shape, `A shape of "${name}"`, robot);
  }
  const links = robot.links.map((link) =>
    Object.hasOwn(shapes, link.name) ? { ...link, shapes: shapes[link.name], meshes: [], defect: undefined } : link,
  );
  const mended = robot.links.flatMap(({ name, defect }) =>
    defect && Object.hasOwn(shapes, name) ? defect.message : [],
  );
  return { ...robot, links, warnings: robot.warnings.filter(({ message }) => !mended.includes(message)) };
}

/** A robot in which the named joints have these limits. A limit that is not given stays as it is. */
export function withJointLimits(robot: Robot, limits: Readonly<Record<string, Partial<JointLimits>>>): Robot {
  const changed = new Map<string, Joint>();
  for (const [name, given] of Object.entries(limits)) {
    const joint = jointNamed(robot, name);
    const { lower = joint.lower, upper = joint.upper } = given;
    const { velocity = joint.velocity, acceleration = joint.acceleration } = given;
    if (!(lower <= upper && velocity > 0 && acceleration > 0 && Number.isFinite(velocity + acceleration))) {
      const message = `"${name}" needs a lower limit that is not above the upper, and a velocity and acceleration above 0.`;
      throw InputError.at(joint.place, 'bad-limit', message);
    }
    changed.set(name, { ...joint, lower, upper, velocity, acceleration });
  }
  return { ...robot, joints: robot.joints.map((joint) => changed.get(joint.name) ?? joint) };
}
