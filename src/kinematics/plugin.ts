import type { Plugin } from '../mission/executor.js';
import { savingParts } from '../mission/saving-parts.js';
import type { Clock } from '../tree/clock.js';
import type { Arm } from './arm/arm.js';
import { keepAddedObstacles } from './arm/lasting-obstacles.js';
import { Manipulator } from './arm/manipulator.js';
import type { ArmSetup } from './arm/setup.js';
import { Workcell } from './arm/workcell.js';
import type { SceneObstacle } from './collision/checker.js';
import { dampedLeastSquares } from './ik/damped-least-squares.js';
import { jacobianTranspose } from './ik/jacobian-transpose.js';
import type { IkSolver } from './ik/solver.js';
import { rrtConnect } from './motion/plan-motion.js';
import type { MotionPlanner } from './motion/planner.js';
import { Arms } from './nodes/arms.js';
import { executeTrajectory } from './nodes/execute-trajectory.js';
import { closeGripper, openGripper } from './nodes/gripper.js';
import { isReachable } from './nodes/is-reachable.js';
import { moveThroughJoints } from './nodes/move-through-joints.js';
import { addObstacle, getObstaclePose, removeObstacle } from './nodes/obstacles.js';
import { moveJoints, moveToPose, planMotionNode } from './nodes/planned-moves.js';
import { computeFk, solveIkNode } from './nodes/queries.js';
import { moveArc, moveLinear, moveRelative } from './nodes/tool-moves.js';
import { trackTarget } from './nodes/track-target.js';

/** What `kinematics` is made from. */
export interface KinematicsOptions {
  /** The arms by name. A node's `arm` port chooses one, and the first is the default. */
  readonly arms: Readonly<Record<string, ArmSetup>>;
  /** What is there from the start, with poses in the map. */
  readonly obstacles?: readonly SceneObstacle[];
  /** More choices for the `solver` port. */
  readonly solvers?: Readonly<Record<string, IkSolver>>;
  /** More choices for the `planner` port. */
  readonly planners?: Readonly<Record<string, MotionPlanner>>;
}

const NODES = [
  [solveIkNode, computeFk, isReachable],
  [
    moveJoints,
    moveThroughJoints,
    moveToPose,
    moveLinear,
    moveRelative,
    moveArc,
    trackTarget,
    planMotionNode,
    executeTrajectory,
  ],
  [openGripper, closeGripper, addObstacle, removeObstacle, getObstaclePose],
].flat();

/**
 * The plugin with `SolveIK`, `MoveToPose` and the other arm nodes, for simulated and real arms alike.
 *
 * @throws InputError if a setup does not fit a robot that is known already.
 */
export function kinematics({ arms: setups, obstacles = [], solvers, planners }: KinematicsOptions): Plugin {
  if (!setups) throw new TypeError('kinematics() needs its arms, as in { arms: { arm: { driver, tip } } }.');
  const workcell = new Workcell(obstacles);
  const manipulators = new Map<string, Manipulator>();
  const drivers = new Map<Arm, Manipulator>();
  for (const [name, setup] of Object.entries(setups)) {
    if (!setup.driver) throw new TypeError(`The arm "${name}" needs a driver, such as simulatedArm({ robot }).`);
    const manipulator = new Manipulator(name, setup, workcell, manipulators);
    if (setup.driver.robot()) void manipulator.chain;
    manipulators.set(name, manipulator);
    if (!drivers.has(setup.driver)) drivers.set(setup.driver, manipulator);
  }
  const arms = new Arms(
    manipulators,
    workcell,
    { 'damped-least-squares': dampedLeastSquares, 'jacobian-transpose': jacobianTranspose, ...solvers },
    { 'rrt-connect': rrtConnect, none: { plan: async () => undefined }, ...planners },
  );

  let clock: Clock | undefined;
  const connected: Arm[] = [];
  const disconnectAll = () => Promise.allSettled(connected.splice(0).map(async (driver) => driver.disconnect?.()));
  return {
    name: 'kinematics',
    nodes: NODES.map((define) => define(arms)),
    ...savingParts(
      [...drivers].map(([driver, { name }]) => [name, driver]),
      () => clock?.date() ?? 0,
    ),
    // A simulated arm has stopped with its process, and the ROS plugin cancels the goals of a real one.
    cancelLeftovers: async () => {},
    async setup(executor) {
      clock = executor.clock;
      // A simulated arm, whose state only snapshots have, begins anew with its process, and so does its world.
      if ([...drivers.keys()].some(({ save }) => !save)) keepAddedObstacles(workcell, Object.keys(setups), executor);
      try {
        for (const [driver, manipulator] of drivers) {
          await driver.connect({ clock, obstacles: () => manipulator.obstacles() });
          connected.push(driver);
        }
      } catch (error) {
        await disconnectAll();
        throw error;
      }
    },
    async teardown() {
      for (const result of await disconnectAll()) if (result.status === 'rejected') throw result.reason;
    },
  };
}
