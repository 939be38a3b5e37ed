import type { Pose } from './pose.js';
import { invertQuaternion, multiplyQuaternions, rotateVector } from './quaternion.js';
import { addVectors, scaleVector } from './vector.js';

/** `inner`, which is given relative to `outer`, in the frame that `outer` is given in. */
export function composePoses(outer: Pose, inner: Pose): Pose {
  const position = addVectors(outer.position, rotateVector(outer.orientation, inner.position));
  const orientation = multiplyQuaternions(outer.orientation, inner.orientation);
  return outer.frame === undefined ? { position, orientation } : { position, orientation, frame: outer.frame };
}

/** Where the origin is, seen from the pose. */
export function invertPose(pose: Pose): Pose {
  const orientation = invertQuaternion(pose.orientation);
  return { position: scaleVector(rotateVector(orientation, pose.position), -1), orientation };
}
