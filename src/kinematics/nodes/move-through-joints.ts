import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { listOf } from '../../tree/ports/port-type.js';
import { inSlices } from '../../tree/slices.js';
import { valuesFor } from '../chain.js';
import { jointTrajectory } from '../motion/timing.js';
import { endOf } from '../motion/trajectory.js';
import type { Arms } from './arms.js';
import { type MoveContext, move, verify } from './execute.js';
import { jointsType, PACE_PORTS, paceOf } from './ports.js';

/** Each waypoint is a motion of its own and is journaled when reached, so a pause or a restart goes on to the next. */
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
    ...arms.moving,
    async run(inputs, context) {
      const { state, signal, hold } = context;
      const arm = await arms.ready(inputs, context);
      const { chain } = arm;
      const pace = paceOf(arm, inputs);
      const path = [arm.joints];
      for (const waypoint of inputs.waypoints.slice(state.reached)) {
        path.push([...valuesFor(chain, waypoint, path[path.length - 1])]);
      }
      const whole = jointTrajectory(chain, path, pace);
      context.progress({ durationMs: Math.round(1000 * endOf(whole).time) });
      const progress: MoveContext['progress'] = ({ waitingFor }) => {
        if (waitingFor !== undefined) context.progress({ waitingFor });
      };
      for (const [i, waypoint] of path.slice(1).entries()) {
        await move(arm, { signal, progress, hold, id: i === 0 ? context.id : undefined }, async () => {
          if (i === 0) await inSlices(verify(arm, whole, arm.scene()), signal);
          return jointTrajectory(chain, [arm.joints, waypoint], pace);
        });
        state.reached++;
        await context.saveState();
      }
    },
  });
}
