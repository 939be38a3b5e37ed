import { planarPose } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { inSlices, type Work } from '../../tree/slices.js';
import { MAP, type Manipulator } from '../arm/manipulator.js';
import { Chain, type JointValues, valuesFor } from '../chain.js';
import type { Scene } from '../collision/checker.js';
import type { GoalBounds } from '../ik/goal.js';
import { midRange, nearPosture } from '../ik/objectives.js';
import type { IkOptions } from '../ik/options.js';
import { PLANAR_BASE, withPlanarBase } from '../model/compose.js';
import { type Posture, searchFreePosture } from '../motion/free-posture.js';
import { byName } from '../motion/plan-motion.js';
import { type Arms, goalOf } from './arms.js';
import { AVOID_COLLISIONS_PORT, BOUNDS_PORT, GOAL_PORT, jointsType, SMALLEST, toolPoseType } from './ports.js';

/** Solves with the base free to drive, in a frame that stays where the robot's root is now. */
function* solveWithBase(
  arm: Manipulator,
  inputs: { goal: Pose; frame?: string; bounds?: GoalBounds },
  scene: Scene | undefined,
  options: IkOptions & { seed: Readonly<Record<string, number>> },
): Work<Posture & { basePose: Pose }> {
  const { robot, tip, tool, joints } = arm.chain;
  const chain = new Chain(withPlanarBase(robot), { tip, tool });
  const obstacles = scene?.obstacles?.map((obstacle) =>
    obstacle.pose?.frame === robot.root
      ? { ...obstacle, pose: { ...obstacle.pose, frame: PLANAR_BASE.root } }
      : obstacle,
  );
  const known = { ...arm.setup.driver.positions(), ...options.seed };
  const result = yield* searchFreePosture(chain, goalOf(arm, inputs, robot.root), scene && { ...scene, obstacles }, {
    ...options,
    seed: chain.joints.map(({ name }) => known[name] ?? 0),
    only: [...PLANAR_BASE.joints, ...(options.only ?? joints.map(({ name }) => name))],
  });
  const solved = byName(chain, result.joints);
  const [x, y, yaw] = result.joints;
  const basePose = { ...arm.express({ ...planarPose(x, y, yaw), frame: robot.root }, MAP), frame: MAP };
  return { ...result, joints: joints.map(({ name }) => solved[name] ?? known[name]), basePose };
}

export function solveIkNode(arms: Arms): NodeType {
  return action('SolveIK', {
    description: 'Finds joint values that put the tool at a goal. Fails with the distance left if there are none.',
    ports: {
      ...GOAL_PORT,
      ...arms.framePort,
      ...BOUNDS_PORT,
      seed: input(arms.jointsType, {
        optional: true,
        description: 'Where to search from. By default the posture, or the joints now.',
      }),
      ...arms.posturePort,
      prefer: input.choice(['first', 'seed', 'mid-range'], {
        optional: true,
        description:
          'The first solution found, or one near the seed or the middle of the ranges. By default `seed` with a posture or a free base.',
      }),
      only: input.strings({ optional: true, description: 'The only joints that may move from the seed.' }),
      free_base: input.boolean({
        default: false,
        description: 'Whether the robot may drive. `base_pose` then says where to.',
      }),
      ...AVOID_COLLISIONS_PORT,
      tolerance: input.number({
        default: 1e-5,
        min: SMALLEST,
        description: 'The error allowed, in metres and radians.',
      }),
      ...arms.solverPort,
      ...arms.port,
      joints: output(jointsType, { description: 'The solution, from base to tip. A miss writes nothing here.' }),
      base_pose: output(poseType(), { description: 'With a free base, where in the map it is to stand.' }),
      position_error: output.number({ description: 'The distance left, in metres, also after a miss.' }),
      orientation_error: output.number({ description: 'The angle left, in radians, also after a miss.' }),
    },
    pure: true,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      const { chain } = arm;
      const { posture, free_base, tolerance, prefer = posture !== undefined || free_base ? 'seed' : 'first' } = inputs;
      const given: JointValues = inputs.seed ?? (posture === undefined ? {} : arm.posture(posture));
      const seed = byName(chain, [...valuesFor(chain, given, arm.joints)]);
      const scene = inputs.avoid_collisions ? arm.scene() : undefined;
      const options = {
        seed,
        only: inputs.only?.map((name) => name.trim()),
        objectives: { first: [], seed: [nearPosture(seed)], 'mid-range': [midRange()] }[prefer],
        solver: arms.solvers[inputs.solver],
        positionTolerance: tolerance,
        orientationTolerance: tolerance,
      };
      const solve = <T>(work: Work<T>): Promise<T> => context.hold(inSlices(work, context.signal));
      const driven = free_base ? await solve(solveWithBase(arm, inputs, scene, options)) : undefined;
      const result = driven ?? (await solve(searchFreePosture(chain, goalOf(arm, inputs), scene, options)));
      context.outputs.position_error = result.positionError;
      context.outputs.orientation_error = result.orientationError;
      if (result.miss) throw result.miss;
      if (driven) context.outputs.base_pose = driven.basePose;
      return { joints: result.joints };
    },
  });
}

export function computeFk(arms: Arms): NodeType {
  return action('ComputeFK', {
    description: "Gives the tool's pose for joint values, by default those that the arm has now.",
    ports: {
      joints: input(arms.jointsType, {
        optional: true,
        description: 'Values from base to tip, or `name=value` for some.',
      }),
      ...arms.framePort,
      ...arms.port,
      pose: output(toolPoseType, { description: "The tool's pose." }),
    },
    pure: true,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      const { joints = {}, frame = arm.chain.base } = inputs;
      const pose = arm.chain.forward([...valuesFor(arm.chain, joints, arm.joints)]);
      return { pose: { ...arm.express(pose, frame), frame } };
    },
  });
}
