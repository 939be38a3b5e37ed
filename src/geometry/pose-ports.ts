import type { PortType } from '../tree/ports/port-type.js';
import type { Pose, Quaternion, Vector3 } from './pose.js';
import { formatPose, parsePose, parseVector, readPoses, readQuaternion } from './read-pose.js';

/** Poses by name, such as a `Locations`. */
export interface NamedPoses {
  find(name: string): Pose | undefined;
  /** Throws if there is none of that name. */
  get(name: string): Pose;
}

/** The port type of a position: `x;y;z`. */
export const vectorType: PortType<Vector3> = {
  name: 'vector',
  parse: parseVector,
  accept: parseVector,
  format: ({ x, y, z }) => `${x};${y};${z}`,
};

/** The port type of an orientation: `x;y;z;w`. It is normalized. */
export const quaternionType: PortType<Quaternion> = {
  name: 'quaternion',
  parse: readQuaternion,
  accept: readQuaternion,
  format: ({ x, y, z, w }) => `${x};${y};${z};${w}`,
};

/** The port type of a pose: `x;y;yaw`, `x;y;z;qx;qy;qz;qw`, Nav2's nine fields, `json:…`, or a location's name. */
export function poseType(locations?: NamedPoses): PortType<Pose> {
  const read = (value: unknown): Pose =>
    (typeof value !== 'object' && locations?.find(`${value}`.trim())) ||
    parsePose(value, locations && ((name) => locations.get(name)));
  return { name: 'pose', parse: read, accept: read, format: formatPose };
}

/** The port type of a list of poses: an array, or text with `|` between the poses. */
export function posesType(locations?: NamedPoses): PortType<readonly Pose[]> {
  const read = (value: unknown): Pose[] => readPoses(value, locations && ((name) => locations.get(name)));
  return { name: 'pose[]', parse: read, accept: read, format: (poses) => poses.map(formatPose).join('|') };
}
