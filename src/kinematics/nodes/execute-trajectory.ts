import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { checkTrajectory } from '../motion/limits.js';
import { MotionError, rounded } from '../motion/motion-error.js';
import { resumedAt } from '../motion/replay.js';
import { jointTrajectory } from '../motion/timing.js';
import { endOf, sampleTrajectory, type Trajectory } from '../motion/trajectory.js';
import type { Arms } from './arms.js';
import { execute } from './execute.js';
import { trajectoryType } from './ports.js';

/** The seconds between the moments at which a stopped arm is looked for on its trajectory. */
const SEARCH_STEP = 0.002;
/** A real arm may begin this many seconds after it was asked to. */
export const LATE_START = 0.1;

/** Remembers how far it has played, so that after a pause it goes on along the same path. */
export function executeTrajectory(arms: Arms): NodeType {
  return action('ExecuteTrajectory', {
    description:
      'Follows a trajectory, after checking that it begins where the arm is, keeps the limits and is still free.',
    ports: {
      trajectory: input(trajectoryType, { key: 'trajectory', description: 'What PlanMotion wrote.' }),
      start_tolerance: input.number({ default: 0.01, min: 0, description: 'How far a joint may be from the start.' }),
      ...arms.port,
    },
    state: (): { played?: number } => ({}),
    repeatable: true,
    claims: ({ arm }) => arm,
    async run({ trajectory, start_tolerance, arm: name }, context) {
      const arm = await arms.ready(name, context);
      const { chain, joints } = arm;
      const { state, clock, signal } = context;
      checkTrajectory(chain.joints, trajectory);
      const gapsAt = (time: number): number[] =>
        sampleTrajectory(trajectory, time).positions.map((value, j) => Math.abs(value - joints[j]));
      const gapAt = (time: number): number => Math.max(0, ...gapsAt(time));
      const from =
        state.played === undefined ? 0 : nearestMoment(gapAt, state.played, endOf(trajectory).time, start_tolerance);
      if (gapAt(from) > start_tolerance) {
        const joint = chain.joints[gapsAt(from).indexOf(gapAt(from))].name;
        throw new MotionError(
          'not-at-start',
          `"${joint}" is ${rounded(gapAt(from))} from where the trajectory is. Plan again.`,
        );
      }
      const startsAtRest = from === 0 && trajectory.points[0].velocities.every((velocity) => velocity === 0);
      const rest = startsAtRest ? trajectory : resumedAt(trajectory, from, chain.joints);
      const whole = joined(jointTrajectory(chain, [joints, rest.points[0].positions]), rest);

      const endsAt = clock.now() + 1000 * endOf(whole).time;
      const notePlace = (): void => {
        state.played = Math.max(from, endOf(trajectory).time - (endsAt - clock.now()) / 1000 - LATE_START);
      };
      state.played = from;
      signal.addEventListener('abort', notePlace);
      await execute(arm, whole, context);
    },
  });
}

/** The first moment from `earliest` on at which the gap is within the tolerance and has stopped shrinking. */
function nearestMoment(gapAt: (time: number) => number, earliest: number, end: number, tolerance: number): number {
  for (let time = earliest; time < end; time += SEARCH_STEP) {
    if (gapAt(time) <= tolerance && gapAt(time) <= gapAt(time + SEARCH_STEP)) return time;
  }
  return end;
}

function joined(first: Trajectory, second: Trajectory): Trajectory {
  const later = second.points.slice(1).map((point) => ({ ...point, time: point.time + endOf(first).time }));
  return { ...first, points: [...first.points, ...later] };
}
