import { poseType } from '../../geometry/pose-ports.js';
import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { ERROR_CODES } from '../navigation-error.js';
import { callFor, markingGoals, withErrorPorts } from './call-base.js';
import { ableTo, type Fleet } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS } from './ports.js';

const { UNKNOWN } = ERROR_CODES.dock;

function dockPorts(fleet: Fleet) {
  return {
    dock_type: input.string({ optional: true, description: "The dock's plugin in Nav2's docking server." }),
    success: output.boolean({ description: 'Whether it succeeded.' }),
    ...fleet.port,
    ...ACTION_PORTS,
    ...ERROR_PORTS,
  };
}

export function dockRobot(fleet: Fleet): NodeType {
  return action('DockRobot', {
    description: 'Drives to a dock and succeeds once it charges. Its error codes are 901 to 907 and 999.',
    ports: {
      dock_id: input.string({ optional: true, description: "The dock's name. For a simulated base, a location's." }),
      dock_pose: input(poseType(fleet.locations), { optional: true, description: 'Where the dock is.' }),
      use_dock_id: input.boolean({
        default: true,
        description: 'False uses `dock_pose` even if there is a `dock_id`.',
      }),
      navigate_to_staging_pose: input.boolean({
        default: true,
        description: 'False if it is before the dock already.',
      }),
      max_staging_time: input.number({ default: 1000, min: 0, description: 'The most seconds the way may take.' }),
      num_retries: output.integer({ description: 'How many more attempts it took.' }),
      ...dockPorts(fleet),
    },
    needsOneOf: ['dock_id', 'dock_pose'],
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      context.outputs.success = false;
      const id = (inputs.use_dock_id && inputs.dock_id) || undefined;
      const pose = id === undefined ? inputs.dock_pose : fleet.locations.find(id);
      if (id === undefined && !pose)
        throw new ActionError('unset-input', 'It has no dock. Give "dock_id" or "dock_pose".');
      const request = {
        id,
        pose,
        dockType: inputs.dock_type,
        navigateToStagingPose: inputs.navigate_to_staging_pose,
        maxStagingTimeMs: 1000 * inputs.max_staging_time,
      };
      const robot = fleet.get(inputs.robot);
      const docking = ableTo('dock', robot).dock(request, callFor(robot, inputs, context));
      const marked = markingGoals(robot, pose ? [pose] : [], 'dock', context.signal, docking);
      return { success: true, num_retries: (await withErrorPorts(context, UNKNOWN, marked)).retries };
    },
  });
}

export function undockRobot(fleet: Fleet): NodeType {
  return action('UndockRobot', {
    description: 'Backs away from the dock.',
    ports: {
      max_undocking_time: input.number({
        default: 30,
        description: 'The most seconds it may take; 0 or less is no limit.',
      }),
      ...dockPorts(fleet),
    },
    repeatable: true,
    claims: ({ robot }) => robot,
    async run(inputs, context) {
      context.outputs.success = false;
      const robot = fleet.get(inputs.robot);
      const request = { dockType: inputs.dock_type, timeAllowanceMs: 1000 * Math.max(inputs.max_undocking_time, 0) };
      await withErrorPorts(context, UNKNOWN, ableTo('undock', robot).undock(request, callFor(robot, inputs, context)));
      return { success: true };
    },
  });
}
