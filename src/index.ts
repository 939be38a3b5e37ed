export type { Pose, Quaternion, Vector3 } from './geometry/pose.js';
export { type Diagnostic, formatDiagnostic, InputError, type SourcePosition } from './text/diagnostic.js';
export { Clock, type Timer } from './tree/clock.js';
export { SystemClock } from './tree/system-clock.js';
export { VirtualClock } from './tree/virtual-clock.js';
