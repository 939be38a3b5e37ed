import { type IkProblem, type IkSolver, withRestarts } from './solver.js';

/** A start is given up when this many steps have not taken a tenth off the cost. */
const ROUND = 50;
const MAX_STEPS = 5000;

/** Follows Jᵀe. The step length comes from the last two gradients (Barzilai and Borwein), so it needs no gain. */
function descend(problem: IkProblem, joints: Float64Array): void {
  const { jacobian, error, lower, upper } = problem;
  const rows = error.length;
  const gradient = new Float64Array(joints.length);
  const move = new Float64Array(joints.length);
  let best = Infinity;
  let toBeat = Infinity;
  for (let step = 1; step < MAX_STEPS && !problem.evaluate(joints); step++) {
    best = Math.min(best, problem.cost);
    if (step % ROUND === 0) {
      if (best > toBeat) return;
      toBeat = 0.9 * best;
    }
    let moved = 0;
    let curvature = 0;
    let steepest = 0;
    for (let j = 0; j < joints.length; j++) {
      let slope = 0;
      for (let row = 0; row < rows; row++) slope += jacobian[j * rows + row] * error[row];
      if ((slope < 0 && joints[j] <= lower[j]) || (slope > 0 && joints[j] >= upper[j])) slope = 0;
      moved += move[j] * move[j];
      curvature += move[j] * (gradient[j] - slope);
      gradient[j] = slope;
      steepest = Math.max(steepest, Math.abs(slope));
    }
    if (steepest === 0) return;
    const length = Math.min(curvature > 0 ? moved / curvature : 0.1, 0.5 / steepest);
    for (let j = 0; j < joints.length; j++) {
      move[j] = length * gradient[j];
      joints[j] += move[j];
    }
    problem.confine(joints);
  }
}

/** The Jacobian transpose, with random restarts. It inverts nothing, and takes many more steps than the default. */
export const jacobianTranspose: IkSolver = withRestarts(descend);
