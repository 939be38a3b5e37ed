import type { Plugin } from '../../mission/executor.js';
import type { Timer } from '../../tree/clock.js';
import { plainText } from '../missions/wire.js';
import type { RosNode } from '../ros-node.js';

/** A diagnostic aggregator calls a status stale that is not repeated. */
const PERIOD_MS = 1000;

const [OK, ERROR] = [0, 2];

/** The plugin that says on `/diagnostics` whether the robot is blocked, for a navigator that has no mission server. */
export function navigatorDiagnostics(ros: RosNode): Plugin {
  let timer: Timer | undefined;
  return {
    name: 'navigator-diagnostics',
    setup(executor) {
      const publisher = ros.publisher('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
      const publish = (): void => {
        timer = ros.session.driver.wall.setTimer(PERIOD_MS, publish);
        if (publisher.subscribers === 0) return;
        const blocks = executor.blocks.map(({ resource, reason }) => `"${resource}" is blocked. ${reason}`);
        const message = plainText(blocks.join(' ')) || (executor.missions.length > 0 ? 'driving' : 'idle');
        const status = {
          level: blocks.length > 0 ? ERROR : OK,
          name: `${ros.name.slice(1)}: goals`,
          message,
          hardware_id: ros.name,
        };
        publisher.publish({ header: { stamp: ros.stamp() }, status: [status] });
      };
      publish();
    },
    teardown: () => timer?.cancel(),
  };
}
