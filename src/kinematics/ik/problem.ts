import { seededRandom } from '../../tree/seeded-random.js';
import { type ChainJoint, indexOfJoint, type JointGroup, linkageOf } from '../chain.js';
import type { Linkage } from '../linkage.js';
import { clamp } from '../model/lookup.js';
import { Target } from './goal.js';
import type { IkProblem, IkTask } from './solver.js';

const TURN = 2 * Math.PI;

/** What the problems of one call have in common. */
export interface Setting extends JointGroup {
  readonly seed: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly positionTolerance: number;
  readonly orientationTolerance: number;
}

/** One task, with the places of its chain's joints among the problem's. */
class Part {
  readonly linkage: Linkage;
  readonly target: Target;
  /** For each joint of the chain, its index in the problem, and where its Jacobian entries begin. */
  readonly indices: Int32Array;
  readonly starts: Int32Array;
  readonly values: Float64Array;

  constructor({ chain, goal }: IkTask, setting: Setting, row: number, rows: number) {
    const count = chain.joints.length;
    this.linkage = linkageOf(chain);
    this.target = new Target(goal, chain.robot);
    this.indices = new Int32Array(count);
    this.starts = new Int32Array(count);
    this.values = new Float64Array(count);
    for (let j = 0; j < count; j++) {
      this.indices[j] = setting.joints === chain.joints ? j : indexOfJoint(setting, chain.joints[j].name);
      this.starts[j] = this.indices[j] * rows + row;
    }
  }
}

export class Problem implements IkProblem {
  readonly joints: readonly ChainJoint[];
  readonly seed: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly error: Float64Array;
  readonly jacobian: Float64Array;
  readonly parts: readonly Part[];
  cost = Infinity;
  iterations = 0;
  /** Whether a joint that passes a limit may come back in by whole turns. Along a path it may not. */
  wraps = true;
  private random?: () => number;

  constructor(
    readonly tasks: readonly IkTask[],
    private readonly setting: Setting,
  ) {
    this.joints = setting.joints;
    this.seed = setting.seed;
    this.lower = setting.lower;
    this.upper = setting.upper;
    const rows = 6 * tasks.length;
    this.error = new Float64Array(rows);
    this.jacobian = new Float64Array(rows * this.joints.length);
    this.parts = tasks.map((task, index) => new Part(task, setting, 6 * index, rows));
  }

  evaluate(joints: Float64Array): boolean {
    const { error, jacobian, parts, setting } = this;
    let met = true;
    this.iterations++;
    jacobian.fill(0);
    for (let index = 0; index < parts.length; index++) {
      const { linkage, target, indices, starts, values } = parts[index];
      for (let j = 0; j < values.length; j++) values[j] = joints[indices[j]];
      target.measure(linkage.place(values), error, 6 * index);
      linkage.addJacobian(jacobian, starts);
      target.dropFreeMotions(jacobian, 6 * index, error.length);
      met &&= target.positionError <= setting.positionTolerance;
      met &&= target.orientationError <= setting.orientationTolerance;
    }
    let cost = 0;
    for (let row = 0; row < error.length; row++) cost += error[row] * error[row];
    this.cost = cost;
    return met;
  }

  confine(joints: Float64Array): void {
    const { lower, upper } = this;
    for (let j = 0; j < joints.length; j++) {
      const value = joints[j];
      if (value >= lower[j] && value <= upper[j]) continue;
      const passed = value < lower[j] ? lower[j] : upper[j];
      const turns = Math.ceil(Math.abs(passed - value) / TURN) * Math.sign(passed - value);
      const wrapped = value + turns * TURN;
      const fits = this.wraps && this.joints[j].periodic && wrapped >= lower[j] && wrapped <= upper[j];
      joints[j] = fits ? wrapped : passed;
    }
  }

  randomize(joints: Float64Array): void {
    const { lower, upper, seed } = this;
    this.random ??= seededRandom(1);
    for (let j = 0; j < joints.length; j++) {
      const from = Number.isFinite(lower[j]) ? lower[j] : seed[j] - Math.PI;
      const to = Number.isFinite(upper[j]) ? upper[j] : seed[j] + Math.PI;
      joints[j] = from + this.random() * (to - from);
    }
  }

  /** Of the values that differ by whole turns and are within limits, takes those nearest to the seed. */
  unwind(joints: Float64Array): void {
    const { lower, upper, seed } = this;
    for (let j = 0; j < joints.length; j++) {
      if (!this.joints[j].periodic || Math.abs(seed[j] - joints[j]) <= Math.PI) continue;
      const fewest = Math.ceil((lower[j] - joints[j]) / TURN);
      const most = Math.floor((upper[j] - joints[j]) / TURN);
      const turns = clamp(Math.round((seed[j] - joints[j]) / TURN), fewest, most);
      joints[j] = clamp(joints[j] + turns * TURN, lower[j], upper[j]);
    }
  }
}
