// The plugins that offer an executor to other ROS nodes.
import { inNamespace } from '../ros/link/namespace.js';
import type { MissionServer } from '../ros/missions/intake.js';
import { missionServer } from '../ros/missions/server.js';
import { navigatorServer } from '../ros/navigator/server.js';
import { planServer } from '../ros/planning/plan-server.js';
import type { RosNode } from '../ros/ros-node.js';
import type { TreeDefinition } from '../tree/definition.js';
import type { Robots } from './assembly/plugin-maker.js';
import type { ExecutorSettings } from './executor-settings.js';

export interface RosServerOptions {
  /** Whether they take goals from the start. */
  readonly active: boolean;
  /** The executor's name, unless it has the node's own names. */
  readonly executor?: string;
  /** The tree that serves `navigate_to_pose` for the first of these robots. */
  readonly navigator?: { readonly tree: TreeDefinition; readonly robots: Robots };
}

/** In the order of their set-up, after all other plugins. */
export function rosServers(ros: RosNode, { plansys2 }: ExecutorSettings, options: RosServerOptions): MissionServer[] {
  const { active, executor, navigator } = options;
  const [base] = navigator?.robots.bases.values() ?? [];
  const server = inNamespace(navigator?.robots.namespace ?? '', 'navigate_to_pose');
  return [
    ...(navigator ? [navigatorServer(ros, { tree: navigator.tree, base, server, active })] : []),
    ...(plansys2 ? [planServer(ros, { active })] : []),
    missionServer(ros, { active, executor: executor?.replaceAll('-', '_') }),
  ];
}
