import { type Command, Option } from 'commander';
import type { Simulation } from '../../host/wiring/simulation.js';
import type { WiringOptions } from '../../host/wiring/wiring.js';
import { InputError } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';
import { repeated } from './flag-values.js';
import { PLANSYS2, ROS } from './shared-flags.js';

/** The values of the flags that `withRosOptions` adds. */
export interface RosFlags {
  readonly ros?: boolean;
  readonly robot?: string[];
  readonly plansys2?: boolean;
}

/** The flags that mean nothing to a real robot. */
const SIMULATED = 'virtual map keepOut speedMask start radius maxSpeed battery batteryLife chargeTime obstacle plot';

export function robotOption(): Option {
  const description = 'a robot and its namespace, if they differ; the first is the default (repeatable)';
  return new Option('--robot <name[=namespace]>', description).argParser(repeated);
}

/** Adds the flags with which a command drives real robots. */
export function withRosOptions(command: Command): Command {
  const ros = new Option(...ROS);
  return command
    .addOption(ros.conflicts(SIMULATED.split(' ')))
    .addOption(robotOption())
    .option(...PLANSYS2);
}

/** With `--ros`, joins ROS 2 and gives what `wire` needs for real robots. The caller closes the node. */
export async function rosFrom(
  flags: RosFlags,
  { locations, arms, confirm }: Simulation,
  definition: TreeDefinition,
): Promise<Pick<WiringOptions, 'ros' | 'hardware' | 'performer'>> {
  const [stray] = (['robot', 'plansys2'] as const).filter((flag) => flags[flag] && !flags.ros);
  if (stray) throw InputError.at({ file: `--${stray}` }, 'wrong-call', 'It is for real robots. Add --ros.');
  if (!flags.ros) return {};
  const { plansys2Performer, asInputError, connectRos, rosHardware } = await import('../../host/wiring/ros.js');
  // Another name than that of `ros-node`, which may well be running beside it.
  const ros = await connectRos({ name: `missiontree_run_${process.pid}` });
  try {
    const settings = { robots: flags.robot, definitions: [definition], locations, arms, confirm };
    const performer = flags.plansys2 ? plansys2Performer(ros) : undefined;
    return { ros, performer, hardware: (await rosHardware(ros, settings)).plugins };
  } catch (error) {
    await ros.close();
    throw asInputError(error);
  }
}
