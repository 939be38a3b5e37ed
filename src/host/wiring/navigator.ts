import { createExecutor, type Executor } from '../../mission/executor.js';
import type { ExecutorOptions } from '../../mission/options.js';
import type { Plugin } from '../../mission/plugin.js';
import type { MobileBase } from '../../navigation/mobile-base.js';
import { inNamespace } from '../../ros/link/namespace.js';
import { navigatorServer } from '../../ros/navigation/navigator.js';
import type { RosNode } from '../../ros/ros-node.js';
import type { TreeDefinition } from '../../tree/definition.js';
import type { Wiring } from './wiring.js';

/** The nodes for a navigator's tree, and the robot that it drives. */
export interface NavigatorSetup extends Wiring, Pick<ExecutorOptions, 'clock' | 'graceMs'> {
  readonly base: MobileBase;
  /** That robot's, which is where missions send their goals. */
  readonly namespace: string;
}

/**
 * Serves `navigate_to_pose` from a tree. It has an executor of its own, since a mission that sends it a goal holds the
 * robot meanwhile; and no journal, since a goal does not outlast the process.
 */
export function openNavigator(ros: RosNode, tree: TreeDefinition, setup: NavigatorSetup): Promise<Executor> {
  const { base, namespace, plugins, ...options } = setup;
  const server = navigatorServer(ros, { tree, base, server: inNamespace(namespace, 'navigate_to_pose') });
  return createExecutor({ ...options, trees: [tree], plugins: [...plugins, server] });
}

/** A navigator that lasts as long as the executor that has this plugin, and writes to its log. */
export function navigatorPlugin(open: () => Promise<Executor>): Plugin {
  let navigator: Executor | undefined;
  return {
    name: 'navigator',
    async setup(executor) {
      navigator = await open();
      navigator.on('log', ({ level, message }) => executor.log(level, message));
    },
    teardown: () => navigator?.close(),
  };
}
