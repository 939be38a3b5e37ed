import type { Pose } from '../../geometry/pose.js';
import { posesType, poseType, quaternionType, vectorType } from '../../geometry/pose-ports.js';
import { ANY_ORIENTATION } from '../../geometry/quaternion.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { ERROR_CODES } from '../navigation-error.js';
import { callFor, markingGoals, rounded, warnIfNoHeading, withErrorPorts } from './call-base.js';
import { ableTo, type Fleet } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS } from './ports.js';

const behavior_tree = input.string({ optional: true, description: "The tree that Nav2's navigator is to use." });

/** Nav2's navigator has no codes of its own, and passes on those of its controller and planner. */
const { UNKNOWN } = ERROR_CODES.followPath;

/** Drives to the goal that it had at its start. After a pause it starts again from where the robot is. */
export function navigateToPose(fleet: Fleet): NodeType {
  return action('NavigateToPose', {
    description: 'Drives to a pose, given as `goal` or as `position` and `orientation`.',
    ports: {
      goal: input(poseType(fleet.locations), { optional: true, description: "A pose, or a location's name." }),
      position: input(vectorType, { optional: true, description: 'The goal as `x;y;z`.' }),
      orientation: input(quaternionType, { optional: true, description: 'The final heading as `x;y;z;w`.' }),
      behavior_tree,
      ...fleet.port,
      ...ACTION_PORTS,
      ...ERROR_PORTS,
    },
    needsOneOf: ['goal', 'position'],
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      const { position, orientation = ANY_ORIENTATION } = inputs;
      const goal = inputs.goal ?? ({ position, orientation } as Pose);
      if (inputs.goal && (position || inputs.orientation)) {
        context.log(
          'warning',
          'It drives to "goal", so "position" and "orientation" have no effect. Give one or the other.',
        );
      }
      warnIfNoHeading(goal, context);
      const robot = fleet.get(inputs.robot);
      const request = { goal, behaviorTree: inputs.behavior_tree };
      const driving = robot.base.navigateToPose(request, callFor(robot, inputs, context));
      await withErrorPorts(context, UNKNOWN, markingGoals(robot, [goal], 'reached', context.signal, driving));
    },
  });
}

/** Remembers how many goals it has passed, so that after a pause it does not go back to them. */
export function navigateThroughPoses(fleet: Fleet): NodeType {
  return action('NavigateThroughPoses', {
    description: 'Drives through poses in their order without stopping, and ends at the last.',
    ports: {
      goals: input(posesType(fleet.locations), { description: 'Poses or names, with `|` between them.' }),
      behavior_tree,
      ...fleet.port,
      ...ACTION_PORTS,
      ...ERROR_PORTS,
    },
    state: () => ({ passed: 0 }),
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      const goals = inputs.goals.slice(context.state.passed);
      if (goals.length > 0) warnIfNoHeading(goals[goals.length - 1], context);
      const robot = fleet.get(inputs.robot);
      const call = callFor(robot, inputs, context, ({ remaining, posesRemaining }) => {
        if (posesRemaining) context.state.passed = inputs.goals.length - Math.min(posesRemaining, goals.length);
        return { distanceRemaining: rounded(remaining), posesRemaining };
      });
      const driving = ableTo('navigateThroughPoses', robot).navigateThroughPoses(
        { goals, behaviorTree: inputs.behavior_tree },
        call,
      );
      await withErrorPorts(context, UNKNOWN, markingGoals(robot, goals, 'reached', context.signal, driving));
    },
  });
}
