/**
 * Poses as people write them. Each reader takes text, or a value from JSON, YAML or a blackboard. It gives finite
 * numbers and a normalized quaternion, or throws an Error that says what is wrong and what to write.
 */
import { normalizeText } from '../text/decode.js';
import { readFieldName } from './field-names.js';
import type { Pose, Quaternion, Vector3 } from './pose.js';
import { type Fields, finite, isFields, isJson, isName, isNumeric, numbersOf, quote, unpack } from './pose-values.js';
import { normalizeQuaternion } from './quaternion.js';
import { type Origin, POSE_LISTS, poseOfFields } from './stated-pose.js';

/** Gives the pose that a name stands for, or throws. */
export type PoseLookup = (name: string) => Pose;

const POSE_FORMS = 'Write x;y;yaw, x;y;z;qx;qy;qz;qw, or stamp;frame;x;y;z;qx;qy;qz;qw.';
const STAMPED_FIELDS = 9;

/** `x;y;z`, three numbers in a list, or `{x, y, z}`, where z may be left out. */
export function parseVector(value: unknown): Vector3 {
  const given = unpack(value);
  if (isFields(given)) {
    refuseOtherKeys(given, 'xyz', (key) => readFieldName(key)?.part === 'z');
    return { x: finite(given.x, 'x'), y: finite(given.y, 'y'), z: finite(given.z ?? 0, 'z') };
  }
  const [x, y, z] = numbersOf(given, 'x;y;z');
  return { x, y, z };
}

/** `x;y;z;w`, four numbers in a list, or `{x, y, z, w}`, where zeros may be left out. */
export function readQuaternion(value: unknown): Quaternion {
  const given = unpack(value);
  if (isFields(given)) refuseOtherKeys(given, 'xyzw', () => true);
  const parts = isFields(given) ? [...'xyzw'].map((key) => (key in given ? given[key] : 0)) : given;
  const [x, y, z, w] = numbersOf(parts, 'x;y;z;w');
  return normalizeQuaternion({ x, y, z, w });
}

/**
 * One pose, from any of these:
 * - `x;y` (any heading), `x;y;yaw`, `x;y;z;roll;pitch;yaw`, `x;y;z;qx;qy;qz;qw`, or the same numbers in a list;
 * - Nav2's `stamp;frame;x;y;z;qx;qy;qz;qw`;
 * - an object, or `json:` and an object: `{position, orientation}`, a PoseStamped, or `{x, y, yaw}`, with any of
 *   the names and units of a waypoint file;
 * - a name, if there is a lookup.
 */
export function parsePose(value: unknown, lookUp?: PoseLookup): Pose {
  return readPoseFrom(originOf(value), value, lookUp);
}

const originOf = (value: unknown): Origin => (typeof value === 'string' ? 'text' : 'program');

export function readPoseFrom(origin: Origin, value: unknown, lookUp?: PoseLookup): Pose {
  const given = unpack(value);
  if (isFields(given)) return stamped(poseOfFields(given, origin), stampOf(given));
  if (given.length === 1 && isName(given[0]) && lookUp) return lookUp(given[0]);
  if (given.length === STAMPED_FIELDS && isStamped(given, 0)) {
    return stamped(inFrame(readPoseFrom(origin, given.slice(2)), given[1]), Number(given[0]) / 1e6);
  }
  const names = POSE_LISTS.get(given.length);
  if (!names) throw new Error(`${quote(value)} is not a pose. ${POSE_FORMS}`);
  return poseOfFields(Object.fromEntries(names.map((name, i) => [name, given[i] ?? null])), origin);
}

/**
 * A list of poses: an array, `json:` and an array, an object with `poses` or `goals`, or text. In text, `|` or a line
 * break parts poses of any form. Nav2's nine fields, `x;y;yaw` and names may also simply follow one another.
 */
export function readPoses(value: unknown, lookUp?: PoseLookup): Pose[] {
  if (typeof value === 'string' && !isJson(value) && /[|\r\n]/.test(value.trim())) {
    const parts = normalizeText(value).split(/[|\n]/);
    return parts.filter((part) => part.trim() !== '').map((part) => parsePose(part, lookUp));
  }
  const [given, origin] = [unpack(value), originOf(value)];
  if (isFields(given)) {
    const list = given.poses ?? given.goals;
    if (!Array.isArray(list)) return [readPoseFrom(origin, given)];
    const frame = given.frame ?? given.frame_id ?? (isFields(given.header) ? given.header.frame_id : undefined);
    return list.map((item) => inFrame(readPoseFrom(origin, item, lookUp), frame));
  }
  if (given.length === 2 && given.every(isNumeric)) return [parsePose(given)];
  const poses: Pose[] = [];
  // Later Nav2 releases put a stamp and a frame of the list's own first.
  const hasHeader = given.length % STAMPED_FIELDS === 2 && isStamped(given, 0) && isStamped(given, 2);
  for (let at = hasHeader ? 2 : 0; at < given.length; ) {
    const count = !isNumeric(given[at]) ? 1 : isStamped(given, at) ? STAMPED_FIELDS : 3;
    if (at + count > given.length) {
      throw new Error(`${quote(value)} is not a list of poses. Write x;y;yaw for each, with | between them.`);
    }
    poses.push(readPoseFrom(origin, count === 1 ? given[at] : given.slice(at, at + count), lookUp));
    at += count;
  }
  return poses;
}

/** Text that {@link parsePose} reads as the same pose. */
export function formatPose({ position: p, orientation: q, frame }: Pose): string {
  return [...(frame === undefined ? [] : [0, frame]), p.x, p.y, p.z, q.x, q.y, q.z, q.w].join(';');
}

/** That of a `Pose`, or of a ROS header, in milliseconds. */
function stampOf({ stampedAt, header }: Fields): number {
  const stamp = isFields(header) && isFields(header.stamp) ? header.stamp : {};
  return Number(stampedAt ?? Number(stamp.sec ?? 0) * 1000 + Number(stamp.nanosec ?? 0) / 1e6);
}

/** A stamp of 0 means "now", and one without a frame means nothing. */
function stamped(pose: Pose, stampedAt: number): Pose {
  return stampedAt > 0 && pose.frame !== undefined ? { ...pose, stampedAt } : pose;
}

/** A pose that names no frame is in that of its list. */
export function inFrame(pose: Pose, frame: unknown): Pose {
  return pose.frame === undefined && typeof frame === 'string' && frame.trim() !== ''
    ? { ...pose, frame: frame.trim() }
    : pose;
}

/** A part that may be left out would silently be 0 if it stood under another name. */
function refuseOtherKeys(fields: Fields, known: string, isSuspect: (key: string) => boolean): void {
  const other = Object.keys(fields).find((key) => !(key.length === 1 && known.includes(key)) && isSuspect(key));
  if (other) throw new Error(`There is no field ${quote(other)} here. Write ${[...known].join(', ')}.`);
}

const isStamped = (values: readonly unknown[], at: number): boolean =>
  isNumeric(values[at]) && (values[at + 1] === '' || isName(values[at + 1]));
