// Poses, vectors and maps, for plugins.
export { readFieldName } from '../geometry/field-names.js';
export { MapFrame, OCCUPIED, type OccupancyMap, UNKNOWN } from '../geometry/occupancy-map.js';
export {
  bearing,
  formatPoint,
  type PlanarPose,
  type Point,
  planarDistance,
  planarPose,
  wrapAngle,
} from '../geometry/planar.js';
export { posesType, poseType, quaternionType, vectorType } from '../geometry/pose-ports.js';
export { isFields } from '../geometry/pose-values.js';
export {
  ANY_ORIENTATION,
  angleBetween,
  IDENTITY_ROTATION,
  invertQuaternion,
  isAnyOrientation,
  multiplyQuaternions,
  normalizeQuaternion,
  quaternionFromRpy,
  quaternionFromYaw,
  rotateVector,
  yawOf,
} from '../geometry/quaternion.js';
export { formatPose, inFrame, readPose, readVector } from '../geometry/read-pose.js';
export { isUnit, poseOfFields, unknownField } from '../geometry/stated-pose.js';
export { composePoses, invertPose } from '../geometry/transform.js';
export { addVectors, cross, distanceBetween, scaleVector, ZERO_VECTOR } from '../geometry/vector.js';
export { frameForAll, readWrittenPose } from '../geometry/written-pose.js';
