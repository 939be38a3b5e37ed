import type { Strategy, StrategyLimits } from '../../recovery/assistance/strategies.js';
import type { RosNode } from '../ros-node.js';
import { type AssistanceResult, answerOf, goalOf, REQUEST_ASSISTANCE } from './wire.js';

/** Whom to ask. */
export interface RosAssistanceOptions extends StrategyLimits {
  /** The name of a `missiontree_interfaces/action/RequestAssistance`. */
  readonly action: string;
  /** Whether its server may move the robot, so that a lost link is an unknown outcome. True by default. */
  readonly moves?: boolean;
}

/** A strategy that sends the request to a ROS 2 action. If the server is absent or aborts, the request is passed on. */
export function rosAssistance(ros: RosNode, { action, moves, ...limits }: RosAssistanceOptions): Strategy {
  return {
    ...limits,
    name: `ros ${action}`,
    async assist(request, { signal, id }) {
      const client = ros.action<AssistanceResult>(REQUEST_ASSISTANCE, action);
      return answerOf(await client.run({ ...goalOf(request) }, { signal, id, moves }));
    },
  };
}
