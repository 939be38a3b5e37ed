import type { IkProblem } from './solver.js';
import { addOuter, eigenvalues, solveDefinite } from './symmetric-matrix.js';

/** Working memory for problems up to a size. A step never yields, so all problems can share one. */
class Scratch {
  readonly matrix: Float64Array;
  readonly factors: Float64Array;
  readonly wanted: Float64Array;
  readonly force: Float64Array;
  readonly proposed: Float64Array;
  readonly confined: Float64Array;
  readonly pinned: Uint8Array;

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    this.matrix = new Float64Array(rows * rows);
    this.factors = new Float64Array(rows * rows);
    this.wanted = new Float64Array(rows);
    this.force = new Float64Array(rows);
    this.proposed = new Float64Array(columns);
    this.confined = new Float64Array(columns);
    this.pinned = new Uint8Array(columns);
  }
}

let shared = new Scratch(6, 7);

function scratchFor({ error, joints }: IkProblem): Scratch {
  if (shared.rows !== error.length || shared.columns !== joints.length) {
    shared = new Scratch(error.length, joints.length);
  }
  return shared;
}

/** Sets the matrix to J Jᵀ over the joints that are not locked, and gives their count. */
function formNormalMatrix({ jacobian, lower, upper }: IkProblem, { matrix, pinned, rows, columns }: Scratch): number {
  let free = 0;
  matrix.fill(0);
  for (let j = 0; j < columns; j++) {
    pinned[j] = lower[j] === upper[j] ? 1 : 0;
    if (pinned[j] === 1) continue;
    addOuter(matrix, rows, jacobian, j * rows, 1);
    free++;
  }
  return free;
}

/**
 * Moves the joints by the damped least-squares step for the last evaluation. A joint that would pass a limit is pinned
 * there, and the others make up for it.
 *
 * @param drift A further motion, of which only the part that leaves the tools where they are is made.
 */
export function takeDampedStep(problem: IkProblem, joints: Float64Array, damping: number, drift?: Float64Array): void {
  const scratch = scratchFor(problem);
  const { rows, columns, matrix, factors, wanted, force, proposed, confined, pinned } = scratch;
  const { jacobian, error, lower, upper } = problem;
  formNormalMatrix(problem, scratch);
  for (let row = 0; row < rows; row++) {
    matrix[row * rows + row] += damping;
    wanted[row] = error[row];
  }
  for (let j = 0; drift && j < columns; j++) {
    if (pinned[j] === 1) continue;
    joints[j] += drift[j];
    for (let row = 0; row < rows; row++) wanted[row] -= jacobian[j * rows + row] * drift[j];
  }

  for (;;) {
    for (let row = 0; row < rows; row++) force[row] = wanted[row];
    solveDefinite(matrix, rows, force, factors);
    let outside = false;
    for (let j = 0; j < columns; j++) {
      let value = joints[j];
      if (pinned[j] === 0) for (let row = 0; row < rows; row++) value += jacobian[j * rows + row] * force[row];
      proposed[j] = confined[j] = value;
      if (value < lower[j] || value > upper[j]) outside = true;
    }
    if (!outside) break;

    problem.confine(confined);
    let stopped = false;
    for (let j = 0; j < columns; j++) {
      const atLimit = confined[j] === lower[j] || confined[j] === upper[j];
      if (confined[j] === proposed[j] || !atLimit) continue;
      for (let row = 0; row < rows; row++) wanted[row] -= jacobian[j * rows + row] * (confined[j] - joints[j]);
      addOuter(matrix, rows, jacobian, j * rows, -1);
      joints[j] = confined[j];
      pinned[j] = 1;
      stopped = true;
    }
    if (!stopped) break;
  }
  for (let j = 0; j < columns; j++) joints[j] = confined[j];
}

/**
 * The ratio of the largest to the smallest singular value of the Jacobian at the last evaluation.
 *
 * @param constrained How many of its rows count: a goal may leave some motions free.
 */
export function conditionNumber(problem: IkProblem, constrained: number): number {
  const scratch = scratchFor(problem);
  const rank = Math.min(constrained, formNormalMatrix(problem, scratch));
  if (rank === 0) return 1;
  const values = eigenvalues(scratch.matrix, scratch.rows);
  return values[rank - 1] > 1e-15 * values[0] ? Math.sqrt(values[0] / values[rank - 1]) : Infinity;
}
