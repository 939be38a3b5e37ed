import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { checkTrajectory } from '../motion/limits.js';
import { momentsNear, restOf } from '../motion/locate.js';
import { MotionError, rounded } from '../motion/motion-error.js';
import { resumedAt } from '../motion/replay.js';
import { jointTrajectory } from '../motion/timing.js';
import { endOf, sampleTrajectory, type Trajectory } from '../motion/trajectory.js';
import type { Arms } from './arms.js';
import { move } from './execute.js';
import { trajectoryType } from './ports.js';

/** How often it looks where the arm is, which tells the passes apart on a path that turns back. */
const LOOK_MS = 50;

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
    ...arms.moving,
    async run(inputs, context) {
      const { trajectory, start_tolerance } = inputs;
      const { state, clock } = context;
      const arm = await arms.ready(inputs, context);
      const { chain, joints } = arm;
      checkTrajectory(chain.joints, trajectory);
      const reached = (since: number, at: readonly number[]): number =>
        momentsNear(restOf(trajectory, since), at)[0].time;
      const from = state.played === undefined ? 0 : reached(state.played, joints);
      const gaps = sampleTrajectory(trajectory, from).positions.map((value, j) => Math.abs(value - joints[j]));
      const gap = Math.max(0, ...gaps);
      if (gap > start_tolerance) {
        const joint = chain.joints[gaps.indexOf(gap)].name;
        throw new MotionError(
          'not-at-start',
          `"${joint}" is ${rounded(gap)} from where the trajectory is. Plan again.`,
        );
      }
      const startsAtRest = from === 0 && trajectory.points[0].velocities.every((velocity) => velocity === 0);
      const rest = startsAtRest ? trajectory : resumedAt(trajectory, from, chain.joints);
      const whole = joined(jointTrajectory(chain, [joints, rest.points[0].positions]), rest);

      state.played = from;
      await context.saveState();
      const look = (): void => {
        const positions = arm.setup.driver.positions();
        const now = chain.joints.map(({ name }) => positions[name]);
        if (now.every(Number.isFinite)) state.played = reached(state.played ?? from, now);
        timer = clock.setTimer(LOOK_MS, look);
      };
      let timer = clock.setTimer(LOOK_MS, look);
      await move(arm, context, async () => whole).finally(() => timer.cancel());
    },
  });
}

function joined(first: Trajectory, second: Trajectory): Trajectory {
  const later = second.points.slice(1).map((point) => ({ ...point, time: point.time + endOf(first).time }));
  return { ...first, points: [...first.points, ...later] };
}
