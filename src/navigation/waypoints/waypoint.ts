import type { Pose } from '../../geometry/pose.js';
import { type PoseLookup, readPose } from '../../geometry/read-pose.js';

/** A goal in a list. Reports call it by its name, if it has one. */
export interface Waypoint extends Pose {
  readonly name?: string;
}

/** A pose in any form. An object's `name`, or the name of a location, is kept. */
export function readWaypoint(value: unknown, lookUp?: PoseLookup): Waypoint {
  const pose = readPose(value, lookUp && ((name): Waypoint => ({ ...lookUp(name), name })));
  const name: unknown = (value as Waypoint).name;
  return (typeof name === 'string' && name !== '') || typeof name === 'number' ? { ...pose, name: `${name}` } : pose;
}
