import type { Plugin } from '../../mission/plugin.js';
import { readText } from '../../platform/read-file.js';
import type { RosNode } from '../ros-node.js';

/**
 * Reads a YAML file that declares nodes on top of ROS actions, services and topics, and gives the plugin that has them.
 * Without a node they can be checked and rehearsed. With one, the plugin's set-up holds them against the installed types.
 *
 * @throws InputError with the file, the line and the cause.
 */
export async function loadRosNodes(file: string, ros?: RosNode): Promise<Plugin> {
  const text = readText(file, { maxBytes: 4_000_000 });
  return (await import('./read.js')).readRosNodes(text, file, ros);
}
