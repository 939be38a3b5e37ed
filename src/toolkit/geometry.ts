// Poses, vectors and maps, for plugins.
// The comments below are the headings of docs/reference/toolkit.md.

// Ports and files

export { posesType, poseType, quaternionType, vectorType } from '../geometry/pose-ports.js';
export { formatPose, parsePose, parseVector } from '../geometry/read-pose.js';
export { parseWaypoints } from '../geometry/waypoints/parse-waypoints.js';
export { parseLocations } from '../mission/parse-locations.js';

// On the floor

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

// In space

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
export { composePoses, invertPose } from '../geometry/transform.js';
export { addVectors, cross, distanceBetween, scaleVector, ZERO_VECTOR } from '../geometry/vector.js';
