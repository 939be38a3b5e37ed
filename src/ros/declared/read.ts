import type { Plugin } from '../../mission/executor.js';
import { readText } from '../../platform/read-file.js';
import type { RosNode } from '../ros-node.js';

/** What declared nodes run on. */
export interface ReadRosNodesOptions {
  /** The node that they use. Without one they can be checked and rehearsed, and fail with `no-ros` if they are run. */
  readonly ros?: RosNode;
}

/**
 * Reads a YAML file that declares nodes on top of ROS actions, services and topics, and gives the plugin that has them.
 * With a node, the plugin's set-up holds them against the installed types.
 *
 * @throws InputError with the file, the line and the cause.
 */
export async function readRosNodes(file: string, { ros }: ReadRosNodesOptions = {}): Promise<Plugin> {
  const text = readText(file, { maxBytes: 4_000_000 });
  return (await import('./parse.js')).parseRosNodes(text, { file, ros });
}
