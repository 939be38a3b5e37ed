/**
 * Poses as people write them. Each reader takes text, or a value from JSON, YAML or a blackboard. It gives finite
 * numbers and a normalized quaternion, or throws an Error that says what is wrong and what to write.
 */
import { normalizeText } from '../text/decode.js';
import { parseNumber } from '../text/number.js';
import { didYouMean } from '../text/suggest.js';
import { planarPose } from './planar.js';
import type { Pose, Quaternion, Vector3 } from './pose.js';
import { ANY_ORIENTATION, normalizeQuaternion, quaternionFromRpy, quaternionFromYaw } from './quaternion.js';

/** Gives the pose that a name stands for, or throws. */
export type PoseLookup = (name: string) => Pose;

type Fields = Readonly<Record<string, unknown>>;

const POSE_FORMS = 'Write x;y;yaw, x;y;z;qx;qy;qz;qw, or stamp;frame;x;y;z;qx;qy;qz;qw.';
const STAMPED_FIELDS = 9;
const FLAT_KEYS = ['x', 'y', 'z', 'roll', 'pitch', 'yaw', 'theta', 'qx', 'qy', 'qz', 'qw', 'frame', 'frame_id'];

/** `x;y;z`, three numbers in a list, or `{x, y, z}`, where z may be left out. */
export function readVector(value: unknown): Vector3 {
  const given = unpack(value);
  if (isFields(given)) return { x: finite(given.x, 'x'), y: finite(given.y, 'y'), z: finite(given.z ?? 0, 'z') };
  const [x, y, z] = numbersOf(given, 'x;y;z');
  return { x, y, z };
}

/** `x;y;z;w`, four numbers in a list, or `{x, y, z, w}`, where zeros may be left out. */
export function readQuaternion(value: unknown): Quaternion {
  const given = unpack(value);
  if (isFields(given)) refuseUnknownKeys(given, ['x', 'y', 'z', 'w']);
  const parts = isFields(given) ? [...'xyzw'].map((key) => (key in given ? given[key] : 0)) : given;
  const [x, y, z, w] = numbersOf(parts, 'x;y;z;w');
  return normalizeQuaternion({ x, y, z, w });
}

/**
 * One pose, from any of these:
 * - `x;y` (any heading), `x;y;yaw`, `x;y;z;roll;pitch;yaw`, `x;y;z;qx;qy;qz;qw`, or the same numbers in a list;
 * - Nav2's `stamp;frame;x;y;z;qx;qy;qz;qw`;
 * - an object, or `json:` and an object: `{position, orientation}`, a PoseStamped, or `{x, y, yaw}`;
 * - a name, if there is a lookup.
 */
export function readPose(value: unknown, lookUp?: PoseLookup): Pose {
  const given = unpack(value);
  if (isFields(given)) return named(poseOfObject(given), given.name);
  if (given.length === 1 && isName(given[0]) && lookUp) return lookUp(given[0]);
  if (given.length === STAMPED_FIELDS && isStamped(given, 0)) return inFrame(readPose(given.slice(2)), given[1]);
  if (given.length === 2) return planarPose(...(numbersOf(given, 'x;y') as [number, number]));
  if (given.length === 3) return planarPose(...(numbersOf(given, 'x;y;yaw') as [number, number, number]));
  if (given.length === 6) {
    const [x, y, z, roll, pitch, yaw] = numbersOf(given, 'x;y;z;roll;pitch;yaw');
    return { position: { x, y, z }, orientation: quaternionFromRpy(roll, pitch, yaw) };
  }
  if (given.length === 7) {
    const numbers = numbersOf(given, 'x;y;z;qx;qy;qz;qw');
    return { position: readVector(numbers.slice(0, 3)), orientation: readQuaternion(numbers.slice(3)) };
  }
  throw new Error(`${quote(value)} is not a pose. ${POSE_FORMS}`);
}

/**
 * A list of poses: an array, `json:` and an array, an object with `poses` or `goals`, or text. In text, `|` or a line
 * break parts poses of any form. Nav2's nine fields, `x;y;yaw` and names may also simply follow one another.
 */
export function readPoses(value: unknown, lookUp?: PoseLookup): Pose[] {
  if (typeof value === 'string' && !isJson(value) && /[|\r\n]/.test(value.trim())) {
    const parts = normalizeText(value).split(/[|\n]/);
    return parts.filter((part) => part.trim() !== '').map((part) => readPose(part, lookUp));
  }
  const given = unpack(value);
  if (isFields(given)) {
    const list = given.poses ?? given.goals;
    if (!Array.isArray(list)) return [readPose(given)];
    return list.map((item) => readPose(item, lookUp));
  }
  if (given.length === 2 && given.every(isNumeric)) return [readPose(given)];
  const poses: Pose[] = [];
  // Later Nav2 releases put a stamp and a frame of the list's own first.
  const hasHeader = given.length % STAMPED_FIELDS === 2 && isStamped(given, 0) && isStamped(given, 2);
  for (let at = hasHeader ? 2 : 0; at < given.length; ) {
    const count = !isNumeric(given[at]) ? 1 : isStamped(given, at) ? STAMPED_FIELDS : 3;
    if (at + count > given.length) {
      throw new Error(`${quote(value)} is not a list of poses. Write x;y;yaw for each, with | between them.`);
    }
    poses.push(readPose(count === 1 ? given[at] : given.slice(at, at + count), lookUp));
    at += count;
  }
  return poses;
}

/** Text that {@link readPose} reads as the same pose. */
export function formatPose({ position: p, orientation: q, frame }: Pose): string {
  return [...(frame === undefined ? [] : [0, frame]), p.x, p.y, p.z, q.x, q.y, q.z, q.w].join(';');
}

function poseOfObject(given: Fields): Pose {
  const frame = given.frame ?? given.frame_id ?? (isFields(given.header) ? given.header.frame_id : undefined);
  // A PoseStamped, or a PoseWithCovarianceStamped, which nests once more.
  const outer = isFields(given.pose) && isFields(given.pose.pose) ? given.pose : given;
  const fields = isFields(outer.pose) ? outer.pose : outer;
  if (typeof fields.pose === 'string' || Array.isArray(fields.pose)) return inFrame(readPose(fields.pose), frame);
  if (fields.position === undefined && fields.x === undefined && fields.y === undefined) {
    throw new Error('A pose needs "position" and "orientation", or "x", "y" and "yaw".');
  }
  refuseUnknownKeys(fields, ['position', 'orientation', ...FLAT_KEYS]);
  return inFrame({ position: readVector(fields.position ?? fields), orientation: orientationOf(fields) }, frame);
}

function orientationOf(fields: Fields): Quaternion {
  const { orientation, roll, pitch, qx = 0, qy = 0, qz = 0, qw } = fields;
  const yaw = 'yaw' in fields ? fields.yaw : fields.theta;
  if (orientation !== undefined) return readQuaternion(orientation);
  if (qw !== undefined) return readQuaternion([qx, qy, qz, qw]);
  if (roll !== undefined || pitch !== undefined) {
    return quaternionFromRpy(finite(roll ?? 0, 'roll'), finite(pitch ?? 0, 'pitch'), finite(yaw ?? 0, 'yaw'));
  }
  return yaw === undefined ? ANY_ORIENTATION : quaternionFromYaw(finite(yaw, 'yaw'));
}

/** Other keys may carry anything, but a misspelt one of ours would silently change the pose. */
function refuseUnknownKeys(fields: Fields, known: readonly string[]): void {
  const absent = known.filter((key) => !(key in fields));
  for (const key of Object.keys(fields)) {
    if (known.includes(key)) continue;
    const candidates = absent.filter((name) => name.length > 2 || name === key.toLowerCase());
    const advice = known.includes('yaw') ? didYouMean(key, candidates) : ` Write ${known.join(', ')}.`;
    if (advice) throw new Error(`A pose has no field ${quote(key)}.${advice}`);
  }
}

function named(pose: Pose, name: unknown): Pose {
  return (typeof name === 'string' && name !== '') || typeof name === 'number' ? { ...pose, name: `${name}` } : pose;
}

function inFrame(pose: Pose, frame: unknown): Pose {
  return typeof frame === 'string' && frame.trim() !== '' ? { ...pose, frame: frame.trim() } : pose;
}

/** An object's fields, or a list of values. */
function unpack(value: unknown): Fields | unknown[] {
  if (Array.isArray(value) || isFields(value)) return value;
  if (typeof value !== 'string') return [value];
  if (!isJson(value)) {
    const text = value.trim().replace(/;$/, '');
    return text === '' ? [] : text.split(';').map((field) => field.trim());
  }
  try {
    const parsed: unknown = JSON.parse(value.trim().replace(/^json:/, ''));
    return Array.isArray(parsed) || isFields(parsed) ? parsed : [parsed];
  } catch {
    throw new Error(`${quote(value)} is not valid JSON.`);
  }
}

function numbersOf(values: readonly unknown[], form: string): number[] {
  const names = form.split(';');
  if (values.length === names.length) return values.map((value, i) => finite(value, names[i]));
  throw new Error(`${quote(values.map(show).join(';'))} is not ${names.length} numbers. Write ${form}.`);
}

function finite(value: unknown, name: string): number {
  const number = typeof value === 'string' ? parseNumber(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  if (value === undefined) throw new Error(`${name} is missing.`);
  const advice = /^[+-]?\d+,\d+$/.test(show(value)) ? ' Write decimals with a point.' : '';
  throw new Error(`${name} must be a finite number, not ${quote(value)}.${advice}`);
}

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isJson = (text: string): boolean => /^\s*(json:|\[|\{\s*")/.test(text);
const isNumeric = (value: unknown): boolean =>
  typeof value === 'number' || (typeof value === 'string' && !isName(value));
/** Anything but text that is made of digits and signs only, and so was meant as numbers. */
const isName = (value: unknown): value is string =>
  typeof value === 'string' &&
  parseNumber(value) === undefined &&
  !/^([-+.,\d\s]*|[+-]?(nan|inf|infinity))$/i.test(value);
const isStamped = (values: readonly unknown[], at: number): boolean =>
  isNumeric(values[at]) && (values[at + 1] === '' || isName(values[at + 1]));
const show = (value: unknown): string => (typeof value === 'object' && value !== null ? '[…]' : String(value));

function quote(value: unknown): string {
  const text = Array.isArray(value) ? `[${value.slice(0, 20).map(show).join(', ')}]` : show(value);
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}
