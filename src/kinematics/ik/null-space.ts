import { descend } from './damped-least-squares.js';
import { takeDampedStep } from './damped-step.js';
import type { IkProblem } from './solver.js';

const MAX_ROUNDS = 150;
/** The most that a joint moves in one round. */
const MAX_DRIFT = 0.3;
const SETTLED = 1e-6;
const DIFFERENCE = 1e-6;

/**
 * Lowers a cost while the problem stays solved: steps down the cost's slope within the null space, returns to the
 * goals, and keeps the result only if it is better and allowed. `joints` must solve the problem, and still does after.
 */
export function optimizeInNullSpace(
  problem: IkProblem,
  joints: Float64Array,
  costOf: (joints: Float64Array) => number,
  allowed?: (joints: Float64Array) => boolean,
): void {
  const trial = joints.slice();
  let cost = costOf(joints);
  let slope = slopeOf(costOf, joints);
  let length = 0.5;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    problem.evaluate(joints);
    const stepBy = (scale: number): number => {
      trial.set(joints);
      const drift = slope.map((part) => -scale * part);
      takeDampedStep(problem, trial, 1e-9, drift);
      return trial.reduce((most, value, j) => Math.max(most, Math.abs(value - joints[j])), 0);
    };
    const moved = stepBy(length);
    if (!(moved > SETTLED)) return;
    if (moved > MAX_DRIFT) {
      length *= MAX_DRIFT / moved;
      stepBy(length);
    }
    const reached = descend(problem, trial) ? costOf(trial) : Infinity;
    if (reached < cost && (allowed?.(trial) ?? true)) {
      joints.set(trial);
      cost = reached;
      slope = slopeOf(costOf, joints);
      length *= 1.6;
    } else {
      length *= 0.4;
      if (length < 1e-9) return;
    }
  }
}

function slopeOf(costOf: (joints: Float64Array) => number, joints: Float64Array): Float64Array {
  const probe = joints.slice();
  return joints.map((value, j) => {
    probe[j] = value + DIFFERENCE;
    const above = costOf(probe);
    probe[j] = value - DIFFERENCE;
    const below = costOf(probe);
    probe[j] = value;
    return (above - below) / (2 * DIFFERENCE);
  });
}
