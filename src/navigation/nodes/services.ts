import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { BaseCall, ClearRequest } from '../mobile-base.js';
import { callFor, countRecovery } from './call-base.js';
import { ableTo, type Fleet } from './fleet.js';
import { ACTION_PORTS, SERVICE_PORTS } from './ports.js';

export function costmapClearers(fleet: Fleet): NodeType[] {
  const clear = async (name: string, request: ClearRequest, call: BaseCall): Promise<void> => {
    const { base, trip } = fleet.get(name);
    trip?.recovery('clear');
    await base.clearCostmap?.(request, call);
  };
  const partly = (type: string, area: 'aroundRobot' | 'exceptRegion', description: string): NodeType =>
    action(type, {
      description,
      ports: {
        reset_distance: input.number({ default: 1, min: 0, description: 'The size of the region, in metres.' }),
        ...fleet.port,
        ...SERVICE_PORTS,
      },
      repeatable: true,
      run(inputs, context) {
        countRecovery(context);
        const call = callFor(fleet.get(inputs.robot), inputs, context);
        return clear(inputs.robot, { area, distance: inputs.reset_distance }, call);
      },
    });
  return [
    action('ClearEntireCostmap', {
      description: 'Forgets the obstacles that sensors have seen. A simulated base has none that are stale.',
      ports: { ...fleet.port, ...SERVICE_PORTS },
      repeatable: true,
      run(inputs, context) {
        countRecovery(context);
        return clear(inputs.robot, { area: 'entire' }, callFor(fleet.get(inputs.robot), inputs, context));
      },
    }),
    partly('ClearCostmapAroundRobot', 'aroundRobot', 'Forgets the obstacles in a region around the robot.'),
    partly('ClearCostmapExceptRegion', 'exceptRegion', 'Forgets the obstacles outside a region around the robot.'),
  ];
}

const CANCELERS = [
  ['CancelControl', 'followPath', 'FollowPath'],
  ['CancelSpin', 'spin', 'Spin'],
  ['CancelBackUp', 'backUp', 'BackUp'],
  ['CancelDriveOnHeading', 'driveOnHeading', 'DriveOnHeading'],
] as const;

/** They claim nothing, since the move that they are to stop holds the robot. */
export function cancelers(fleet: Fleet): NodeType[] {
  return CANCELERS.map(([type, move, target]) =>
    action(type, {
      description: `Stops the robot's ${target}, if there is one, which then fails.`,
      ports: { ...fleet.port, ...ACTION_PORTS },
      repeatable: true,
      run(inputs, context) {
        const robot = fleet.get(inputs.robot);
        return ableTo('cancel', robot).cancel(move, callFor(robot, inputs, context));
      },
    }),
  );
}
