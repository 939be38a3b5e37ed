import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { listOf } from '../../tree/ports/port-type.js';
import { jointTrajectory } from '../motion/timing.js';
import { endOf } from '../motion/trajectory.js';
import type { Arms } from './arms.js';
import { execute } from './execute.js';
import { LATE_START } from './execute-trajectory.js';
import { jointsType, PACE_PORTS, paceOf } from './ports.js';

/** Remembers how many waypoints it has reached, so that after a pause it goes on to the next. */
export function moveThroughJoints(arms: Arms): NodeType {
  return action('MoveThroughJoints', {
    description: `Makes straight joint moves from waypoint to waypoint, such as those of a taught trajectory. Before it
      moves, it refuses a collision or a joint's limit anywhere on the way.`,
    ports: {
      waypoints: input(listOf(jointsType, '|'), { description: 'Joint values, with `|` between the waypoints.' }),
      ...PACE_PORTS,
      ...arms.port,
    },
    state: () => ({ reached: 0 }),
    repeatable: true,
    claims: ({ arm }) => arm,
    async run(inputs, context) {
      const { state, signal, clock } = context;
      const arm = await arms.ready(inputs.arm, context);
      const ahead = inputs.waypoints.slice(state.reached);
      const whole = jointTrajectory(arm.chain, [arm.joints, ...ahead], paceOf(inputs));
      const startedAt = clock.now();
      signal.addEventListener('abort', () => {
        let seconds = (clock.now() - startedAt) / 1000 - LATE_START;
        let from = whole.points[0].positions;
        for (const waypoint of ahead) {
          const { time, positions } = endOf(jointTrajectory(arm.chain, [from, waypoint], paceOf(inputs)));
          [seconds, from] = [seconds - time, positions];
          if (seconds < 0) break;
          state.reached++;
        }
      });
      await execute(arm, whole, context);
    },
  });
}
