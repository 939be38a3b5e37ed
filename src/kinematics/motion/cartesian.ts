import type { Pose, Quaternion, Vector3 } from '../../geometry/pose.js';
import { IDENTITY_ROTATION, multiplyQuaternions } from '../../geometry/quaternion.js';
import { composePoses } from '../../geometry/transform.js';
import { addVectors, ZERO_VECTOR } from '../../geometry/vector.js';
import { atOnce, type Work } from '../../tree/slices.js';
import { type Chain, type JointValues, valuesFor } from '../chain.js';
import { checkPositive } from '../check-options.js';
import { settle } from '../ik/damped-least-squares.js';
import { conditionNumber } from '../ik/damped-step.js';
import { type IkGoal, isOriented } from '../ik/goal.js';
import { settingFor } from '../ik/options.js';
import { Problem } from '../ik/problem.js';
import { checkPose } from '../model/validate.js';
import { fromPose, toPose } from '../transform.js';
import { checkTrajectory } from './limits.js';
import { distanceLeft, MotionError, rounded } from './motion-error.js';
import { pacedJoints, type TimingOptions, timeCurve } from './timing.js';
import { arcThrough, straightLine } from './tool-path.js';
import { atRest, type Trajectory } from './trajectory.js';

/** How the tool follows a line or an arc. */
export interface CartesianOptions extends TimingOptions {
  /** The tool's greatest speed, in m/s. By default 0.25. */
  readonly speed?: number;
  /** In rad/s. By default 1. */
  readonly angularSpeed?: number;
  /** Above this condition number of the Jacobian, the arm is too near a singularity. By default 200. */
  readonly maxCondition?: number;
  /** The most that a joint may move for 5 mm or 0.01 rad of the tool. By default 0.25. */
  readonly maxJump?: number;
}

/** A step of the tool from where it is. */
export interface ToolOffset {
  /** In metres. */
  readonly translation?: Vector3;
  /** About the tool's origin. */
  readonly rotation?: Quaternion;
  /** Whose axes the two are given in. By default the base's. */
  readonly axes?: 'base' | 'tool';
}

/** A pose, or a position alone, in the frame of the chain's base. */
type ToolGoal = Omit<IkGoal, 'bounds'>;

/** IK is solved this often along the way. */
const STEP_LENGTH = 0.005;
const STEP_ANGLE = 0.01;
const FEWEST_STEPS = 16;
/** The timing takes differences of the solutions, so they must be far more exact than the tool needs. */
const PRECISION = { positionTolerance: 1e-9, orientationTolerance: 1e-9 };
/** A move shorter than this, in metres and radians, is within what IK leaves. */
const ALREADY_THERE = 2e-5;

/**
 * Moves the tool on a straight line, turning it evenly. Without an orientation in the goal, the tool keeps its own;
 * on a chain of fewer than six joints it is then free to turn. Collisions are not checked.
 *
 * @throws MotionError if the line leaves the arm's reach, meets a singularity, or needs a joint to jump.
 */
export function linearTrajectory(
  chain: Chain,
  start: JointValues,
  goal: ToolGoal,
  options: CartesianOptions = {},
): Trajectory {
  return atOnce(followTool(chain, start, { goal }, options));
}

/** As `linearTrajectory`, on the circle through the tool's position, `via` and the goal. */
export function arcTrajectory(
  chain: Chain,
  start: JointValues,
  { via, goal }: { readonly via: Vector3; readonly goal: ToolGoal },
  options: CartesianOptions = {},
): Trajectory {
  return atOnce(followTool(chain, start, { via, goal }, options));
}

/** The pose after a step. With `linearTrajectory`, it makes a relative move. */
export function offsetPose(
  pose: Pose,
  { translation = ZERO_VECTOR, rotation = IDENTITY_ROTATION, axes }: ToolOffset,
): Pose {
  if (axes === 'tool') return composePoses(pose, { position: translation, orientation: rotation });
  return {
    ...pose,
    position: addVectors(pose.position, translation),
    orientation: multiplyQuaternions(rotation, pose.orientation),
  };
}

/** A line, or with `via` an arc, in slices. */
export function* followTool(
  chain: Chain,
  start: JointValues,
  { via, goal }: { readonly via?: Vector3; readonly goal: ToolGoal },
  options: CartesianOptions,
): Work<Trajectory> {
  const { speed = 0.25, angularSpeed = 1, maxCondition = 200, maxJump = 0.25 } = options;
  checkPositive({ speed, angularSpeed, maxCondition, maxJump });
  const joints = pacedJoints(chain, options);
  const samples = [[...valuesFor(chain, start)]];
  const from = chain.forward(samples[0]);
  const to = {
    position: goal.position,
    orientation: isOriented(goal.orientation) ? goal.orientation : from.orientation,
  };
  const oriented = isOriented(goal.orientation) || joints.length >= 6;
  const [first, last] = [fromPose(from), fromPose(checkPose(to, 'The goal', chain.robot))];
  const path = via ? arcThrough(first, via, last) : straightLine(first, last);
  if (path.length < ALREADY_THERE && path.angle < ALREADY_THERE) {
    return { jointNames: joints.map(({ name }) => name), points: [atRest(0, samples[0])] };
  }

  const steps = Math.ceil(Math.max(FEWEST_STEPS, path.length / STEP_LENGTH, path.angle / STEP_ANGLE));
  const setting = settingFor(chain, { ...PRECISION, seed: samples[0] });
  const values = setting.seed.slice();
  const problemAt = (share: number): Problem => {
    const pose = toPose(path.at(share));
    const problem = new Problem([{ chain, goal: oriented ? pose : { position: pose.position } }], setting);
    problem.wraps = false;
    return problem;
  };
  const refusal = (step: number, code: MotionError['code'], cause: string): MotionError => {
    const end = problemAt(1);
    end.evaluate(Float64Array.from(samples[step - 1]));
    const where = `${Math.floor((100 * (step - 1)) / steps)}% of the way, where ${distanceLeft(end.parts[0].target)}`;
    return new MotionError(code, `The tool can go only ${where}: ${cause}.`);
  };

  for (let step = 1; step <= steps; step++) {
    const problem = problemAt(step / steps);
    // A chain of fewer than six joints meets a pose only as well as the pose was rounded.
    if (!settle(problem, values) && problem.cost > ALREADY_THERE ** 2) {
      const stuck = joints.find(({ lower, upper }, j) => values[j] <= lower || values[j] >= upper);
      throw refusal(step, 'unreachable', stuck ? `"${stuck.name}" is at its limit` : 'the rest is out of reach');
    }
    const condition = conditionNumber(problem, oriented ? 6 : 3);
    if (condition > maxCondition) {
      throw refusal(step, 'singularity', `the arm meets a singularity (condition number ${rounded(condition)})`);
    }
    const jumping = joints.find((_, j) => Math.abs(values[j] - samples[step - 1][j]) > maxJump);
    if (jumping) throw refusal(step, 'joint-jump', `"${jumping.name}" would have to jump`);
    samples.push([...values]);
    if (step % FEWEST_STEPS === 0) yield;
  }
  const trajectory = timeCurve(joints, samples, steps * Math.min(speed / path.length, angularSpeed / path.angle));
  yield;
  checkTrajectory(joints, trajectory);
  return trajectory;
}
