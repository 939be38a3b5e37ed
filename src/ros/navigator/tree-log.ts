import type { Mission } from '../../mission/mission.js';
import type { NodeInfo } from '../../tree/context.js';
import type { NodeStatus } from '../../tree/status.js';
import { watchTransitions } from '../missions/transitions.js';
import type { Nav2Converter } from '../navigation/fields.js';
import type { RosNode } from '../ros-node.js';

const LOG = 'nav2_msgs/msg/BehaviorTreeLog';

/** Gives a function that publishes a mission's transitions as bt_navigator does, one message a tick. */
export function treeLog(ros: RosNode, topic: string, converter: Nav2Converter): (mission: Mission) => void {
  const publisher = ros.publisher(LOG, topic);
  return (mission) => {
    const told = new WeakMap<NodeInfo, NodeStatus>();
    watchTransitions(mission, (batch) => {
      const timestamp = ros.stamp();
      const event_log = batch.map(({ node, status }) => {
        const previous_status = told.get(node) ?? 'IDLE';
        told.set(node, status);
        return { timestamp, node_name: node.name, uid: node.uid % 2 ** 16, previous_status, current_status: status };
      });
      if (publisher.subscribers > 0) publisher.publish(converter.toMessage(LOG, { timestamp, event_log }));
    });
  };
}
