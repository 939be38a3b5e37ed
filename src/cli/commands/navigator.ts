import type { Command } from 'commander';
import type { Host } from '../../host/host.js';
import { manageNavigator } from '../../host/managed-navigator.js';
import { connectRos } from '../../ros/connect.js';
import type { RosNode } from '../../ros/ros-node.js';
import { runManagedNode } from '../managed-node.js';
import { consoleOptionsFrom, openConsole } from '../options/console-options.js';
import { parametersOf } from '../options/ros-parameters.js';
import { executorFrom } from '../options/setting-options.js';
import { exitWhenFlushed } from '../terminal.js';

const HELP = `
It takes bt_navigator's ROS parameters, and these of its own:
  store         a SQLite file for the history of the goals
  console_port  a port of this computer on which to serve the console
  host          a missiontree.yaml with further settings
  nodes         JavaScript modules, and YAML files of ROS nodes

  missiontree navigator --ros-args --params-file nav2_params.yaml`;

export function define(command: Command): void {
  command
    .description("take the place of Nav2's bt_navigator")
    .addHelpText('after', HELP)
    .action(async () => {
      const ros = await connectRos({ name: 'bt_navigator' });
      await runManagedNode(ros, () => manage(ros)).finally(exitWhenFlushed);
    });
}

async function manage(ros: RosNode) {
  const file = (key: 'host' | 'store') => ros.parameter(key, '') || undefined;
  const chosen = await executorFrom({ ...parametersOf(ros, {}), host: file('host'), store: file('store') });
  const port = ros.parameter('console_port', -1);
  const served = await consoleOptionsFrom({ port: port < 0 ? undefined : port });
  const onHost = served && ((host: Host) => openConsole(host, served));
  return { lifecycle: manageNavigator(ros, chosen, { onHost }), autostart: ros.parameter('autostart_node', false) };
}
