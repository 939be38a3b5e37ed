import type { Pose } from '../../geometry/pose.js';
import { posesType, poseType } from '../../geometry/pose-ports.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, type Outputs, output } from '../../tree/ports/port.js';
import { ERROR_CODES } from '../navigation-error.js';
import { EMPTY_PATH, type Path } from '../path.js';
import { callFor, markingGoals, warnIfNoHeading, withErrorPorts } from './call-base.js';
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
  goals: readonly Pose[],
  context: { readonly outputs: Outputs<ReturnType<typeof plannerPorts>>; readonly signal: AbortSignal },
  unknownCode: number,
  planning: Promise<Path>,
): Promise<void> {
  const { outputs, signal } = context;
  signal.addEventListener('abort', () => {
    if (signal.reason?.name !== 'PauseError') outputs.path = EMPTY_PATH;
  });
  try {
    const path = await withErrorPorts(context, unknownCode, markingGoals(robot, goals, 'goal', signal, planning));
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
      use_start: input.boolean({ optional: true, description: 'False ignores `start`.' }),
      ...plannerPorts(fleet),
    },
    pure: true,
    run(inputs, context) {
      const { goal, start, use_start = true, planner_id: plannerId } = inputs;
      warnIfNoHeading(goal, context);
      const robot = fleet.get(inputs.robot);
      const request = { goal, start: use_start ? start : undefined, plannerId };
      const planning = ableTo('computePathToPose', robot).computePathToPose(request, callFor(robot, inputs, context));
      return writePath(robot, [goal], context, ERROR_CODES.computePathToPose.UNKNOWN, planning);
    },
  });
}

export function computePathThroughPoses(fleet: Fleet): NodeType {
  return action('ComputePathThroughPoses', {
    description: 'Plans one path through poses in their order. Its error codes are 300 to 309.',
    ports: {
      goals: input(posesType(fleet.locations), { description: 'Poses or names, with `|` between them.' }),
      ...plannerPorts(fleet),
    },
    pure: true,
    run(inputs, context) {
      const { goals, start, planner_id: plannerId } = inputs;
      const robot = fleet.get(inputs.robot);
      const planning = ableTo('computePathThroughPoses', robot).computePathThroughPoses(
        { goals, start, plannerId },
        callFor(robot, inputs, context),
      );
      return writePath(robot, goals, context, ERROR_CODES.computePathThroughPoses.UNKNOWN, planning);
    },
  });
}
