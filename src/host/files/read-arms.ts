import type { ArmSetup } from '../../kinematics/arm/setup.js';
import { attachRobot, withJointLimits, withShapes } from '../../kinematics/model/compose.js';
import { readUrdf } from '../../kinematics/model/read-urdf.js';
import type { Robot } from '../../kinematics/model/robot.js';
import { type JointLimitsFile, readJointLimits } from '../../kinematics/moveit/joint-limits.js';
import { readSrdf, type Srdf } from '../../kinematics/moveit/srdf.js';
import type { RosArmOptions } from '../../ros/arm/ros-arm.js';
import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { type ArmsDescription, readArmsFile } from './arms-file.js';
import { blaming } from './blaming.js';

/** An arms file and all that it names, read once. */
export interface Arms
  extends Pick<ArmsDescription, 'placeOf' | 'packages' | 'rides' | 'mount' | 'start' | 'obstacles'> {
  /** Absent if it is to come from a topic. */
  readonly robot?: Robot;
  /** Makes the file's changes to a robot from a topic. */
  adapt(bare: Robot): Robot;
  readonly arms: Readonly<Record<string, Omit<ArmSetup, 'driver'> & { readonly ros: RosArmOptions }>>;
}

/** @throws InputError with the file and line of each fault. */
export async function readArms(file: string): Promise<Arms> {
  const description = await readArmsFile(file);
  const { urdf, args, packages, attach = [], limits = {}, shapes = {}, placeOf } = description;
  const parts = await Promise.all(attach.map((part) => readUrdf(part.urdf, { args: part.args, packages })));
  const moveIt = description.jointLimits === undefined ? undefined : await readJointLimits(description.jointLimits);
  const adapt = (bare: Robot): Robot => {
    const whole = parts.reduce(
      (robot, part, i) => blaming(placeOf('attach', i), () => attachRobot(robot, part, attach[i])),
      bare,
    );
    const planned = moveIt ? blaming(placeOf('joint_limits'), () => withLimitsOf(moveIt, whole)) : whole;
    const limited = blaming(placeOf('limits'), () => withJointLimits(planned, limits));
    return blaming(placeOf('shapes'), () => withShapes(limited, shapes));
  };
  const robot = urdf === undefined ? undefined : adapt(await readUrdf(urdf, { args, packages }));
  if (description.srdf !== undefined && !robot) {
    throw InputError.at(placeOf('srdf'), 'no-urdf', 'An SRDF needs its robot. Add "urdf:" and the path of its file.');
  }
  const srdf =
    robot && description.srdf !== undefined ? await readSrdf(description.srdf, robot, { args, packages }) : undefined;
  const arms = armsOf(description, srdf, moveIt);
  return { ...description, robot, adapt, arms, start: { ...srdf?.start, ...description.start } };
}

/** One such file often serves a robot with and without its hand, so only a file that fits no joint is a mistake. */
function withLimitsOf({ limits }: JointLimitsFile, robot: Robot): Robot {
  const fitting = Object.entries(limits).filter(([joint]) =>
    robot.joints.some(({ name, type }) => name === joint && type !== 'fixed'),
  );
  return withJointLimits(robot, fitting.length > 0 ? Object.fromEntries(fitting) : limits);
}

/** The arms that the file names, each on top of its group in the SRDF; or if it names none, all of the SRDF's. */
function armsOf(
  description: ArmsDescription,
  srdf: Srdf | undefined,
  moveIt: JointLimitsFile | undefined,
): Arms['arms'] {
  const { placeOf, clearance } = description;
  const groups = new Map(Object.entries(srdf?.arms ?? {}));
  const named = Object.entries(description.arms);
  const wanted: typeof named = named.length > 0 ? named : [...groups.keys()].map((name) => [name, { ros: {} }]);
  if (wanted.length === 0) {
    const cause = srdf ? 'No group of the SRDF is one chain of joints. ' : '';
    throw InputError.at(placeOf('arms'), 'no-arm', `${cause}Describe at least one arm under "arms".`);
  }
  const shared = {
    clearance,
    allowedCollisions: [...(srdf?.allowedCollisions ?? []), ...(description.allowedCollisions ?? [])],
    velocityScale: moveIt?.velocityScale,
    accelerationScale: moveIt?.accelerationScale,
  };
  const arms = wanted.map(([name, { group, ...own }]) => {
    const inherited = groups.get(group ?? name);
    const tip = own.tip ?? inherited?.tip;
    if (tip !== undefined && (inherited || group === undefined)) {
      return [name, { ...inherited, ...own, ...shared, tip, postures: { ...inherited?.postures, ...own.postures } }];
    }
    const choice = didYouMean(group ?? name, groups.keys(), `Choose a "group" from: ${[...groups.keys()].join(', ')}.`);
    const message = srdf
      ? `The SRDF has no arm "${group ?? name}".${choice}`
      : `The arm "${name}" needs a "tip", or an SRDF that has its group.`;
    throw InputError.at(placeOf('arms', name), 'no-arm', message);
  });
  return Object.fromEntries(arms);
}
