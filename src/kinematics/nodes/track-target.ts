import type { Pose } from '../../geometry/pose.js';
import { angleBetween, isAnyOrientation } from '../../geometry/quaternion.js';
import { distanceBetween } from '../../geometry/vector.js';
import { action } from '../../tree/define/async-action.js';
import { UnknownOutcomeError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { MotionError } from '../motion/motion-error.js';
import { Tracker } from '../motion/tracking.js';
import { endOf } from '../motion/trajectory.js';
import { type Arms, inBase } from './arms.js';
import { clear, drive } from './execute.js';
import { GOAL_PORT, PACE_PORTS, paceOf, SMALLEST } from './ports.js';
import { movesWithArm } from './remembered-goal.js';

/** Each step replaces the last without braking. One that is refused is not sent, and the last brings the arm to rest. */
export function trackTarget(arms: Arms): NodeType {
  return action('TrackTarget', {
    description:
      'Keeps the tool on a goal whose key keeps changing, until it is halted. It stops and fails before a collision.',
    ports: {
      ...GOAL_PORT,
      ...arms.framePort,
      tolerance: input.number({
        optional: true,
        min: SMALLEST,
        description: 'If given, it succeeds once this near, in metres and radians.',
      }),
      period_ms: input.integer({ default: 50, min: 5, description: 'The time between commands to the arm.' }),
      ...PACE_PORTS,
      ...arms.port,
    },
    ...arms.moving,
    async run(inputs, context) {
      const { clock, signal } = context;
      const { frame, tolerance = 0, period_ms } = inputs;
      let { goal } = inputs;
      context.follow('goal', (latest) => {
        goal = latest;
      });
      const arm = await arms.ready(inputs, context);
      const tracker = new Tracker(arm.chain, arm.joints, period_ms / 1000, paceOf(arm, inputs));
      const steps = new Set<Promise<void>>();
      const failures: unknown[] = [];
      let id: string | undefined = context.id;
      try {
        for (let last = clock.now(); failures.length === 0; await context.sleep(period_ms)) {
          const target = inBase(arm, goal, frame);
          // What a camera on the hand saw stays where it was seen.
          if (movesWithArm(arm, goal.frame ?? frame)) goal = { ...target, frame: arm.chain.base };
          const gap = gapBetween(arm.chain.forward(arm.joints), target);
          context.progress({ gap });
          if (gap < tolerance) break;
          const trajectory = tracker.step(target, (clock.now() - last) / 1000, arm.joints);
          last = clock.now();
          if (endOf(trajectory).time === 0) continue;
          const { motion } = await context.hold(clear(arm, trajectory, signal));
          const step: Promise<void> = drive(motion, { signal, id })
            .catch(
              (error) => void ((error instanceof MotionError && error.code === 'replaced') || failures.push(error)),
            )
            .finally(() => steps.delete(step));
          steps.add(step);
          id = undefined;
        }
      } catch (error) {
        failures.push(error);
      }
      await Promise.all(steps);
      if (failures.length > 0) throw failures.find((error) => error instanceof UnknownOutcomeError) ?? failures[0];
    },
  });
}

/** The larger of the distance and the angle. */
function gapBetween(tool: Pose, { position, orientation }: Pose): number {
  const angle = isAnyOrientation(orientation) ? 0 : angleBetween(tool.orientation, orientation);
  return Math.max(distanceBetween(tool.position, position), angle);
}
