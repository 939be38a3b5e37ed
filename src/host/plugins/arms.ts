import { fileURLToPath } from 'node:url';
import { composePoses } from '../../geometry/transform.js';
import type { Arm } from '../../kinematics/arm/arm.js';
import { checkedChain } from '../../kinematics/arm/manipulator.js';
import type { ArmSetup } from '../../kinematics/arm/setup.js';
import { simulatedArm } from '../../kinematics/arm/simulated-arm.js';
import { Chain } from '../../kinematics/chain.js';
import { CollisionChecker } from '../../kinematics/collision/checker.js';
import { unreadShapes } from '../../kinematics/model/defects.js';
import { clamp, midRangeOf } from '../../kinematics/model/lookup.js';
import { readBareUrdf } from '../../kinematics/model/read-urdf.js';
import type { JointPositions, Robot } from '../../kinematics/model/robot.js';
import { byName } from '../../kinematics/motion/plan-motion.js';
import { kinematics } from '../../kinematics/plugin.js';
import type { Plugin } from '../../mission/executor.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import { packageFile } from '../../platform/package-file.js';
import type { RosArmOptions } from '../../ros/arm/ros-arm.js';
import type { RosNode } from '../../ros/ros-node.js';
import { InputError, warningAt } from '../../text/diagnostic.js';
import type { PreparePlugin } from '../assembly/plugin-maker.js';
import { blaming } from '../files/blaming.js';
import type { Arms } from '../files/read-arms.js';

export interface ArmsOptions {
  /** With it, the arms are real. */
  readonly ros?: RosNode;
  /** The mobile robots. */
  readonly bases: ReadonlyMap<string, MobileBase>;
}

export const prepare: PreparePlugin = async ({ arms }, { ros, simulate }) => {
  const file = arms === undefined ? undefined : await (await import('../files/read-arms.js')).readArms(arms);
  return {
    async make({ bases } = { bases: new Map() }) {
      return { plugins: [await armsPlugin(file, { ros: simulate ? undefined : ros, bases })] };
    },
  };
};

/** A new kinematics plugin. With no arms file, the sample robot is simulated; on ROS there is then no arm. */
export async function armsPlugin(file: Arms | undefined, { ros, bases }: ArmsOptions): Promise<Plugin> {
  if (!file) return ros ? kinematics({ arms: {} }) : sampleArm(bases);
  const { placeOf, robot, obstacles } = file;
  const driverFor = ros ? await rosDrivers(ros, file) : simulatedDriver(file);
  const place = { mount: mountOf(file, bases), rides: bases.size > 1 ? file.rides : undefined };
  const arms = Object.entries(file.arms).map(([name, { ros: names, ...arm }]) => {
    const setup = { ...arm, ...place, driver: blaming(placeOf('arms', name), () => driverFor(names)) };
    if (robot) blaming(placeOf('arms', name), () => checkedChain(robot, setup));
    return [name, setup];
  });
  return kinematics({ arms: Object.fromEntries(arms), obstacles });
}

async function rosDrivers(ros: RosNode, { robot, adapt, packages }: Arms): Promise<(names: RosArmOptions) => Arm> {
  const { rosArm } = await import('../../ros/arm/ros-arm.js');
  return (names) => rosArm(ros, { ...names, robot, adapt, packages });
}

/** All arms share one, so that each sees where the others are. */
function simulatedDriver({ robot, arms, placeOf, start = {} }: Arms): () => Arm {
  if (!robot) {
    const message = 'Only a real arm can take its robot from a topic. Add "urdf:" and the path of its file.';
    throw InputError.at(placeOf(), 'no-urdf', message);
  }
  const starts = Object.entries(arms).map(([name, arm]) =>
    blaming(placeOf('arms', name), () => unfoldedStart(robot, arm, start)),
  );
  const unfolded: JointPositions = Object.assign({}, ...starts);
  const driver = blaming(placeOf('start'), () => simulatedArm({ robot, start: { ...unfolded, ...start } }));
  return () => driver;
}

/** Some arms, such as the Panda, are folded into themselves with all joints at 0. Those begin at mid-range. */
function unfoldedStart(robot: Robot, arm: Omit<ArmSetup, 'driver'>, start: JointPositions): JointPositions {
  const chain = new Chain(robot, arm);
  if (chain.joints.some(({ name }) => Object.hasOwn(start, name)) || unreadShapes(robot).length > 0) return {};
  const zero = chain.joints.map(({ lower, upper }) => clamp(0, lower, upper));
  const isFolded = new CollisionChecker(chain, { ...arm, positions: start }).contact(zero) !== undefined;
  return isFolded ? byName(chain, chain.joints.map(midRangeOf)) : {};
}

function mountOf({ rides, mount, placeOf }: Arms, bases: ArmsOptions['bases']): ArmSetup['mount'] {
  if (rides === undefined) return mount;
  const base = bases.get(rides);
  if (!base) {
    const message = `The mission has no mobile robot "${rides}". One that no node names is called "robot".`;
    throw InputError.at(placeOf('rides'), 'unknown-robot', message);
  }
  return () => {
    const pose = base.pose();
    return pose && mount ? composePoses(pose, mount) : pose;
  };
}

let sampleRobot: Robot | undefined;

/** It rides the first mobile robot. */
function sampleArm(bases: ArmsOptions['bases']): Plugin {
  if (!sampleRobot) {
    const porter = readBareUrdf(fileURLToPath(packageFile('trees/robots/porter.urdf')));
    const note = 'No arms file was given, so this sample robot is simulated. Describe your own with --arms.';
    sampleRobot = { ...porter, warnings: [warningAt(porter, 'sample-arm', note)] };
  }
  const ready = {
    shoulder_pan: 0,
    shoulder_lift: 0.2,
    elbow: 1.4,
    forearm_roll: 0,
    wrist_pitch: Math.PI - 1.6,
    wrist_roll: 0,
  };
  const driver = simulatedArm({ robot: sampleRobot, start: ready });
  const [[name, base] = []] = bases;
  const place = { mount: base && (() => base.pose()), rides: bases.size > 1 ? name : undefined };
  return kinematics({
    arms: { arm: { driver, tip: 'tool', gripper: { joint: 'finger' }, postures: { ready }, ...place } },
  });
}
