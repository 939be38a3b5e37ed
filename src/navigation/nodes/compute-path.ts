import { posesType, poseType } from '../../geometry/pose-ports.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, type Outputs, output } from '../../tree/ports/port.js';
import { ERROR_CODES } from '../navigation-error.js';
import { EMPTY_PATH, type Path } from '../path.js';
import { callFor, markingGoals, warnIfNoHeading, withErrorPorts } from './call-base.js';
import { fixGoals, plannedGoals } from './fixed-goals.js';
import { ableTo, type Fleet, type FleetRobot } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS, pathType, trusted } from './ports.js';

function plannerPorts(fleet: Fleet) {
  return {
    start: input(poseType(fleet.locations), { optional: true, description: 'By default, where the robot is.' }),
    planner_id: input.string({ optional: true, description: "Which of Nav2's planners to use." }),
    path: output(pathType, { description: 'The path: empty after a failure or a halt.' }),
    ...fleet.port,
    ...ACTION_PORTS,
    ...ERROR_PORTS,
  };
}

/** A failure or a halt empties the path, so that nothing follows an old one. A pause leaves it for the resume. */
async function writePath(
  robot: FleetRobot,
  context: { readonly outputs: Outputs<ReturnType<typeof plannerPorts>>; readonly signal: AbortSignal },
  unknownCode: number,
  plan: () => Promise<Path>,
): Promise<void> {
  const { outputs, signal } = context;
  signal.addEventListener('abort', () => {
    if (signal.reason?.name !== 'PauseError') outputs.path = EMPTY_PATH;
  });
  try {
    const path = await withErrorPorts(context, unknownCode, plan());
    robot.course.path = path;
    robot.trip?.plan(path);
    outputs.path = trusted(path);
  } catch (error) {
    outputs.path = EMPTY_PATH;
    throw error;
  }
}

export function computePathToPose(fleet: Fleet): NodeType {
  return action('ComputePathToPose', {
    description: 'Plans a path to a pose. Its error codes are 200 to 208.',
    ports: {
      goal: input(poseType(fleet.locations), { description: "A pose, or a location's name." }),
      viapoints: input(posesType(fleet.locations), {
        optional: true,
        description: 'Poses to pass on the way, from Lyrical on.',
      }),
      use_start: input.boolean({ optional: true, description: 'False ignores `start`.' }),
      ...plannerPorts(fleet),
    },
    pure: true,
    run(inputs, context) {
      const { start, use_start = true, planner_id: plannerId } = inputs;
      const { UNKNOWN, TF_ERROR } = ERROR_CODES.computePathToPose;
      const robot = fleet.get(inputs.robot);
      const base = ableTo('computePathToPose', robot);
      warnIfNoHeading(inputs.goal, context);
      return writePath(robot, context, UNKNOWN, async () => {
        const [goal] = plannedGoals(context, robot, { name: 'goal', value: inputs.goal }, TF_ERROR);
        const viapoints = inputs.viapoints && fixGoals(robot, inputs.viapoints, TF_ERROR);
        const request = { goal, viapoints, start: use_start ? start : undefined, plannerId };
        return markingGoals(
          robot,
          [goal],
          'goal',
          context.signal,
          base.computePathToPose(request, callFor(robot, inputs, context)),
        );
      });
    },
  });
}

export function computePathThroughPoses(fleet: Fleet): NodeType {
  return action('ComputePathThroughPoses', {
    description: 'Plans one path through poses in their order. Its error codes are 300 to 309.',
    ports: {
      goals: input(posesType(fleet.locations), { description: 'Poses or names, with `|` between them.' }),
      last_reached_index: output.integer({ description: 'The last goal that a partial path gets to, or -1.' }),
      ...plannerPorts(fleet),
    },
    pure: true,
    run(inputs, context) {
      const { start, planner_id: plannerId } = inputs;
      const { UNKNOWN, TF_ERROR } = ERROR_CODES.computePathThroughPoses;
      const robot = fleet.get(inputs.robot);
      const base = ableTo('computePathThroughPoses', robot);
      context.outputs.last_reached_index = -1;
      return writePath(robot, context, UNKNOWN, async () => {
        const goals = plannedGoals(context, robot, { name: 'goals', value: inputs.goals }, TF_ERROR);
        const planning = base.computePathThroughPoses({ goals, start, plannerId }, callFor(robot, inputs, context));
        const { poses, lastReachedIndex = -1 } = await markingGoals(robot, goals, 'goal', context.signal, planning);
        context.outputs.last_reached_index = lastReachedIndex;
        return { poses };
      });
    },
  });
}
