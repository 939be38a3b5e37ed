/** Nodes that look at how the robot moves. */

import { condition } from '../../tree/define/condition.js';
import { polledAction } from '../../tree/define/polled-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { TrackingFeedback } from '../tracking.js';
import type { Fleet } from './fleet.js';

/** In m/s². No brake slows a robot down as fast. */
const COLLISION_DECELERATION = 10;

const NO_ODOMETRY = ['no-data', 'There is no recent odometry.'] as const;

/** Kilted and Lyrical have the same node under two names. */
function stopCheck(type: string, fleet: Fleet): NodeType {
  return polledAction(type, {
    description: 'Succeeds once the robot has stood for a time, and fails as soon as it moves.',
    ports: {
      velocity_threshold: input.number({ default: 0.01, min: 0, description: 'In metres, and in radians, a second.' }),
      duration_stopped: input.number({ default: 1000, min: 0, description: 'In milliseconds.' }),
      ...fleet.port,
    },
    state: () => ({ since: 0 }),
    pure: true,
    poll({ velocity_threshold, duration_stopped, robot }, context) {
      const motion = fleet.get(robot).base.motion?.();
      if (!motion) return context.fail(...NO_ODOMETRY);
      if (Math.max(motion.speed, Math.abs(motion.turnRate)) >= velocity_threshold) return 'FAILURE';
      if (context.previous !== 'RUNNING') context.state.since = context.now;
      return context.now - context.state.since >= duration_stopped ? 'SUCCESS' : 'RUNNING';
    },
  });
}

export function motionChecks(fleet: Fleet): NodeType[] {
  const limit = (fallback: number, description: string) => input.number({ default: fallback, description });
  return [
    stopCheck('IsStopped', fleet),
    stopCheck('CheckStopStatus', fleet),
    condition('IsStuck', {
      description: 'Whether the robot has just lost speed faster than 10 m/s², as it does when it hits something.',
      ports: fleet.port,
      test({ robot }, context) {
        const motion = fleet.get(robot).base.motion?.();
        return motion ? motion.acceleration < -COLLISION_DECELERATION : context.fail(...NO_ODOMETRY);
      },
    }),
    condition('IsWithinPathTrackingBounds', {
      description: 'Whether the robot is near enough to its path. It is true until there is feedback.',
      ports: {
        max_error_left: limit(0.5, 'In metres.'),
        max_error_right: limit(0.5, 'In metres.'),
        max_error_heading: limit(3.14, 'In radians.'),
        tracking_feedback: input.unknown({ optional: true, description: 'What `FollowPath` writes.' }),
      },
      test({ tracking_feedback, max_error_left, max_error_right, max_error_heading }, context) {
        if (tracking_feedback === undefined) return true;
        const { position_tracking_error: offset, heading_tracking_error: turn } = tracking_feedback as TrackingFeedback;
        const isNear = Math.abs(offset) <= Math.abs(offset < 0 ? max_error_right : max_error_left);
        if (isNear && Math.abs(turn) <= Math.abs(max_error_heading)) return true;
        return context.fail(
          'off-path',
          `The robot is ${Math.abs(offset).toFixed(2)} m and ${Math.abs(turn).toFixed(2)} rad off its path.`,
        );
      },
    }),
  ];
}
