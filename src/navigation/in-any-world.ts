import type { RehearsedPlugin } from '../rehearsal/plugin.js';
import { isFresh } from './nodes/freshness.js';

type Tick = NonNullable<RehearsedPlugin['inAnyWorld']>[string];

const nowAndThen: Tick = (node, either) => {
  node.wakeOnBeat();
  return isFresh(node) || node.child.status === 'RUNNING' || either() ? node.child.tick() : 'RUNNING';
};

/** What a proof must know of the controls that look at the robot, or at paths and goals which it cannot know. */
export const FOR_PROOFS: Pick<RehearsedPlugin, 'usesWorld' | 'inAnyWorld' | 'startsAfresh'> = {
  startsAfresh: ['RateController'],
  usesWorld: ['PauseResumeController'],
  inAnyWorld: {
    // It fails if the robot's pose is not known.
    DistanceController: (node, either) => (either() ? 'FAILURE' : nowAndThen(node, either)),
    SpeedController: nowAndThen,
    GoalUpdatedController: nowAndThen,
    GoalUpdater: ({ child, inputs }) => ((inputs.input_goal ?? inputs.input_goals) ? child.tick() : 'FAILURE'),
    PathLongerOnApproach: ({ child }, either) => (either() ? child.tick() : 'SUCCESS'),
  },
};
