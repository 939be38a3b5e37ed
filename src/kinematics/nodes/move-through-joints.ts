import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { listOf } from '../../tree/ports/port-type.js';
import { jointTrajectory } from '../motion/timing.js';
import type { Arms } from './arms.js';
import { execute, verify } from './execute.js';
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
      const { state, signal } = context;
      let arm = await arms.ready(inputs.arm, context);
      const through = (end?: number) =>
        jointTrajectory(arm.chain, [arm.joints, ...inputs.waypoints.slice(state.reached, end)], paceOf(inputs));
      verify(arm, through());
      while (state.reached < inputs.waypoints.length) {
        await execute(arm, through(state.reached + 1), context);
        signal.throwIfAborted();
        state.reached++;
        arm = await arms.ready(inputs.arm, context);
      }
    },
  });
}
