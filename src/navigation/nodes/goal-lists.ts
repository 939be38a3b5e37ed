/** Nodes that edit a list of goals. */
import { planarDistance, planarPose } from '../../geometry/planar.js';
import type { Pose, Vector3 } from '../../geometry/pose.js';
import { posesType, poseType } from '../../geometry/pose-ports.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { type Inputs, input, output } from '../../tree/ports/port.js';
import { WAYPOINT, type WaypointStatus, withStatus } from '../waypoint-status.js';
import type { Fleet } from './fleet.js';
import { FRAME_PORTS } from './ports.js';
import { NO_POSE, positionOf } from './robot-state.js';

export const WAYPOINT_STATUS_PORTS = {
  input_waypoint_statuses: input.unknown({ optional: true, description: 'What has become of each goal so far.' }),
  output_waypoint_statuses: output.unknown({ description: 'The same, with the dropped goals marked.' }),
};

/** The output for statuses, if any came in. */
export function markWaypoints(
  { input_waypoint_statuses: statuses }: Inputs<typeof WAYPOINT_STATUS_PORTS>,
  goals: readonly Pose[],
  status: number,
): { output_waypoint_statuses?: WaypointStatus[] } {
  return Array.isArray(statuses) ? { output_waypoint_statuses: withStatus(statuses, goals, status) } : {};
}

/** The part of a `nav2_msgs/Route` that is read. */
interface Route {
  readonly header?: { readonly frame_id?: string };
  readonly nodes?: readonly { readonly position: Vector3 }[];
}

export function goalLists(fleet: Fleet): NodeType[] {
  const input_goals = input(posesType(fleet.locations), { description: 'The goals.' });
  const goalsOutput = (description: string) => output(posesType(), { description });
  return [
    syncAction('RemovePassedGoals', {
      description: 'Drops the leading goals that the robot is near, but never the last.',
      ports: {
        input_goals,
        radius: input.number({ default: 0.5, min: 0, description: 'How near counts as passed, in metres.' }),
        output_goals: goalsOutput('The goals that are left.'),
        ...WAYPOINT_STATUS_PORTS,
        ...fleet.port,
        ...FRAME_PORTS,
      },
      pure: true,
      run(inputs, context) {
        const goals = inputs.input_goals;
        const here = positionOf(fleet, inputs, goals[0]?.frame);
        if (!here) return context.fail(...NO_POSE);
        let passed = 0;
        while (passed < goals.length - 1 && planarDistance(here, goals[passed].position) <= inputs.radius) {
          fleet.get(inputs.robot).trip?.goal(goals[passed], 'reached');
          passed++;
        }
        return {
          output_goals: goals.slice(passed),
          ...markWaypoints(inputs, goals.slice(0, passed), WAYPOINT.COMPLETED),
        };
      },
    }),
    syncAction('AppendGoalPoseToGoals', {
      description: 'Adds a goal at the end of a list.',
      ports: {
        input_goals: input(posesType(fleet.locations), { default: [], description: 'The goals so far.' }),
        goal_pose: input(poseType(fleet.locations), { description: "A pose, or a location's name." }),
        output_goals: goalsOutput('The longer list.'),
      },
      pure: true,
      run: (inputs) => ({ output_goals: [...inputs.input_goals, inputs.goal_pose] }),
    }),
    syncAction('GetNextFewGoals', {
      description: 'Writes the first goals of a list. Fails if it is empty.',
      ports: {
        input_goals,
        num_goals: input.integer({ min: 0, description: 'How many to take.' }),
        output_goals: goalsOutput('The first goals.'),
      },
      pure: true,
      run: ({ input_goals: goals, num_goals }, context) =>
        goals.length > 0 ? { output_goals: goals.slice(0, num_goals) } : context.fail('no-goals', 'The list is empty.'),
    }),
    syncAction('ExtractRouteNodesAsGoals', {
      description: "Writes a route's nodes as goals. Fails if it has none.",
      ports: {
        route: input.unknown({ description: 'What `ComputeRoute` wrote.' }),
        goals: goalsOutput('A goal for each node, with any heading.'),
      },
      pure: true,
      run({ route }, context) {
        const { header, nodes } = (route ?? {}) as Route;
        if (!nodes?.length) return context.fail('no-goals', 'The route has no nodes.');
        const frame = header?.frame_id || undefined;
        return { goals: nodes.map(({ position: { x, y } }) => ({ ...planarPose(x, y), frame })) };
      },
    }),
  ];
}
