import type { Command } from 'commander';
import { manageMissions } from '../../host/ros-node.js';
import { connectRos } from '../../ros/connect.js';
import type { Lifecycle } from '../../ros/lifecycle.js';
import type { RosNode } from '../../ros/ros-node.js';
import { runManagedNode } from '../managed-node.js';
import { type ReadingFlags, withReadingOptions } from '../options/reading-options.js';
import { parametersOf, withParameterOptions } from '../options/ros-parameters.js';
import { executorFrom, type SettingFlags, withHostOptions } from '../options/setting-options.js';
import { RESUME, STORE } from '../options/shared-flags.js';
import { exitWhenFlushed } from '../terminal.js';

interface Flags extends ReadingFlags, SettingFlags {
  readonly resume?: boolean;
  readonly simulate?: boolean;
  readonly autostart: boolean;
}

export function define(command: Command): void {
  withParameterOptions(withHostOptions(withReadingOptions(command)))
    .description('take missions as a managed ROS 2 node, and run them on the real robot')
    .argument('[trees...]', 'mission files and folders whose trees can be run by name')
    .option(...STORE)
    .option(...RESUME)
    .option('--simulate', 'drive a simulated robot')
    .option('--no-autostart', 'stay unconfigured until a lifecycle manager says otherwise')
    .addHelpText(
      'after',
      '\nWith --plansys2 it also serves execute_plan.\nROS arguments may follow, as in: --ros-args -r __ns:=/r1 -p use_sim_time:=true',
    )
    .action((trees: string[], flags: Flags) => serve(trees, flags).finally(exitWhenFlushed));
}

/** Each flag is a ROS parameter too, and the parameter wins. */
async function manage(ros: RosNode, named: string[], flags: Flags): Promise<Lifecycle> {
  const file = (key: 'host' | 'store') => ros.parameter(key, flags[key] ?? '') || undefined;
  const given = { ...flags, ...parametersOf(ros, flags), host: file('host'), store: file('store') };
  const { name, settings, host } = await executorFrom(given);
  const trees = [...(settings.trees ?? []), ...ros.parameter('trees', named)];
  const resume = ros.parameter('resume', flags.resume ?? host.resume ?? false);
  const executors = { ...host.executors, [name]: { ...settings, trees } };
  const simulate = ros.parameter('simulate', flags.simulate ?? false);
  return manageMissions(ros, { ...host, resume, executors }, { simulate, format: flags.format });
}

async function serve(trees: string[], flags: Flags): Promise<void> {
  const ros = await connectRos((await executorFrom({ host: flags.host })).host.ros);
  await runManagedNode(ros, async () => ({
    lifecycle: await manage(ros, trees, flags),
    autostart: ros.parameter('autostart', flags.autostart),
  }));
}
