import { InputError } from '../../text/diagnostic.js';
import { indexOfJoint, type JointGroup, type JointValues, valuesFor } from '../chain.js';
import { checkPositive, checkTimeLimit } from '../check-options.js';
import { clamp, midRangeOf } from '../model/lookup.js';
import type { JointPositions } from '../model/robot.js';
import type { Setting } from './problem.js';
import type { IkObjective, IkSolver } from './solver.js';

/** How IK is solved. */
export interface IkOptions {
  /**
   * The joint values that the search begins at, as in TRAC-IK and MoveIt. It is no random seed: the restarts are the
   * same in every call. By default mid-range, and 0 for a joint without ends.
   */
  readonly seed?: JointValues;
  /** By default `dampedLeastSquares`. */
  readonly solver?: IkSolver;
  /** In metres. By default 1e-5. */
  readonly positionTolerance?: number;
  /** In radians. By default 1e-5. */
  readonly orientationTolerance?: number;
  /** The most starts, or candidates, to try. By default 500. With 1, the search stays near the seed. */
  readonly maxAttempts?: number;
  /** No attempt begins after this time. Without it, the same call always gives the same result. */
  readonly timeLimitMs?: number;
  /** The only joints that may move. The others stay at the seed. */
  readonly only?: readonly string[];
  /** Joints that are held at these values. */
  readonly locked?: JointPositions;
  /** Costs whose sum is made small with the freedom that the goals leave. */
  readonly objectives?: readonly IkObjective[];
  /** Asked about each solution, such as whether it is free of collision. After a no, the search goes on. */
  readonly accept?: (joints: readonly number[]) => boolean;
}

export const DEFAULT_MAX_ATTEMPTS = 500;
const DEFAULT_TOLERANCE = 1e-5;

/** @throws InputError if an option does not fit these joints. */
export function settingFor(group: JointGroup, options: IkOptions): Setting {
  const { robot, joints } = group;
  const { positionTolerance = DEFAULT_TOLERANCE, orientationTolerance = DEFAULT_TOLERANCE } = options;
  const { maxAttempts = DEFAULT_MAX_ATTEMPTS, timeLimitMs = Infinity } = options;
  // A solve takes microseconds, so the checks that name the option run only when one is wrong.
  if (!(positionTolerance > 0 && orientationTolerance > 0 && maxAttempts > 0 && timeLimitMs >= 0)) {
    checkPositive({ positionTolerance, orientationTolerance, maxAttempts });
    checkTimeLimit(timeLimitMs);
  }
  if (typeof options.seed === 'number') {
    throw new TypeError('The seed of IK is the joint values to search from, not a number for random choices.');
  }
  let seed: Float64Array = new Float64Array(joints.length);
  const lower = new Float64Array(joints.length);
  const upper = new Float64Array(joints.length);
  for (let j = 0; j < joints.length; j++) {
    seed[j] = midRangeOf(joints[j]);
    lower[j] = joints[j].lower;
    upper[j] = joints[j].upper;
  }
  if (options.seed) seed = valuesFor(group, options.seed, seed).map((value, j) => clamp(value, lower[j], upper[j]));
  if (options.only) {
    const chosen = new Set(options.only.map((name) => indexOfJoint(group, name)));
    for (let j = 0; j < joints.length; j++) if (!chosen.has(j)) lower[j] = upper[j] = seed[j];
  }
  for (const [name, value] of options.locked ? Object.entries(options.locked) : []) {
    const j = indexOfJoint(group, name);
    if (!(Number.isFinite(value) && value >= joints[j].lower && value <= joints[j].upper)) {
      const message = `"${name}" cannot be locked at ${value}: its limits are ${joints[j].lower} and ${joints[j].upper}.`;
      throw InputError.at(robot, 'joint-limit', message);
    }
    lower[j] = upper[j] = seed[j] = value;
  }
  return { robot, joints, seed, lower, upper, positionTolerance, orientationTolerance };
}
