import { packageFile } from '../../platform/package-file.js';
import { runInWorker } from '../../platform/worker.js';
import { inSlices, type Work } from '../../tree/slices.js';
import { type Chain, type JointValues, valuesFor } from '../chain.js';
import { checkNumbers, checkTimeLimit } from '../check-options.js';
import { CollisionChecker, type Contact, type Scene } from '../collision/checker.js';
import type { IkGoal } from '../ik/goal.js';
import type { IkOptions } from '../ik/options.js';
import { searchIk } from '../ik/solve.js';
import type { JointPositions } from '../model/robot.js';
import { searchFreePosture } from './free-posture.js';
import { checkPositions } from './limits.js';
import { collisionError, MotionError } from './motion-error.js';
import type { MotionPlanner } from './planner.js';
import type { RrtJob } from './rrt-job.js';
import { jointTrajectory, type TimingOptions, trapezoid } from './timing.js';
import type { Trajectory } from './trajectory.js';

/** How a motion is planned. */
export interface MotionOptions extends TimingOptions {
  /** What to keep clear of. By default, only the robot itself. */
  readonly scene?: Scene;
  /** By default `rrtConnect`. */
  readonly planner?: MotionPlanner;
  /** For the planner's search. By default 5,000. */
  readonly timeLimitMs?: number;
  /** For the planner's random choices: the same number gives the same motion. By default 1. IK begins at `start`. */
  readonly seed?: number;
  /** How a goal for the tool is turned into joint values. */
  readonly ik?: Omit<IkOptions, 'seed' | 'accept'>;
  /** Ends the search, and the call rejects with its reason. */
  readonly signal?: AbortSignal;
}

/** The most postures for one goal of the tool that a planner may choose from. */
const MAX_GOALS = 8;
/** Postures this near in every joint count as one. */
const SAME_POSTURE = 0.3;

/** RRT-Connect with shortcutting, on a thread of its own. It is the default planner. */
export const rrtConnect: MotionPlanner = {
  plan({ chain: { robot, base, tip }, ...request }, signal) {
    const job: RrtJob = { ...request, robot, ends: { base, tip } };
    return runInWorker(packageFile('dist/kinematics/motion/rrt-job.js'), job, { signal });
  },
};

/**
 * A timed motion that is free of collision, to joint values or to a goal for the tool. It is the straight joint move
 * if that is free. Joints that `goal` does not name end where they began.
 *
 * @throws MotionError if the goal is out of reach or in collision, or no path is found in time.
 */
export async function planMotion(
  chain: Chain,
  start: JointValues,
  goal: JointValues | IkGoal,
  options: MotionOptions = {},
): Promise<Trajectory> {
  const { planner = rrtConnect, timeLimitMs = 5000, seed = 1, signal } = options;
  checkTimeLimit(timeLimitMs);
  checkNumbers({ seed }, 'a number for random choices', Number.isFinite);
  signal?.throwIfAborted();
  const from = [...valuesFor(chain, start)];
  const scene = { ...options.scene, positions: { ...options.scene?.positions, ...byName(chain, from) } };
  const checker = new CollisionChecker(chain, scene);
  const { goals, direct, contact } = await inSlices(goalsFrom(chain, from, goal, checker, options.ik), signal);
  if (direct) return jointTrajectory(chain, [from, direct], options);

  const path = await planner.plan({ chain, scene, start: from, goals, seed, timeLimitMs }, signal);
  signal?.throwIfAborted();
  if (!path) {
    const [a, b] = contact?.between ?? [];
    const message = `The planner found no path. On the straight move, "${a}" collides with "${b}".`;
    throw new MotionError('no-path', message, { between: [a, b] });
  }
  if (!(isSame(path[0], from, 1e-9) && goals.some((to) => isSame(path[path.length - 1], to, 1e-9)))) {
    throw new MotionError('no-path', "The planner's path does not lead from the start to a goal.");
  }
  const trajectory = jointTrajectory(chain, path, options);
  refuseContact("On the planner's path", await inSlices(checker.searchOn(path), signal));
  return trajectory;
}

export function refuseContact(when: string, contact: Contact | undefined): void {
  if (contact) throw collisionError(when, contact);
}

export function byName(chain: Chain, values: readonly number[]): JointPositions {
  return Object.fromEntries(chain.joints.map(({ name }, j) => [name, values[j]]));
}

/** The postures that would do, and the first that a straight move reaches, or else what the first such move meets. */
function* goalsFrom(
  chain: Chain,
  from: readonly number[],
  goal: JointValues | IkGoal,
  checker: CollisionChecker,
  ik: MotionOptions['ik'],
): Work<{ goals: number[][]; direct?: number[]; contact?: Contact }> {
  yield* checker.prepare();
  refuseContact('At the start', checker.contact(from));
  let goals: number[][];
  if (isToolGoal(goal)) goals = yield* posturesFor(chain, from, goal, checker, ik);
  else {
    goals = [[...valuesFor(chain, goal, from)]];
    checkPositions(
      chain.joints,
      goals[0].map((value, j) => (value === from[j] ? chain.joints[j].lower : value)),
    );
    refuseContact('At the goal', checker.contact(goals[0]));
  }
  let contact: Contact | undefined;
  for (const to of goals) {
    const met = yield* checker.searchAlong(from, to);
    if (!met) return { goals, direct: to };
    contact ??= met;
  }
  return { goals, contact };
}

function isToolGoal(goal: JointValues | IkGoal): goal is IkGoal {
  return 'position' in goal && typeof goal.position === 'object';
}

function isSame(a: readonly number[] | undefined, b: readonly number[], within: number): boolean {
  return b.every((value, j) => a !== undefined && Math.abs(value - a[j]) <= within);
}

/** Different postures that meet the goal and are free, quickest to reach first. */
function* posturesFor(
  chain: Chain,
  start: readonly number[],
  goal: IkGoal,
  checker: CollisionChecker,
  options: MotionOptions['ik'] = {},
): Work<number[][]> {
  const first = yield* searchFreePosture(chain, goal, checker, { ...options, seed: start });
  if (first.miss) throw first.miss;
  // Objectives have chosen the posture. Without them, any other will do as well.
  if (options.objectives?.length) return [first.joints];

  const found = [first.joints];
  const collect = (joints: readonly number[]): boolean => {
    if (!found.some((known) => isSame(known, joints, SAME_POSTURE)) && !checker.contact(joints))
      found.push([...joints]);
    return found.length >= MAX_GOALS;
  };
  yield* searchIk(chain, goal, { maxAttempts: 10 * MAX_GOALS, ...options, seed: start, accept: collect });
  const durationTo = (joints: readonly number[]): number => {
    const { ramp, cruise } = trapezoid(chain.joints, start, joints);
    return 2 * ramp + cruise;
  };
  return found.sort((a, b) => durationTo(a) - durationTo(b));
}
