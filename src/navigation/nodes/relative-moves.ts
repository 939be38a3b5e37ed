import type { ActionContext } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { MoveProgress } from '../mobile-base.js';
import { ERROR_CODES } from '../navigation-error.js';
import { callFor, countRecovery, rounded, withErrorPorts } from './call-base.js';
import { ableTo, type Fleet, type FleetRobot } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS } from './ports.js';

/** What is left of a move, without its sign, once it has begun. */
interface Rest {
  left?: number;
}

/** A state that is not in here came out of a snapshot, which cannot know how far the robot got after it was taken. */
const ownStates = new WeakSet<Rest>();

function sharedSpec(fleet: Fleet) {
  return {
    ports: {
      time_allowance: input.number({
        default: 10,
        description: 'The most seconds it may take; 0 or less is no limit.',
      }),
      disable_collision_checks: input.boolean({
        default: false,
        description: 'True has Nav2 move without looking. The simulator always looks.',
      }),
      ...fleet.port,
      ...ACTION_PORTS,
      ...ERROR_PORTS,
    },
    repeatable: true,
    claims: ({ robot }: { readonly robot: string }) => robot,
    state(): Rest {
      const state = {};
      ownStates.add(state);
      return state;
    },
  };
}

function limitsOf(inputs: { readonly time_allowance: number; readonly disable_collision_checks: boolean }) {
  return {
    timeAllowanceMs: 1000 * Math.max(inputs.time_allowance, 0),
    disableCollisionChecks: inputs.disable_collision_checks,
  };
}

/** The amount that is still to do, which after a pause is less than the whole, and the report that keeps it so. */
function restOf(
  whole: number,
  robot: FleetRobot,
  context: Pick<ActionContext, 'blackboard'> & { readonly state: Rest },
  recovery: string | undefined,
) {
  const { state } = context;
  if (!ownStates.has(state)) {
    throw new ActionError('interrupted', 'It was under way when the process ended, and how far it got is not known.');
  }
  if (state.left === undefined && recovery) {
    countRecovery(context);
    robot.trip?.recovery(recovery);
  }
  state.left ??= Math.abs(whole);
  const report = (name: string) => (move: MoveProgress) => {
    state.left = move.remaining;
    return { [name]: rounded(move.remaining) };
  };
  return { amount: Math.sign(whole) * state.left, report };
}

export function spin(fleet: Fleet): NodeType {
  const shared = sharedSpec(fleet);
  return action('Spin', {
    ...shared,
    description: 'Turns on the spot. Its error codes are 700 to 703.',
    ports: {
      spin_dist: input.number({ default: 1.57, description: 'The angle in radians, counterclockwise.' }),
      is_recovery: input.boolean({ default: true, description: 'Whether it counts as a recovery.' }),
      ...shared.ports,
    },
    async run(inputs, context) {
      const robot = fleet.get(inputs.robot);
      const { amount, report } = restOf(inputs.spin_dist, robot, context, inputs.is_recovery ? 'spin' : undefined);
      const request = { angle: amount, ...limitsOf(inputs) };
      const call = callFor(robot, inputs, context, report('angleRemaining'));
      await withErrorPorts(context, ERROR_CODES.spin.UNKNOWN, ableTo('spin', robot).spin(request, call));
    },
  });
}

export function backUp(fleet: Fleet): NodeType {
  const shared = sharedSpec(fleet);
  return action('BackUp', {
    ...shared,
    description: 'Drives straight backwards, whatever the signs. Its error codes are 710 to 714.',
    ports: {
      backup_dist: input.number({ default: 0.15, description: 'In metres.' }),
      backup_speed: input.number({ default: 0.025, description: 'In metres a second.' }),
      ...shared.ports,
    },
    async run(inputs, context) {
      const robot = fleet.get(inputs.robot);
      const { amount, report } = restOf(inputs.backup_dist, robot, context, 'back up');
      const request = { distance: amount, speed: inputs.backup_speed, ...limitsOf(inputs) };
      const call = callFor(robot, inputs, context, report('distanceRemaining'));
      await withErrorPorts(context, ERROR_CODES.backUp.UNKNOWN, ableTo('backUp', robot).backUp(request, call));
    },
  });
}

export function driveOnHeading(fleet: Fleet): NodeType {
  const shared = sharedSpec(fleet);
  return action('DriveOnHeading', {
    ...shared,
    description: 'Drives straight ahead, or backwards if both values are negative. Its error codes are 720 to 724.',
    ports: {
      dist_to_travel: input.number({ default: 0.15, description: 'In metres.' }),
      speed: input.number({ default: 0.025, description: 'In metres a second.' }),
      ...shared.ports,
    },
    async run(inputs, context) {
      const robot = fleet.get(inputs.robot);
      const { amount, report } = restOf(inputs.dist_to_travel, robot, context, undefined);
      const request = { distance: amount, speed: inputs.speed, ...limitsOf(inputs) };
      const call = callFor(robot, inputs, context, report('distanceRemaining'));
      await withErrorPorts(
        context,
        ERROR_CODES.driveOnHeading.UNKNOWN,
        ableTo('driveOnHeading', robot).driveOnHeading(request, call),
      );
    },
  });
}
