import { atOnce, type Work } from '../../tree/slices.js';
import type { Chain } from '../chain.js';
import { dampedLeastSquares, descend, settle } from './damped-least-squares.js';
import { conditionNumber } from './damped-step.js';
import { type IkGoal, isOriented } from './goal.js';
import { optimizeInNullSpace } from './null-space.js';
import { DEFAULT_MAX_ATTEMPTS, type IkOptions, settingFor } from './options.js';
import { Problem, type Setting } from './problem.js';
import type { IkTask } from './solver.js';

/** How near a tool came to its goal. */
export interface IkErrors {
  /** Whether both errors are within their tolerances. */
  readonly converged: boolean;
  /** The distance left, in metres. */
  readonly positionError: number;
  /** The angle left, in radians. */
  readonly orientationError: number;
}

/** A solution if `converged`, and otherwise the nearest miss. With several goals, the errors are the largest. */
export interface IkResult extends IkErrors {
  /** Always within the limits. */
  readonly joints: number[];
  readonly jointNames: string[];
  /** Evaluations of the kinematics, over all attempts. */
  readonly iterations: number;
  /** Of the Jacobian at `joints`: the larger, the nearer to a singularity. */
  readonly conditionNumber: number;
  /** How many solutions `accept` refused. */
  readonly rejected: number;
  /** The errors of each goal, in the order given. */
  readonly goals: IkErrors[];
}

/**
 * Finds joint values within the limits that put the chain's tool at a goal.
 *
 * @throws InputError if the goal or a joint value does not fit the chain. A goal out of reach is no error: see `converged`.
 */
export function solveIk(chain: Chain, goal: IkGoal, options: IkOptions = {}): IkResult {
  return atOnce(searchIk(chain, goal, options));
}

/** `solveIk` in slices. */
export function searchIk(chain: Chain, goal: IkGoal, options: IkOptions): Work<IkResult> {
  return new Search(settingFor(chain, options), options).run([{ chain, goal }]);
}

/**
 * Solves for several chains of one robot at once, such as two arms on a torso. If the goals conflict, an earlier one
 * is met and a later one comes as near as it can. The joints are those of each chain in turn, each named once.
 */
export function solveIkByPriority(tasks: readonly IkTask[], options: IkOptions = {}): IkResult {
  const robot = tasks[0]?.chain.robot;
  if (!robot || tasks.some(({ chain }) => chain.robot !== robot)) {
    throw new TypeError('tasks must have one or more chains, all made from one robot.');
  }
  const byName = new Map(tasks.flatMap(({ chain }) => chain.joints.map((joint) => [joint.name, joint])));
  return atOnce(new Search(settingFor({ robot, joints: [...byName.values()] }, options), options).run(tasks));
}

/** A slice of work is this many evaluations of the kinematics, or one solution that is refused. */
const ITERATIONS_A_SLICE = 100;

/** One call: asks the solver for candidates, checks them, and keeps the best. */
class Search {
  private readonly problems: Problem[] = [];
  private readonly best: Float64Array;
  private readonly deadline: number;
  private rejected = 0;

  constructor(
    private readonly setting: Setting,
    private readonly options: IkOptions,
  ) {
    this.best = setting.seed.slice();
    this.deadline = options.timeLimitMs === undefined ? Infinity : performance.now() + options.timeLimitMs;
  }

  *run(tasks: readonly IkTask[]): Work<IkResult> {
    const whole = this.problemOf(tasks);
    const found = yield* this.find(whole);
    if (found && this.options.objectives?.length) {
      optimizeInNullSpace(whole, this.best, this.objectiveOf(whole), (joints) => this.accepts(joints));
    } else if (!found && tasks.length > 1) yield* this.giveWay(tasks);
    return this.report(whole, found);
  }

  private problemOf(tasks: readonly IkTask[], seed = this.setting.seed): Problem {
    const problem = new Problem(tasks, seed === this.setting.seed ? this.setting : { ...this.setting, seed });
    this.problems.push(problem);
    return problem;
  }

  private accepts(joints: Float64Array): boolean {
    return this.options.accept?.(Array.from(joints)) ?? true;
  }

  private objectiveOf(problem: Problem): (joints: Float64Array) => number {
    const { objectives = [] } = this.options;
    return (joints) => objectives.reduce((sum, objective) => sum + objective(joints, problem), 0);
  }

  /** Leaves the solution, or else the nearest miss, in `best`. */
  private *find(problem: Problem): Work<boolean> {
    const { solver = dampedLeastSquares, maxAttempts = DEFAULT_MAX_ATTEMPTS } = this.options;
    const { best, deadline } = this;
    const proposed = solver.solve(problem);
    const joints = new Float64Array(best.length);
    let least = Infinity;
    let tried = 0;
    let sliceEnd = ITERATIONS_A_SLICE;
    for (const candidate of Array.isArray(proposed) ? this.ranked(problem, proposed) : proposed) {
      if (this.adopt(problem, candidate, joints)) {
        const met = problem.evaluate(joints);
        const solved = met && this.accepts(joints);
        if (solved || problem.cost < least) best.set(joints);
        if (solved) return true;
        if (met) this.rejected++;
        least = Math.min(least, problem.cost);
        if (met || problem.iterations >= sliceEnd) {
          sliceEnd = problem.iterations + ITERATIONS_A_SLICE;
          yield;
        }
      }
      if (!(++tried < maxAttempts) || (deadline < Infinity && performance.now() > deadline)) break;
    }
    // The default solver gives a start up early, so its nearest miss can be brought nearer, and at times all the way.
    if (solver !== dampedLeastSquares || !settle(problem, best)) return false;
    problem.unwind(best);
    return problem.evaluate(best) && this.accepts(best);
  }

  /** Copies a candidate and brings it within the limits. An analytic solver gives NaN for a branch that does not exist. */
  private adopt(problem: Problem, candidate: ArrayLike<number>, joints: Float64Array): boolean {
    if (candidate.length !== joints.length) {
      throw new TypeError(`The IK solver gave ${candidate.length} values for ${joints.length} joints.`);
    }
    for (let j = 0; j < joints.length; j++) {
      if (!Number.isFinite(candidate[j])) return false;
      joints[j] = candidate[j];
    }
    problem.confine(joints);
    problem.unwind(joints);
    return true;
  }

  /** Best first: by the objectives, or without any by the distance from the seed. */
  private ranked(problem: Problem, candidates: readonly ArrayLike<number>[]): Float64Array[] {
    const costOf = this.options.objectives?.length
      ? this.objectiveOf(problem)
      : (joints: Float64Array) => Math.hypot(...joints.map((value, j) => value - problem.seed[j]));
    return candidates
      .flatMap((candidate) => {
        const joints = new Float64Array(this.best.length);
        return this.adopt(problem, candidate, joints) ? [{ joints, cost: costOf(joints) }] : [];
      })
      .sort((a, b) => a.cost - b.cost)
      .map(({ joints }) => joints);
  }

  /** For goals that conflict: each in turn is met or approached, without disturbing those before it. */
  private *giveWay(tasks: readonly IkTask[]): Work<void> {
    const { best } = this;
    const kept: IkTask[] = [];
    let allMet = true;
    for (const task of tasks) {
      const before = best.slice();
      const knownToFail = allMet && kept.length === tasks.length - 1;
      if (!knownToFail && (yield* this.find(this.problemOf([...kept, task], before)))) {
        kept.push(task);
        continue;
      }
      allMet = false;
      const alone = this.problemOf([task]);
      if (kept.length > 0) {
        const held = this.problemOf(kept);
        if (!(descend(held, best) && this.accepts(best))) best.set(before);
        const costOf = (joints: Float64Array): number => (alone.evaluate(joints) ? 0 : alone.cost);
        optimizeInNullSpace(held, best, costOf, (joints) => this.accepts(joints));
      }
      const { position, orientation } = task.chain.forward(Array.from(alone.parts[0].indices, (j) => best[j]));
      kept.push({
        chain: task.chain,
        goal: isOriented(task.goal.orientation) ? { position, orientation } : { position },
      });
    }
  }

  private report(whole: Problem, found: boolean): IkResult {
    const { best, setting } = this;
    const converged = whole.evaluate(best) && (found || this.accepts(best));
    let iterations = 0;
    for (const problem of this.problems) iterations += problem.iterations;
    let constrained = 0;
    let positionError = 0;
    let orientationError = 0;
    const goals = whole.parts.map(({ target }) => {
      constrained += target.constrained;
      positionError = Math.max(positionError, target.positionError);
      orientationError = Math.max(orientationError, target.orientationError);
      return {
        converged:
          target.positionError <= setting.positionTolerance && target.orientationError <= setting.orientationTolerance,
        positionError: target.positionError,
        orientationError: target.orientationError,
      };
    });
    return {
      converged,
      joints: setting.joints.map((_, j) => best[j]),
      jointNames: setting.joints.map(({ name }) => name),
      positionError,
      orientationError,
      iterations,
      conditionNumber: conditionNumber(whole, constrained),
      rejected: this.rejected,
      goals,
    };
  }
}
