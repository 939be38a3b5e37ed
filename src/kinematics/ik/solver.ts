import type { Chain, ChainJoint } from '../chain.js';
import type { IkGoal } from './goal.js';

/** A goal for the tool of one chain. */
export interface IkTask {
  readonly chain: Chain;
  readonly goal: IkGoal;
}

/** What a solver is asked. Arrays of joint values are in the order of `joints`. */
export interface IkProblem {
  /** The goals that must all be met. */
  readonly tasks: readonly IkTask[];
  readonly joints: readonly ChainJoint[];
  /** The joint values to search from. */
  readonly seed: Float64Array;
  /** The limits that hold for this problem. Those of a locked joint are equal. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Set by `evaluate`. For each task, the shift (x, y, z) and then the turn (axis times angle) that are left. */
  readonly error: Float64Array;
  /** Set by `evaluate`. One column after another, a joint each, with a number for each of `error`. */
  readonly jacobian: Float64Array;
  /** Set by `evaluate`. The sum of the squares of `error`. */
  readonly cost: number;
  /** Measures these joint values, and tells whether they meet every goal. Each call counts as an iteration. */
  evaluate(joints: Float64Array): boolean;
  /** Brings values within the limits: by whole turns where that is enough, else to the nearer limit. */
  confine(joints: Float64Array): void;
  /** Fills in values from the whole range. The sequence is the same in every run. */
  randomize(joints: Float64Array): void;
}

/**
 * A way to solve IK. It only proposes: each candidate is brought within the limits and checked by forward kinematics,
 * and the first that meets the goal is the answer. So an analytic solver may give all its branches, right or wrong.
 */
export interface IkSolver {
  /** An array is tried nearest to the seed first. A generator is tried in its own order, and need not end. */
  solve(problem: IkProblem): Iterable<ArrayLike<number>>;
}

/** A cost to make small with the freedom that the goals leave. It should be smooth. */
export type IkObjective = (joints: Float64Array, problem: IkProblem) => number;

/** A solver that descends from the seed, and then from one random start after another. */
export function withRestarts(descend: (problem: IkProblem, joints: Float64Array) => void): IkSolver {
  return { solve: (problem) => restarts(problem, descend) };
}

function* restarts(
  problem: IkProblem,
  descend: (problem: IkProblem, joints: Float64Array) => void,
): Iterable<Float64Array> {
  const joints = problem.seed.slice();
  for (;;) {
    descend(problem, joints);
    yield joints;
    problem.randomize(joints);
  }
}
