import { takeDampedStep } from './damped-step.js';
import { type IkProblem, type IkSolver, withRestarts } from './solver.js';

const MAX_STEPS = 100;
/** Damping in proportion to the cost is cautious far from the goal, and is Newton's method near it. */
const DAMPING_PER_COST = 0.03;
/** A start is given up after this many steps in a row that each leave most of the cost. A new start is cheaper. */
const PATIENCE = 3;
const PROGRESS = 0.8;

/** Descends until the goals are met or progress ends, and tells which. The last evaluation is of the final values. */
export function descend(problem: IkProblem, joints: Float64Array): boolean {
  let best = Infinity;
  let stalls = 0;
  for (let step = 0; !problem.evaluate(joints); step++) {
    const { cost } = problem;
    stalls = cost < PROGRESS * best ? 0 : stalls + 1;
    if (stalls >= PATIENCE || step >= MAX_STEPS) return false;
    best = Math.min(best, cost);
    takeDampedStep(problem, joints, DAMPING_PER_COST * Math.min(cost, 1) + 1e-13);
  }
  return true;
}

/** Slower than `descend`, but never goes uphill: it ends at the goal, or at the nearest miss around these values. */
export function settle(problem: IkProblem, joints: Float64Array): boolean {
  const trial = joints.slice();
  let met = problem.evaluate(joints);
  let damping = problem.cost;
  for (let step = 0; !met && step < 2 * MAX_STEPS && damping < 1e9; step++) {
    const { cost } = problem;
    trial.set(joints);
    takeDampedStep(problem, trial, damping);
    met = problem.evaluate(trial);
    if (met || problem.cost < cost) {
      joints.set(trial);
      if (problem.cost > cost * (1 - 1e-9)) break;
      damping /= 3;
    } else {
      problem.evaluate(joints);
      damping *= 4;
    }
  }
  return met;
}

/** Damped least squares within the joint limits, with random restarts. It is the default solver. */
export const dampedLeastSquares: IkSolver = withRestarts(descend);
