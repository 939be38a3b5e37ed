import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import type { Host } from '../../host/host.js';
import { manageNavigator } from '../../host/managed-navigator.js';
import { connectRos } from '../../ros/connect.js';
import type { RosNode } from '../../ros/ros-node.js';
import { runManagedNode } from '../managed-node.js';
import { consoleOptionsFrom, openConsole } from '../options/console-options.js';
import { parametersOf } from '../options/ros-parameters.js';
import { executorFrom, settingOption } from '../options/setting-options.js';
import { exitWhenFlushed } from '../terminal.js';

const HELP = `
It takes bt_navigator's ROS parameters, and these of its own:
  store         a SQLite file for the history of the goals
  console_port  a port of this computer on which to serve the console
  groot2_port   a port for Groot2, as enable_groot_monitoring and groot_server_port give one too
  host          a missiontree.yaml with further settings
  nodes         JavaScript modules, and YAML files of ROS nodes

  missiontree navigator --ros-args --params-file nav2_params.yaml`;

/**
 * A navigator shares a small computer with all of Nav2, and mostly waits. V8's optimizing compiler and a heap that
 * grows freely would each cost it more memory than its missions do.
 */
function keepSmall(): void {
  for (const flag of ['--no-opt', '--semi-space-growth-factor=1', '--optimize-for-size']) setFlagsFromString(flag);
}

export function define(command: Command): void {
  command
    .description("take the place of Nav2's bt_navigator")
    .addOption(settingOption('--groot2'))
    .addHelpText('after', HELP)
    .action(async (flags: { groot2?: number }) => {
      keepSmall();
      const ros = await connectRos({ name: 'bt_navigator' });
      await runManagedNode(ros, () => manage(ros, flags.groot2)).finally(exitWhenFlushed);
    });
}

async function manage(ros: RosNode, groot2Port?: number) {
  const file = (key: 'host' | 'store') => ros.parameter(key, '') || undefined;
  const monitored = ['navigate_to_pose', 'navigate_through_poses'].find((name) =>
    ros.parameter(`${name}.enable_groot_monitoring`, false),
  );
  const groot2 = monitored ? ros.parameter(`${monitored}.groot_server_port`, 1667) : groot2Port;
  const chosen = await executorFrom({ ...parametersOf(ros, { groot2 }), host: file('host'), store: file('store') });
  const port = ros.parameter('console_port', -1);
  const served = await consoleOptionsFrom({ port: port < 0 ? undefined : port });
  const onHost = served && ((host: Host) => openConsole(host, served));
  return { lifecycle: manageNavigator(ros, chosen, { onHost }), autostart: ros.parameter('autostart_node', false) };
}
