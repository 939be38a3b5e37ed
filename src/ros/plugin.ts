import type { Plugin } from '../mission/executor.js';
import type { RehearsedPlugin } from '../rehearsal/plugin.js';
import type { LeftoverAction } from '../tree/snapshot/snapshot.js';
import { rosGetParameter, rosSetParameter } from './leaves/parameter-leaves.js';
import { needing } from './leaves/ports.js';
import { remoteMission } from './leaves/remote-mission.js';
import { RemotePause } from './leaves/remote-pause.js';
import { rosAction, rosPublish, rosService } from './leaves/request-leaves.js';
import { lookupTransform, rosCondition, rosWaitForMessage } from './leaves/topic-leaves.js';
import type { Step } from './planning/hub.js';
import { cancelLeftoverStep } from './planning/performer.js';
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

async function cancelLeftovers(ros: RosNode, actions: readonly LeftoverAction[]): Promise<void> {
  const usesHub = ros.hasType('plansys2_msgs/msg/ActionExecution');
  const steps = actions
    .filter(({ type }) => usesHub && type === 'PerformAction')
    .map(({ inputs }) => inputs.action as Step);
  const [servers] = await Promise.all([
    ros.cancelLeftovers(actions.map(({ id }) => id)),
    ...steps.map((step) => cancelLeftoverStep(ros, step)),
  ]);
  for (const server of servers) ros.log('warning', `Canceled a goal from before the restart on ${server}.`);
}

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
    setup(executor) {
      if (ros) executor.on('start', RemotePause.follow);
    },
    cancelLeftovers: ros && ((actions) => cancelLeftovers(ros, actions)),
  };
  return plugin;
}
