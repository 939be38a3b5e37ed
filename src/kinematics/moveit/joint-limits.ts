import { InputError } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { closest } from '../../text/suggest.js';
import type { JointLimits } from '../model/robot.js';
import type { TimingOptions } from '../motion/timing.js';
import { loadYaml } from '../xacro/load-yaml.js';
import { MAX_STEPS, metered } from '../xacro/python/meter.js';
import { isNumeric, type Value } from '../xacro/python/value.js';

/** What MoveIt's joint_limits.yaml says. */
export interface JointLimitsFile extends TimingOptions {
  /** For `withJointLimits`. */
  readonly limits: Readonly<Record<string, Partial<JointLimits>>>;
}

/** Each limit, its key, and the key that turns it on. */
const KEYS = [
  ['lower', 'min_position', 'has_position_limits'],
  ['upper', 'max_position', 'has_position_limits'],
  ['velocity', 'max_velocity', 'has_velocity_limits'],
  ['acceleration', 'max_acceleration', 'has_acceleration_limits'],
] as const;
const JOINT_KEYS = KEYS.flatMap(([, ...keys]) => keys);
/** Keys that MoveIt, Pilz and ros2_control have too, and that only look like slips. */
const UNUSED = /^(min_(velocity|acceleration)|max_deceleration|has_(deceleration|effort|jerk|soft)_limits)$/;
const VELOCITY_SCALE = 'default_velocity_scaling_factor';
const ACCELERATION_SCALE = 'default_acceleration_scaling_factor';

/**
 * Reads MoveIt's joint_limits.yaml. A limit that it turns off stays as the URDF has it.
 *
 * @throws InputError with the line of a value that is no number, or of a misspelt key.
 */
export async function readJointLimits(file: string): Promise<JointLimitsFile> {
  const { value: top, positionOf } = metered(
    () => loadYaml(file),
    () => InputError.at({ file }, 'too-large', `Reading it takes more than ${MAX_STEPS} steps. Write plain numbers.`),
  );
  const at = (...path: string[]): Value | undefined =>
    path.reduce<Value | undefined>((value, key) => (value instanceof Map ? value.get(key) : undefined), top);
  const numberAt = (...path: string[]): number | undefined => {
    const written = at(...path);
    const value = typeof written === 'string' ? (parseNumber(written) ?? written) : written;
    if (value === undefined) return undefined;
    if (isNumeric(value) && typeof value !== 'boolean') return Number(value);
    throw InputError.at(positionOf(path), 'bad-number', `${path.at(-1)} cannot be read. Write a number, such as 0.25.`);
  };
  const scaleAt = (key: string): number | undefined => {
    const scale = numberAt(key);
    if (scale === undefined || (scale > 0 && scale <= 1)) return scale;
    throw InputError.at(positionOf([key]), 'bad-number', `${key} must be above 0 and at most 1.`);
  };
  const joints = at('joint_limits');
  if (!(joints instanceof Map)) {
    throw InputError.at(
      positionOf([]),
      'bad-limit',
      'There is no "joint_limits" with a key for each joint. Check that it is the right file.',
    );
  }
  // Other keys are passed over, so a misspelt limit would leave the arm at the URDF's full speed.
  const refuseSlips = (known: readonly string[], ...path: string[]): void => {
    const settings = at(...path);
    const keys = settings instanceof Map ? [...settings.keys()].map(String) : [];
    const absent = known.filter((name) => !keys.includes(name));
    for (const key of keys) {
      const meant = known.includes(key) || UNUSED.test(key) ? undefined : closest(key, absent);
      if (!meant) continue;
      const message = `There is no key "${key}". Did you mean "${meant}"?`;
      throw InputError.at(positionOf([...path, key], 'key'), 'unknown-key', message);
    }
  };
  refuseSlips([VELOCITY_SCALE, ACCELERATION_SCALE]);
  const limitsOf = (joint: string): Partial<JointLimits> => {
    refuseSlips(JOINT_KEYS, 'joint_limits', joint);
    const turnedOn = KEYS.filter(([, , flag]) => at('joint_limits', joint, flag) !== false);
    return Object.fromEntries(turnedOn.map(([limit, key]) => [limit, numberAt('joint_limits', joint, key)]));
  };
  return {
    limits: Object.fromEntries([...joints.keys()].map((joint) => [String(joint), limitsOf(String(joint))])),
    velocityScale: scaleAt(VELOCITY_SCALE),
    accelerationScale: scaleAt(ACCELERATION_SCALE),
  };
}
