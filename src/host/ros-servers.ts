// The plugins that offer an executor to other ROS nodes.
import type { Executor } from '../mission/executor.js';
import type { Plugin } from '../mission/plugin.js';
import type { MobileBase } from '../navigation/mobile-base.js';
import { inNamespace } from '../ros/link/namespace.js';
import type { MissionServer } from '../ros/missions/intake.js';
import { missionServer } from '../ros/missions/server.js';
import { navigatorServer } from '../ros/navigation/navigator.js';
import { planServer } from '../ros/planning/plan-server.js';
import type { RosNode } from '../ros/ros-node.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { ExecutorSettings } from './executor-settings.js';

/** A server that a managed node turns on and off. */
export interface RosServer extends Plugin, Pick<MissionServer, 'deactivate'> {
  activate(): void | Promise<void>;
}

/** The tree that serves `navigate_to_pose`, and how to make an executor for it. */
export interface NavigatorSetup {
  readonly tree: TreeDefinition;
  open(): Promise<{ readonly executor: Executor; readonly base: MobileBase; readonly namespace?: string }>;
}

export interface RosServerOptions {
  /** Whether they take goals from the start. */
  readonly active: boolean;
  /** The executor's name, unless it has the node's own names. */
  readonly executor?: string;
  readonly navigator?: NavigatorSetup;
}

/** In the order of their set-up, after all other plugins. */
export function rosServers(ros: RosNode, { plansys2 }: ExecutorSettings, options: RosServerOptions): RosServer[] {
  const { active, executor, navigator } = options;
  return [
    ...(navigator ? [navigatorPlugin(ros, navigator, active)] : []),
    ...(plansys2 ? [planServer(ros, { active })] : []),
    missionServer(ros, { active, executor: executor?.replaceAll('-', '_') }),
  ];
}

/**
 * Serves `navigate_to_pose` from a tree, in the default robot's namespace. It has an executor of its own, since a mission
 * that sends it a goal holds the robot meanwhile. That one writes to the log of the executor that has this plugin.
 */
function navigatorPlugin(ros: RosNode, { tree, open }: NavigatorSetup, active: boolean): RosServer {
  let owner: Executor | undefined;
  let navigator: Executor | undefined;
  async function activate(): Promise<void> {
    const { executor, base, namespace = '' } = await open();
    executor.on('log', ({ level, message }) => owner?.log(level, message));
    try {
      await executor.load(navigatorServer(ros, { tree, base, server: inNamespace(namespace, 'navigate_to_pose') }));
    } catch (error) {
      await executor.close();
      throw error;
    }
    navigator = executor;
  }
  const deactivate = async () => navigator?.close();
  return {
    name: 'navigator',
    async setup(executor) {
      owner = executor;
      if (active) await activate();
    },
    activate,
    deactivate,
    teardown: deactivate,
  };
}
