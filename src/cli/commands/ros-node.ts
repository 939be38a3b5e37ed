import { type Command, Option } from 'commander';
import { manageMissions, type RosNodeSettings } from '../../host/ros-node.js';
import { asInputError, connectRos } from '../../host/wiring/ros.js';
import type { WhenBusy } from '../../mission/task-server.js';
import type { RosNode } from '../../ros/ros-node.js';
import { InputError } from '../../text/diagnostic.js';
import { type ReadingFlags, readingOptions, withReadingOptions } from '../options/reading-options.js';
import { robotOption } from '../options/ros-options.js';
import {
  ARMS,
  DATA,
  DOMAIN,
  LOCATIONS,
  MAP,
  NODES,
  PLANSYS2,
  PROBLEM,
  RECOVERY,
  withoutDefault,
} from '../options/shared-flags.js';
import { onStopSignal, onUncaughtError } from '../signals.js';
import { exitWhenFlushed } from '../terminal.js';

interface Flags extends ReadingFlags {
  readonly nodes?: string[];
  readonly robot?: string[];
  readonly locations?: string;
  readonly arms?: string;
  readonly navigator?: string;
  readonly recovery?: string;
  readonly data?: string;
  readonly domain?: string;
  readonly problem?: string;
  readonly plansys2?: boolean;
  readonly whenBusy?: string;
  readonly simulate?: boolean;
  readonly map?: string;
  readonly autostart: boolean;
}

const WHEN_BUSY = ['queue', 'refuse', 'preempt'];

export function define(command: Command): void {
  withReadingOptions(command)
    .description('take missions as a managed ROS 2 node, and run them on the real robot')
    .argument('[trees...]', 'mission files and folders whose trees can be run by name')
    .option(...NODES)
    .addOption(robotOption())
    .option(...withoutDefault(LOCATIONS))
    .option(...withoutDefault(ARMS))
    .option(...withoutDefault(RECOVERY))
    .option(...withoutDefault(DATA))
    .option('--navigator <file>', 'serve navigate_to_pose with this tree, in place of bt_navigator')
    .option(...withoutDefault(DOMAIN))
    .option(...withoutDefault(PROBLEM))
    .option(...PLANSYS2)
    .addOption(new Option('--when-busy <what>', 'what becomes of a second goal (default: queue)').choices(WHEN_BUSY))
    .option('--simulate', 'drive a simulated robot')
    .option(...MAP)
    .option('--no-autostart', 'stay unconfigured until a lifecycle manager says otherwise')
    .addHelpText(
      'after',
      '\nWith --plansys2 it also serves execute_plan.\nROS arguments may follow, as in: --ros-args -r __ns:=/r1 -p use_sim_time:=true',
    )
    .action((trees: string[], flags: Flags) => serve(trees, flags).finally(exitWhenFlushed));
}

/** Each flag is a ROS parameter too, and the parameter wins. */
function settingsOf(ros: RosNode, trees: string[], flags: Flags): RosNodeSettings {
  const file = (name: 'locations' | 'arms' | 'navigator' | 'map' | 'domain' | 'problem' | 'recovery' | 'data') =>
    ros.parameter(name, flags[name] ?? '') || undefined;
  const whenBusy = ros.parameter('when_busy', flags.whenBusy ?? 'queue') as WhenBusy;
  if (!WHEN_BUSY.includes(whenBusy)) {
    throw InputError.at({ file: 'when_busy' }, 'bad-parameter', `It is "${whenBusy}". Choose ${WHEN_BUSY.join(', ')}.`);
  }
  return {
    trees: ros.parameter('trees', trees),
    nodeModules: ros.parameter('nodes', flags.nodes ?? []),
    robots: ros.parameter('robots', flags.robot ?? []),
    locations: file('locations'),
    arms: file('arms'),
    navigator: file('navigator'),
    map: file('map'),
    pddl: { domain: file('domain'), problem: file('problem') },
    recovery: { recovery: file('recovery'), data: file('data') },
    plansys2: ros.parameter('plansys2', flags.plansys2 ?? false),
    simulate: ros.parameter('simulate', flags.simulate ?? false),
    whenBusy,
    graceMs: ros.session.graceMs,
    reading: readingOptions(flags),
  };
}

async function serve(trees: string[], flags: Flags): Promise<void> {
  const ros = await connectRos();
  const stopped = new Promise((resolve) => {
    onStopSignal(resolve);
    onUncaughtError(resolve);
  });
  try {
    const lifecycle = manageMissions(ros, settingsOf(ros, trees, flags));
    try {
      const steps = ros.parameter('autostart', flags.autostart) ? ['configure', 'activate'] : [];
      for (const step of steps) await lifecycle.change(step);
      if (steps.length === 0) ros.log('info', `Unconfigured. Go on with: ros2 lifecycle set ${ros.name} configure`);
      await stopped;
    } finally {
      await lifecycle.finalize();
    }
  } catch (error) {
    throw asInputError(error);
  } finally {
    await ros.close();
  }
}
