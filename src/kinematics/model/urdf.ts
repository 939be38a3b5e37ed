import type { Pose, Vector3 } from '../../geometry/pose.js';
import { normalizeQuaternion, quaternionFromRpy } from '../../geometry/quaternion.js';
import { type Diagnostic, errorAt, InputError, warningAt } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { hasEnoughProblems, throwProblems } from '../../text/problems.js';
import { closest, didYouMean } from '../../text/suggest.js';
import { attributeValue, findAttribute, type XmlElement } from '../../xml/parse-elements.js';
import { assemble } from './assemble.js';
import { defectOf, HELD } from './defects.js';
import { parseDescription, type ReadUrdfOptions } from './description.js';
import { misspellings } from './misspellings.js';
import type { Joint, JointLimits, Link, MeshReference, Robot, Shape } from './robot.js';

const MAX_PARTS = 10_000;
const MAX_WARNINGS = 50;
const SHAPES = ['box', 'sphere', 'cylinder', 'capsule', 'mesh'];
const JOINT_TYPES = ['fixed', 'revolute', 'continuous', 'prismatic', 'planar', 'floating'];
/** The speed of a joint whose file gives none, or 0, as CAD exporters write. */
const DEFAULT_VELOCITY = 1;
/** Few files give an acceleration. Without one, a joint takes this many seconds to reach its full speed. */
const DEFAULT_RAMP = 0.5;

/**
 * Reads a robot from URDF or xacro text. It opens no mesh: `readUrdf` does. A link's shape or a joint's motion that cannot be
 * read is a warning here, and an error of the chain or the collision check that needs it.
 *
 * @throws InputError with the line of each fault in the tree of links and joints.
 */
export function parseUrdf(text: string, options: ReadUrdfOptions & { readonly file?: string } = {}): Robot {
  const { file = 'robot.urdf' } = options;
  const { root: robot, warnings: said } = parseDescription(text, file, options);
  if (robot.tag !== 'robot') {
    const advice = robot.tag === 'sdf' ? 'This is SDF: export the model as URDF.' : 'Check that it is the right file.';
    throw InputError.at(robot.position, 'not-urdf', `A URDF begins with <robot>, not <${robot.tag}>. ${advice}`);
  }
  const links: Link[] = [];
  const joints: Joint[] = [];
  const warnings = [...said, ...misspellings(robot)];
  const errors: Diagnostic[] = [];
  for (const element of robot.children) {
    if (links.length + joints.length > MAX_PARTS) {
      const message = `The limit is ${MAX_PARTS} links and joints together. Describe one robot in a file.`;
      throw InputError.at(element.position, 'too-large', message);
    }
    try {
      if (element.tag === 'link') links.push(readLink(element));
      else if (element.tag === 'joint') joints.push(readJoint(element, warnings));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(...error.diagnostics);
      if (hasEnoughProblems(errors)) break;
    }
  }
  throwProblems(errors);
  const whole = assemble({ name: attributeValue(robot, 'name') ?? '', file, links, joints, warnings });
  const defects = new Set([...whole.links, ...whole.joints].flatMap(({ defect }) => defect ?? []));
  const deferred = [...defects].map((defect) => warningAt(defect, defect.code, defect.message));
  return { ...whole, warnings: [...deferred, ...warnings].slice(0, MAX_WARNINGS) };
}

function child(element: XmlElement, tag: string): XmlElement | undefined {
  return element.children.find((candidate) => candidate.tag === tag);
}

function required(element: XmlElement, name: string): string {
  const value = attributeValue(element, name)?.trim();
  if (value) return value;
  if (value === '')
    throw InputError.at(
      element.position,
      'missing-attribute',
      `"${name}" of <${element.tag}> is empty. Give it a value.`,
    );
  throw InputError.at(element.position, 'missing-attribute', `<${element.tag}> needs the attribute "${name}". Add it.`);
}

function numbers(element: XmlElement, name: string, count: number): number[] {
  const text = required(element, name);
  const values = text.split(/\s+/, count + 1).map(parseNumber);
  if (values.length === count && values.every((value) => value !== undefined)) return values;
  const wanted = count === 1 ? 'a number, such as 0.25' : `${count} numbers between spaces, such as "0 0.25 1"`;
  const { position } = findAttribute(element, name) ?? element;
  throw InputError.at(position, 'bad-number', `${name}="${text}" cannot be read. Write ${wanted}.`);
}

function numberOr(fallback: number, element: XmlElement | undefined, name: string): number {
  return element && findAttribute(element, name) ? numbers(element, name, 1)[0] : fallback;
}

function vectorOr(fallback: readonly number[], element: XmlElement | undefined, name: string): Vector3 {
  const [x, y, z] = element && findAttribute(element, name) ? numbers(element, name, 3) : fallback;
  return { x, y, z };
}

function readOrigin(owner: XmlElement): Pose {
  const origin = child(owner, 'origin');
  const position = vectorOr([0, 0, 0], origin, 'xyz');
  if (origin && findAttribute(origin, 'quat_xyzw')) {
    const [x, y, z, w] = numbers(origin, 'quat_xyzw', 4);
    if (Math.hypot(x, y, z, w) > 0) return { position, orientation: normalizeQuaternion({ x, y, z, w }) };
    throw InputError.at(origin.position, 'bad-number', 'quat_xyzw is all zeros. For no turn, write "0 0 0 1".');
  }
  const rpy = vectorOr([0, 0, 0], origin, 'rpy');
  return { position, orientation: quaternionFromRpy(rpy.x, rpy.y, rpy.z) };
}

function readLink(element: XmlElement): Link {
  const shapes: Shape[] = [];
  const meshes: MeshReference[] = [];
  const misspelt = element.children.find(({ tag }) => tag !== 'collision' && closest(tag, ['collision']));
  let defect = misspelt && misplacedShape(misspelt);
  for (const collision of element.children.filter(({ tag }) => tag === 'collision')) {
    const solid = child(collision, 'geometry')?.children[0];
    if (!solid) {
      defect ??= misplacedShape(collision);
      continue;
    }
    try {
      const pose = readOrigin(collision);
      if (solid.tag !== 'mesh') shapes.push({ ...readShape(solid), pose });
      else meshes.push({ filename: required(solid, 'filename'), scale: vectorOr([1, 1, 1], solid, 'scale'), pose });
    } catch (error) {
      defect ??= defectOf(error);
    }
  }
  return { name: required(element, 'name'), shapes, meshes, place: element.position, ...(defect && { defect }) };
}

/** A shape that is not where it belongs is still meant to collide. */
function misplacedShape({ tag, children, position }: XmlElement): Diagnostic | undefined {
  if (SHAPES.includes(tag)) {
    return errorAt(position, 'bad-shape', `This <${tag}> cannot be read. Put it in <collision><geometry>.`);
  }
  return children.map(misplacedShape).find(Boolean);
}

function readShape(solid: XmlElement): Shape {
  const sizes = (name: string, count = 1): number[] => {
    const values = numbers(solid, name, count);
    if (values.every((value) => value >= 0)) return values;
    throw InputError.at(solid.position, 'bad-shape', `The ${name} of a ${solid.tag} cannot be negative.`);
  };
  switch (solid.tag) {
    case 'drake:ellipsoid':
      return { type: 'box', size: { x: 2 * sizes('a')[0], y: 2 * sizes('b')[0], z: 2 * sizes('c')[0] } };
    case 'drake:capsule':
      return { type: 'capsule', radius: sizes('radius')[0], length: sizes('length')[0] };
    case 'box': {
      const [x, y, z] = sizes('size', 3);
      return { type: 'box', size: { x, y, z } };
    }
    case 'sphere':
      return { type: 'sphere', radius: sizes('radius')[0] };
    case 'cylinder':
    case 'capsule':
      return { type: solid.tag, radius: sizes('radius')[0], length: sizes('length')[0] };
    default: {
      const message = `There is no geometry <${solid.tag}>. Use box, sphere, cylinder, capsule or mesh.`;
      throw InputError.at(solid.position, 'bad-shape', message);
    }
  }
}

function readJoint(element: XmlElement, warnings: Diagnostic[]): Joint {
  const name = required(element, 'name');
  const place = element.position;
  const [parent, childLink] = ['parent', 'child'].map((tag) => {
    const end = child(element, tag);
    if (end) return required(end, 'link');
    throw InputError.at(place, 'missing-element', `The joint "${name}" needs <${tag} link="..."/>. Add it.`);
  });
  const held: Joint = { name, parent, child: childLink, origin: readOrigin(element), place, ...HELD };
  const type = required(element, 'type');
  if (!JOINT_TYPES.includes(type)) {
    const hint = didYouMean(type, JOINT_TYPES, `Use one of ${JOINT_TYPES.join(', ')}.`);
    throw InputError.at(place, 'unknown-joint-type', `The joint "${name}" has the unknown type "${type}".${hint}`);
  }
  if (type === 'planar' || type === 'floating') {
    const message = `The ${type} joint "${name}" is held at its origin. For a base that drives, use withPlanarBase.`;
    warnings.push(warningAt(place, 'joint-held', message));
  }
  if (type !== 'revolute' && type !== 'continuous' && type !== 'prismatic') return held;
  try {
    const mimic = readMimic(child(element, 'mimic'));
    return { ...held, type, axis: readAxis(element, name), ...readLimits(element, name, type), mimic };
  } catch (error) {
    return { ...held, defect: defectOf(error) };
  }
}

function readMimic(mimic: XmlElement | undefined): Joint['mimic'] {
  if (!mimic) return undefined;
  return {
    joint: required(mimic, 'joint'),
    multiplier: numberOr(1, mimic, 'multiplier'),
    offset: numberOr(0, mimic, 'offset'),
  };
}

function readAxis(joint: XmlElement, name: string): Vector3 {
  const { x, y, z } = vectorOr([1, 0, 0], child(joint, 'axis'), 'xyz');
  const length = Math.hypot(x, y, z);
  if (length > 0) return { x: x / length, y: y / length, z: z / length };
  throw InputError.at(
    joint.position,
    'bad-axis',
    `The axis of "${name}" is 0 0 0. Give a direction, or make it fixed.`,
  );
}

function readLimits(joint: XmlElement, name: string, type: string): JointLimits {
  const limit = child(joint, 'limit');
  const velocity = Math.abs(numberOr(0, limit, 'velocity')) || DEFAULT_VELOCITY;
  const acceleration = Math.abs(numberOr(0, limit, 'acceleration')) || velocity / DEFAULT_RAMP;
  if (type === 'continuous') return { lower: -Infinity, upper: Infinity, velocity, acceleration };
  if (!limit) {
    const other = type === 'revolute' ? ', or make it continuous' : '';
    const message = `The ${type} joint "${name}" has no limits. Add <limit lower="..." upper="..." velocity="..."/>${other}.`;
    throw InputError.at(joint.position, 'missing-limit', message);
  }
  const [lower, upper] = [numberOr(0, limit, 'lower'), numberOr(0, limit, 'upper')];
  if (lower > upper) {
    const message = `The lower limit of "${name}", ${lower}, is above the upper, ${upper}. Swap them.`;
    throw InputError.at(limit.position, 'bad-limit', message);
  }
  return { ...withinSoftLimits(child(joint, 'safety_controller'), name, lower, upper), velocity, acceleration };
}

/** The robot's controller stops a joint at its soft limits, so MoveIt and TRAC-IK plan within them. */
function withinSoftLimits(
  safety: XmlElement | undefined,
  name: string,
  hardLower: number,
  hardUpper: number,
): Pick<JointLimits, 'lower' | 'upper'> {
  const lower = Math.max(hardLower, numberOr(hardLower, safety, 'soft_lower_limit'));
  const upper = Math.min(hardUpper, numberOr(hardUpper, safety, 'soft_upper_limit'));
  if (!safety || lower <= upper) return { lower, upper };
  const message = `The soft limits of "${name}" leave nothing of its range, ${hardLower} to ${hardUpper}. Put them inside it, the lower first.`;
  throw InputError.at(safety.position, 'bad-limit', message);
}
