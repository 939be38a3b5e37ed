import type { Pose } from '../../geometry/pose.js';
import { posesType, poseType } from '../../geometry/pose-ports.js';
import { condition } from '../../tree/define/condition.js';
import { decorator } from '../../tree/define/control.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { areSamePoses, isSamePose } from '../path.js';
import type { Fleet } from './fleet.js';
import { beginsWatch, isFresh } from './freshness.js';
import { watchedGoalPorts } from './ports.js';

/** The goal and the goals as a node saw them last. */
export interface SeenGoals {
  hasLooked: boolean;
  goal?: Pose;
  goals?: readonly Pose[];
}

export const nothingSeen = (): SeenGoals => ({ hasLooked: false });

/** Whether they differ from those seen last, which they then become. */
export function noticeChange(seen: SeenGoals, { goal, goals }: Omit<SeenGoals, 'hasLooked'>): boolean {
  const hasChanged = !isSamePose(seen.goal, goal) || !areSamePoses(seen.goals, goals);
  seen.hasLooked = true;
  seen.goal = goal;
  seen.goals = goals;
  return hasChanged;
}

export function goalUpdated(fleet: Fleet): NodeType {
  return condition('GoalUpdated', {
    description: 'False when it starts, then true once for each change of the goal.',
    ports: watchedGoalPorts(fleet),
    state: nothingSeen,
    test(inputs, context) {
      const begins = !context.state.hasLooked || beginsWatch(context);
      return noticeChange(context.state, inputs) && !begins;
    },
  });
}

export function globalUpdatedGoal(fleet: Fleet): NodeType {
  return condition('GlobalUpdatedGoal', {
    description: 'True at its first tick in the mission, then once for each change of the goal, whatever resets it.',
    ports: watchedGoalPorts(fleet),
    state: nothingSeen,
    test(inputs, { state }) {
      const isFirst = !state.hasLooked;
      return noticeChange(state, inputs) || isFirst;
    },
  });
}

export function goalUpdatedController(fleet: Fleet): NodeType {
  return decorator('GoalUpdatedController', {
    description: 'Runs its child when it starts and whenever the goal has changed. In between it is RUNNING.',
    ports: watchedGoalPorts(fleet),
    state: nothingSeen,
    tick(node) {
      node.wakeOnBeat();
      // A change that comes while the child runs is kept for its next run.
      if (node.child.status === 'RUNNING') return node.child.tick();
      return noticeChange(node.state, node.inputs) || isFresh(node) ? node.child.tick() : 'RUNNING';
    },
  });
}

/** What a `GoalUpdater` was last given, and since when. */
interface Given {
  goal?: Pose;
  goals?: readonly Pose[];
  since: number;
}

/** Remembers its input and since when it has had it, through resets too. */
export function goalUpdater(fleet: Fleet): NodeType {
  const [pose, poses] = [poseType(fleet.locations), posesType(fleet.locations)];
  return decorator('GoalUpdater', {
    description:
      'Passes on what was last sent to `goal_update` or `goals_update` if that came after its input was set, and ticks its child.',
    ports: {
      input_goal: input(pose, { optional: true, description: 'The goal to begin with.' }),
      output_goal: output(pose, { description: 'The goal as it is now.' }),
      input_goals: input(poses, { optional: true, description: 'The goals to begin with.' }),
      output_goals: output(poses, { description: 'The goals as they are now.' }),
      ...fleet.port,
    },
    state: (): Given & { fixed?: Omit<Given, 'since'> } => ({ since: 0 }),
    tick(node) {
      const { state, clock, outputs } = node;
      const { input_goal: goal, input_goals: goals } = node.inputs;
      const { base } = fleet.get(node.inputs.robot);
      if (!goal && !goals) return node.fail('unset-input', 'It has no goal. Give "input_goal" or "input_goals".');
      if (!isSamePose(state.goal, goal) || !areSamePoses(state.goals, goals)) {
        // The first input dates from the mission's start. Dates, unlike the clock's own time, outlast a restart.
        const since = clock.date() - (state.goal || state.goals ? 0 : node.now);
        const fix = (given: Pose): Pose => (given.frame && base.inGlobalFrame?.(given)) || given;
        Object.assign(state, { goal, goals, since, fixed: { goal: goal && fix(goal), goals: goals?.map(fix) } });
      }
      const newer = <T extends { ageMs: number }>(update: T | undefined): T | undefined =>
        update && update.ageMs <= clock.date() - state.since ? update : undefined;
      if (goal) outputs.output_goal = newer(base.goalUpdate?.())?.pose ?? state.fixed?.goal ?? goal;
      if (goals) outputs.output_goals = newer(base.goalsUpdate?.())?.poses ?? state.fixed?.goals ?? goals;
      return node.child.tick();
    },
  });
}
