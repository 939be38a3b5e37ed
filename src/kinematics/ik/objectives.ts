import { type JointValues, valuesFor } from '../chain.js';
import type { IkObjective, IkProblem } from './solver.js';

/** Keeps the joints near the seed. */
export function nearSeed(weight = 1): IkObjective {
  return (joints, { seed }) => weight * joints.reduce((sum, value, j) => sum + (value - seed[j]) ** 2, 0);
}

/** Keeps the joints away from their limits. Each counts in proportion to its range. */
export function midRange(weight = 1): IkObjective {
  return (joints, { lower, upper }) =>
    joints.reduce((sum, value, j) => {
      const range = upper[j] - lower[j];
      return range > 0 && range < Infinity ? sum + weight * ((2 * (value - lower[j])) / range - 1) ** 2 : sum;
    }, 0);
}

/** Keeps the joints near a posture. If it is given by name, the joints that it leaves out do not count. */
export function nearPosture(posture: JointValues, weight = 1): IkObjective {
  return (joints: Float64Array, problem: IkProblem) => {
    const wanted = valuesFor({ robot: problem.tasks[0].chain.robot, joints: problem.joints }, posture, joints);
    return weight * joints.reduce((sum, value, j) => sum + (value - wanted[j]) ** 2, 0);
  };
}
