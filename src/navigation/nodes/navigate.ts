import type { Pose } from '../../geometry/pose.js';
import { posesType, poseType, quaternionType, vectorType } from '../../geometry/pose-ports.js';
import { ANY_ORIENTATION } from '../../geometry/quaternion.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { ERROR_CODES } from '../navigation-error.js';
import { callFor, markingGoals, rounded, warnIfNoHeading, withErrorPorts } from './call-base.js';
import { fixGoals } from './fixed-goals.js';
import { ableTo, type Fleet, type FleetRobot } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS } from './ports.js';

const behavior_tree = input.string({ optional: true, description: "The tree that Nav2's navigator is to use." });

/** Nav2's navigator has no codes of its own, and passes on those of its controller and planner. */
const { UNKNOWN } = ERROR_CODES.followPath;

/** Goals that were given in a frame that moves, as they were fixed at the start. */
interface Destination {
  fixed?: readonly Pose[];
}

/** After a pause or a restart the robot is elsewhere, and the goals must not have moved with it. */
function destinationOf(state: Destination, robot: FleetRobot, given: readonly Pose[]): readonly Pose[] {
  const goals = state.fixed ?? fixGoals(robot, given, ERROR_CODES.computePathToPose.TF_ERROR);
  if (goals !== given) state.fixed = goals;
  return goals;
}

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
    state: (): Destination => ({}),
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      const { position, orientation = ANY_ORIENTATION } = inputs;
      const given = inputs.goal ?? ({ position, orientation } as Pose);
      if (inputs.goal && (position || inputs.orientation)) {
        context.log(
          'warning',
          'It drives to "goal", so "position" and "orientation" have no effect. Give one or the other.',
        );
      }
      warnIfNoHeading(given, context);
      const robot = fleet.get(inputs.robot);
      const drive = async (): Promise<void> => {
        const [goal] = destinationOf(context.state, robot, [given]);
        const driving = robot.base.navigateToPose(
          { goal, behaviorTree: inputs.behavior_tree },
          callFor(robot, inputs, context),
        );
        await markingGoals(robot, [goal], 'reached', context.signal, driving);
      };
      await withErrorPorts(context, UNKNOWN, drive());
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
    state: (): Destination & { passed: number } => ({ passed: 0 }),
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      const { state } = context;
      const robot = fleet.get(inputs.robot);
      const base = ableTo('navigateThroughPoses', robot);
      const drive = async (): Promise<void> => {
        const goals = destinationOf(state, robot, inputs.goals).slice(state.passed);
        if (goals.length > 0) warnIfNoHeading(goals[goals.length - 1], context);
        const call = callFor(robot, inputs, context, ({ remaining, posesRemaining }) => {
          if (posesRemaining) state.passed = inputs.goals.length - Math.min(posesRemaining, goals.length);
          return { distanceRemaining: rounded(remaining), posesRemaining };
        });
        const driving = base.navigateThroughPoses({ goals, behaviorTree: inputs.behavior_tree }, call);
        await markingGoals(robot, goals, 'reached', context.signal, driving);
      };
      await withErrorPorts(context, UNKNOWN, drive());
    },
  });
}
