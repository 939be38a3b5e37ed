/**
 * Decorators that run their child now and then, to plan again inside a PipelineSequence. Each ticks its child when it
 * starts afresh, while the child runs and when a run is due, and returns the child's status. Otherwise it is RUNNING.
 */
import { type Point, planarDistance } from '../../geometry/planar.js';
import { decorator } from '../../tree/define/control.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { Fleet } from './fleet.js';
import { isFresh } from './freshness.js';
import { nothingSeen, noticeChange } from './goal-watchers.js';
import { FRAME_PORTS, watchedGoalPorts } from './ports.js';
import { NO_POSE, positionOf } from './robot-state.js';

/** The lowest rate, in hertz: about once in 12 days. */
const SLOWEST = 1e-6;

/** A clock may wake a mission this much before the sum that gave its deadline. */
const ROUNDING_MS = 1e-6;

export const rateController: NodeType = decorator('RateController', {
  description: 'Runs its child when it starts, and again a period after each success. In between it is RUNNING.',
  ports: { hz: input.number({ default: 10, min: SLOWEST, description: 'Runs a second.' }) },
  state: () => ({ dueAt: 0 }),
  deadlines: ['dueAt'],
  tick(node) {
    const { state, child, now } = node;
    const periodMs = 1000 / node.inputs.hz;
    if (isFresh(node)) state.dueAt = now + periodMs;
    else if (child.status !== 'RUNNING' && now + ROUNDING_MS < state.dueAt) return node.wakeAt(state.dueAt);
    const status = child.tick();
    if (status === 'SUCCESS') {
      state.dueAt = now + periodMs;
      node.wakeAt(state.dueAt);
    }
    return status;
  },
});

export function distanceController(fleet: Fleet): NodeType {
  return decorator('DistanceController', {
    description: 'Runs its child when it starts, and again when the robot is that far from where it last succeeded.',
    ports: {
      distance: input.number({ default: 1, min: 0, description: 'In metres, in a straight line.' }),
      ...fleet.port,
      ...FRAME_PORTS,
    },
    state: (): { from: Point } => ({ from: { x: 0, y: 0 } }),
    tick(node) {
      const { state, child, inputs } = node;
      const here = positionOf(fleet, inputs);
      if (!here) return node.fail(...NO_POSE);
      node.wakeOnBeat();
      if (isFresh(node)) state.from = here;
      else if (child.status !== 'RUNNING' && planarDistance(state.from, here) < inputs.distance) return 'RUNNING';
      const status = child.tick();
      if (status === 'SUCCESS') state.from = here;
      return status;
    },
  });
}

export function speedController(fleet: Fleet): NodeType {
  return decorator('SpeedController', {
    description: "Runs its child when it starts, for a new goal, and at a rate that rises with the robot's speed.",
    ports: {
      min_rate: input.number({ default: 0.1, min: SLOWEST, description: 'Runs a second at `min_speed` and below.' }),
      max_rate: input.number({ default: 1, min: SLOWEST, description: 'Runs a second at `max_speed` and above.' }),
      min_speed: input.number({ default: 0, description: 'In metres a second.' }),
      max_speed: input.number({ default: 0.5, description: 'In metres a second.' }),
      ...watchedGoalPorts(fleet),
      ...fleet.port,
    },
    state: () => ({ seen: nothingSeen(), dueAt: 0 }),
    tick(node) {
      const { state, child, inputs, now } = node;
      const { min_rate, max_rate, min_speed, max_speed } = inputs;
      node.wakeOnBeat();
      if (child.status === 'RUNNING') return child.tick();
      if (noticeChange(state.seen, inputs) || isFresh(node)) state.dueAt = now + 1000 / max_rate;
      else if (now < state.dueAt) return 'RUNNING';
      else {
        const share = ((fleet.get(inputs.robot).base.speed?.() ?? 0) - min_speed) / (max_speed - min_speed) || 0;
        state.dueAt = now + 1000 / (min_rate + Math.min(Math.max(share, 0), 1) * (max_rate - min_rate));
      }
      return child.tick();
    },
  });
}
