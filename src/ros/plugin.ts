import type { Plugin } from '../mission/plugin.js';
import type { RehearsedPlugin } from '../rehearsal/plugin.js';
import { rosGetParameter, rosSetParameter } from './leaves/parameter-leaves.js';
import { needing } from './leaves/ports.js';
import { remoteMission } from './leaves/remote-mission.js';
import { rosAction, rosPublish, rosService } from './leaves/request-leaves.js';
import { lookupTransform, rosCondition, rosWaitForMessage } from './leaves/topic-leaves.js';
import type { RosNode } from './ros-node.js';

const LEAVES = [
  rosAction,
  rosService,
  rosPublish,
  rosWaitForMessage,
  rosCondition,
  rosGetParameter,
  rosSetParameter,
  lookupTransform,
  remoteMission,
];

/**
 * The plugin with `RosAction` and the other generic leaves. It also cancels the goals that a process which died has
 * left running, so every executor on ROS should have it. Without a node, its leaves can be checked and rehearsed.
 */
export function rosPlugin(ros?: RosNode): Plugin {
  const nodes = LEAVES.map((leaf) => leaf(needing(ros)));
  const plugin: RehearsedPlugin = {
    name: 'ros',
    nodes,
    standIns: nodes,
    async cancelLeftovers(actions) {
      const servers = (await ros?.cancelLeftovers(actions.map(({ id }) => id))) ?? [];
      for (const server of servers) ros?.log('warning', `Canceled a goal from before the restart on ${server}.`);
    },
  };
  return plugin;
}
