import { fileURLToPath } from 'node:url';
import { composePoses } from '../../geometry/transform.js';
import type { Arm } from '../../kinematics/arm/arm.js';
import { checkedChain } from '../../kinematics/arm/manipulator.js';
import type { ArmSetup } from '../../kinematics/arm/setup.js';
import { simulatedArm } from '../../kinematics/arm/simulated-arm.js';
import { attachRobot, withJointLimits, withShapes } from '../../kinematics/model/compose.js';
import { readBareUrdfSync, readUrdfSync } from '../../kinematics/model/read-urdf.js';
import type { Robot } from '../../kinematics/model/robot.js';
import { kinematics } from '../../kinematics/plugin.js';
import type { Plugin } from '../../mission/plugin.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import { packageFile } from '../../platform/package-file.js';
import type { RosArmOptions } from '../../ros/arm/ros-arm.js';
import type { RosNode } from '../../ros/ros-node.js';
import { errorAt, InputError, messageOf, type Place, warningAt } from '../../text/diagnostic.js';
import { ActionError } from '../../tree/failure.js';
import type { PreparePlugin } from '../assembly/plugin-maker.js';
import type { ArmsDescription } from '../files/arms-file.js';

/** An arms file and the robot that it names, read once. */
export interface ArmsFile extends ArmsDescription {
  readonly robot?: Robot;
}

export interface ArmsOptions {
  /** With it, the arms are real. */
  readonly ros?: RosNode;
  /** The mobile robot of a name, or without one the first. */
  baseOf(name?: string): MobileBase | undefined;
}

export const prepare: PreparePlugin = async ({ arms }, { ros, simulate }) => {
  const file = arms === undefined ? undefined : await readArms(arms);
  return {
    async make({ bases } = { bases: new Map() }) {
      const [first] = bases.values();
      const baseOf = (name?: string) => (name === undefined ? first : bases.get(name));
      return { plugins: [await armsPlugin(file, { ros: simulate ? undefined : ros, baseOf })] };
    },
  };
};

export async function readArms(file: string): Promise<ArmsFile> {
  const description = await (await import('../files/arms-file.js')).readArmsFile(file);
  const { urdf, packages } = description;
  return {
    ...description,
    robot: urdf === undefined ? undefined : adapted(readUrdfSync(urdf, { packages }), description),
  };
}

/** A new kinematics plugin. With no arms file, the sample robot is simulated; on ROS there is then no arm. */
export async function armsPlugin(description: ArmsFile | undefined, { ros, baseOf }: ArmsOptions): Promise<Plugin> {
  if (!description) return ros ? kinematics({ arms: {} }) : sampleArm(baseOf());
  const { placeOf, robot, obstacles } = description;
  const driverFor = ros ? await rosDrivers(ros, robot, description) : simulatedDriver(robot, description);
  const mount = mountOf(description, baseOf);
  const arms = Object.entries(description.arms).map(([name, { ros: names, ...arm }]) => {
    const setup = { ...arm, driver: blaming(placeOf('arms', name), () => driverFor(names)), mount };
    if (robot) blaming(placeOf('arms', name), () => checkedChain(robot, setup));
    return [name, setup];
  });
  return kinematics({ arms: Object.fromEntries(arms), obstacles });
}

async function rosDrivers(
  ros: RosNode,
  robot: Robot | undefined,
  description: ArmsDescription,
): Promise<(names: RosArmOptions) => Arm> {
  const { rosArm } = await import('../../ros/arm/ros-arm.js');
  const adapt = (published: Robot): Robot => adapted(published, description);
  return (names) => rosArm(ros, { ...names, robot, adapt, packages: description.packages });
}

/** All arms share one, so that each sees where the others are. */
function simulatedDriver(robot: Robot | undefined, { placeOf, start }: ArmsDescription): () => Arm {
  if (!robot) {
    const message = 'Only a real arm can take its robot from a topic. Add "urdf:" and the path of its file.';
    throw InputError.at(placeOf(), 'no-urdf', message);
  }
  const driver = blaming(placeOf('start'), () => simulatedArm({ robot, start }));
  return () => driver;
}

function adapted(bare: Robot, { attach = [], packages, limits = {}, shapes = {}, placeOf }: ArmsDescription): Robot {
  const whole = attach.reduce((robot, { urdf, ...where }, index) => {
    const part = readUrdfSync(urdf, { packages });
    return blaming(placeOf('attach', index), () => attachRobot(robot, part, where));
  }, bare);
  const limited = blaming(placeOf('limits'), () => withJointLimits(whole, limits));
  return blaming(placeOf('shapes'), () => withShapes(limited, shapes));
}

function mountOf({ rides, mount, placeOf }: ArmsDescription, baseOf: ArmsOptions['baseOf']): ArmSetup['mount'] {
  if (rides === undefined) return mount;
  const base = baseOf(rides);
  if (!base) {
    const message = `The mission has no mobile robot "${rides}". One that no node names is called "robot".`;
    throw InputError.at(placeOf('rides'), 'unknown-robot', message);
  }
  return () => {
    const pose = base.pose();
    return pose && mount ? composePoses(pose, mount) : pose;
  };
}

/** A name that does not fit the robot is a mistake in the arms file, not in the URDF. */
function blaming<T>(place: Place, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (error instanceof ActionError) throw InputError.at(place, error.code, messageOf(error));
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.diagnostics.map(({ code, message }) => errorAt(place, code, message)));
  }
}

let sampleRobot: Robot | undefined;

function sampleArm(base: MobileBase | undefined): Plugin {
  if (!sampleRobot) {
    const porter = readBareUrdfSync(fileURLToPath(packageFile('trees/robots/porter.urdf')));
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
  const mount = base && (() => base.pose());
  return kinematics({
    arms: { arm: { driver, tip: 'tool', gripper: { joint: 'finger' }, postures: { ready }, mount } },
  });
}
