import { parsePose, parseVector, readQuaternion } from '../../geometry/read-pose.js';
import { convert, numberType } from '../../tree/ports/port-type.js';
import { isMessage } from './layout.js';
import { toPoseStamped } from './pose.js';
import { toRosTime } from './time.js';

type Expand = (value: unknown) => unknown;

function unlessMessage(expand: Expand): Expand {
  return (value) => (isMessage(value) ? value : expand(value));
}

function unlessOnly(fields: readonly string[], expand: Expand): Expand {
  return (value) =>
    isMessage(value) && Object.keys(value).every((key) => fields.includes(key)) ? value : expand(value);
}

const seconds = unlessMessage((value) => toRosTime(convert(numberType(), value) * 1000));

/** Messages that may also be written as missions write them: poses as `x;y;yaw` or a `Pose`, times in seconds. */
export const SHORT_FORMS: ReadonlyMap<string, Expand> = new Map([
  ['builtin_interfaces/msg/Duration', seconds],
  ['builtin_interfaces/msg/Time', seconds],
  ['geometry_msgs/msg/Point', unlessMessage(parseVector)],
  ['geometry_msgs/msg/Vector3', unlessMessage(parseVector)],
  ['geometry_msgs/msg/Quaternion', unlessMessage(readQuaternion)],
  ['geometry_msgs/msg/Pose', unlessOnly(['position', 'orientation'], (value) => toPoseStamped(parsePose(value)).pose)],
  ['geometry_msgs/msg/PoseStamped', unlessOnly(['header', 'pose'], (value) => toPoseStamped(parsePose(value)))],
]);
