import { poseType } from '../../geometry/pose-ports.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { type Inputs, input } from '../../tree/ports/port.js';
import type { ClearRequest } from '../mobile-base.js';
import { type CallContext, callFor, countRecovery } from './call-base.js';
import { ableTo, type Fleet } from './fleet.js';
import { ACTION_PORTS, SERVICE_PORTS } from './ports.js';

export function costmapClearers(fleet: Fleet): NodeType[] {
  const shared = {
    plugins: input.strings({ optional: true, description: 'The layers to clear, from Lyrical on. By default all.' }),
    ...fleet.port,
    ...SERVICE_PORTS,
  };
  const reset_distance = input.number({ default: 1, min: 0, description: 'The size of the region, in metres.' });
  const clear = async (area: ClearRequest, inputs: Inputs<typeof shared>, context: CallContext): Promise<void> => {
    const robot = fleet.get(inputs.robot);
    countRecovery(context);
    robot.trip?.recovery('clear');
    await robot.base.clearCostmap?.({ ...area, plugins: inputs.plugins }, callFor(robot, inputs, context));
  };
  const partly = (type: string, area: 'aroundRobot' | 'exceptRegion', description: string): NodeType =>
    action(type, {
      description,
      ports: { reset_distance, ...shared },
      repeatable: true,
      run: (inputs, context) => clear({ area, distance: inputs.reset_distance }, inputs, context),
    });
  return [
    action('ClearEntireCostmap', {
      description: 'Forgets the obstacles that sensors have seen. A simulated base has none that are stale.',
      ports: shared,
      repeatable: true,
      run: (inputs, context) => clear({ area: 'entire' }, inputs, context),
    }),
    partly('ClearCostmapAroundRobot', 'aroundRobot', 'Forgets the obstacles in a region around the robot.'),
    partly('ClearCostmapExceptRegion', 'exceptRegion', 'Forgets the obstacles outside a region around the robot.'),
    action('ClearCostmapAroundPose', {
      description: 'Forgets the obstacles in a region around a pose.',
      ports: {
        pose: input(poseType(fleet.locations), { description: "A pose, or a location's name." }),
        reset_distance,
        ...shared,
      },
      repeatable: true,
      run: (inputs, context) =>
        clear({ area: 'aroundPose', pose: inputs.pose, distance: inputs.reset_distance }, inputs, context),
    }),
  ];
}

const CANCELERS = [
  ['CancelControl', 'followPath', 'FollowPath'],
  ['CancelSpin', 'spin', 'Spin'],
  ['CancelBackUp', 'backUp', 'BackUp'],
  ['CancelDriveOnHeading', 'driveOnHeading', 'DriveOnHeading'],
  ['CancelAssistedTeleop', 'assistedTeleop', 'AssistedTeleop'],
  ['CancelFollowObject', 'followObject', 'FollowObject'],
  ['CancelComputeAndTrackRoute', 'computeAndTrackRoute', 'ComputeAndTrackRoute'],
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
