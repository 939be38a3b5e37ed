/** Nav2's nodes that only call an action or a service. */
import type { Pose } from '../../geometry/pose.js';
import { posesType, poseType } from '../../geometry/pose-ports.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { type Inputs, input, output } from '../../tree/ports/port.js';
import type { Nav2Fields } from '../mobile-base.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { EMPTY_PATH } from '../path.js';
import { WAYPOINT } from '../waypoint-status.js';
import { type CallContext, countRecovery } from './call-base.js';
import { plannedGoals } from './fixed-goals.js';
import type { Fleet, FleetRobot } from './fleet.js';
import { markWaypoints, WAYPOINT_STATUS_PORTS } from './goal-lists.js';
import { pathInput, pathType } from './ports.js';
import { serverNode } from './server-node.js';

const UNKNOWN_COST = 255;
const NO_ROUTE = { route: { nodes: [], edges: [] }, path: EMPTY_PATH };
const UNTRACKED = { ...NO_ROUTE, last_node_id: 0, next_node_id: 0, current_edge_id: 0, rerouted: false };

const COST_PORTS = {
  cost_threshold: input.number({ default: 254, description: 'The least cost that counts as occupied.' }),
  use_footprint: input.boolean({ default: true, description: "False takes the cost under the robot's centre alone." }),
  consider_unknown_as_obstacle: input.boolean({ default: false, description: 'Whether unknown space is occupied.' }),
};

function isOccupied(cost: number, inputs: Inputs<typeof COST_PORTS>): boolean {
  return cost >= inputs.cost_threshold && (cost !== UNKNOWN_COST || inputs.consider_unknown_as_obstacle);
}

function routePorts({ locations }: Fleet) {
  const id = (description: string) => input.integer({ optional: true, min: 0, max: 65_535, description });
  return {
    start_id: id('The node of the graph to start at.'),
    goal_id: id('The node of the graph to end at.'),
    start: input(poseType(locations), { optional: true, description: 'Where to start, with `use_start`.' }),
    goal: input(poseType(locations), { optional: true, description: 'Where to end, with `use_poses`.' }),
    use_start: input.boolean({ default: false, description: 'False starts where the robot is.' }),
    use_poses: input.boolean({ default: false, description: 'Whether poses are given, in place of nodes.' }),
    route: output.unknown({ description: 'The nodes and edges, as a `nav2_msgs/Route`.' }),
    path: output(pathType, { description: 'The route as a dense path.' }),
  };
}

function routeRequest(
  inputs: Inputs<ReturnType<typeof routePorts>>,
  context: CallContext,
  robot: FleetRobot,
): Nav2Fields {
  const { use_poses, use_start, start_id, goal_id, start, goal } = inputs;
  const needed = use_poses ? { goal, ...(use_start && { start }) } : { start_id, goal_id };
  const absent = Object.entries(needed).find(([, value]) => value === undefined)?.[0];
  if (absent) throw new ActionError('unset-input', `With use_poses="${use_poses}" it needs "${absent}".`);
  if (!use_poses) return needed;
  const [fixed] = plannedGoals(context, robot, { name: 'goal', value: goal as Pose }, ERROR_CODES.route.TF_ERROR);
  return { ...needed, goal: fixed, use_poses, use_start };
}

export function serverNodes(fleet: Fleet): NodeType[] {
  const seconds = (description: string) => output.number({ description: `${description}, in seconds.` });
  const id = (description: string) => output.integer({ description });
  return [
    serverNode('SmoothPath', fleet, {
      description: 'Smooths a path. Its error codes are 500 to 505.',
      calls: 'SmoothPath',
      unknownCode: ERROR_CODES.smoothPath.UNKNOWN,
      ports: {
        unsmoothed_path: pathInput('The path as it was planned.'),
        smoother_id: input.string({ optional: true, description: "Which of Nav2's smoothers to use." }),
        max_smoothing_duration: input.number({ default: 3, min: 0, description: 'The most seconds it may take.' }),
        check_for_collisions: input.boolean({ default: false, description: 'Whether a result that collides fails.' }),
        smoothed_path: output(pathType, { description: 'The result.' }),
        smoothing_duration: seconds('How long it took'),
        was_completed: output.boolean({ description: 'False if the time ran out first.' }),
      },
      request: ({ unsmoothed_path: path, smoother_id, max_smoothing_duration, check_for_collisions }) => ({
        path,
        smoother_id,
        max_smoothing_duration,
        check_for_collisions,
      }),
      result: ({ path, smoothing_duration, was_completed }) => ({
        smoothed_path: path,
        smoothing_duration,
        was_completed,
      }),
    }),
    serverNode('ComputeRoute', fleet, {
      description: "Finds a route on the route server's graph. Its error codes are 400 to 407.",
      calls: 'ComputeRoute',
      unknownCode: ERROR_CODES.route.UNKNOWN,
      ports: { ...routePorts(fleet), planning_time: seconds('How long it took') },
      request: (inputs, context, robot) => routeRequest(inputs, context, robot),
      result: ({ route, path, planning_time }) => ({ route, path, planning_time }),
      cleared: NO_ROUTE,
    }),
    serverNode('ComputeAndTrackRoute', fleet, {
      description: 'Finds a route, and writes how far along it the robot is until its end. It does not drive.',
      calls: 'ComputeAndTrackRoute',
      unknownCode: ERROR_CODES.route.UNKNOWN,
      ports: {
        ...routePorts(fleet),
        last_node_id: id('The node that the robot has passed.'),
        next_node_id: id('The node ahead.'),
        current_edge_id: id('The edge between them.'),
        rerouted: output.boolean({ description: 'Whether the route is a new one.' }),
        execution_duration: seconds('How long the route took'),
        execution_time: seconds("The same, under Kilted's name"),
      },
      watches: ['start_id', 'goal_id', 'start', 'goal', 'use_start', 'use_poses'],
      request: (inputs, context, robot) => routeRequest(inputs, context, robot),
      feedback: (feedback) => Object.fromEntries(Object.keys(UNTRACKED).map((name) => [name, feedback[name]])),
      result: ({ execution_duration }) => ({ ...UNTRACKED, execution_duration, execution_time: execution_duration }),
      cleared: UNTRACKED,
    }),
    serverNode('AssistedTeleop', fleet, {
      description:
        'Lets an operator drive, kept off obstacles. Unless it is a recovery, it succeeds at an error code too.',
      calls: 'AssistedTeleop',
      unknownCode: ERROR_CODES.assistedTeleop.UNKNOWN,
      moves: true,
      ports: {
        time_allowance: input.number({
          default: 10,
          description: 'The most seconds it may take; 0 or less is no limit.',
        }),
        is_recovery: input.boolean({ default: false, description: 'Whether it counts as a recovery.' }),
      },
      request({ time_allowance, is_recovery }, context) {
        if (is_recovery) countRecovery(context);
        return { time_allowance: Math.max(time_allowance, 0) };
      },
      forgives: (error, { is_recovery }) =>
        !is_recovery && (error instanceof NavigationError || (error as ActionError)?.code === 'goal-aborted'),
    }),
    serverNode('FollowObject', fleet, {
      description: 'Follows an object at a distance. Its error codes are 901 to 904 and 999.',
      calls: 'FollowObject',
      unknownCode: ERROR_CODES.followObject.UNKNOWN,
      moves: true,
      ports: {
        pose_topic: input.string({ default: 'dynamic_pose', description: "The topic of the object's pose." }),
        tracked_frame: input.string({ optional: true, description: "The object's frame, if the topic is empty." }),
        max_duration: input.number({
          default: 0,
          min: 0,
          description: 'How many seconds to follow it; 0 is for ever.',
        }),
        total_elapsed_time: seconds('How long it followed'),
      },
      result: ({ total_elapsed_time }) => ({ total_elapsed_time }),
    }),
    serverNode('CheckPoseOccupancy', fleet, {
      description: 'Succeeds if a pose is occupied in the global costmap.',
      calls: 'GetCosts',
      ports: {
        pose: input(poseType(fleet.locations), { description: "A pose, or a location's name." }),
        ...COST_PORTS,
      },
      request: ({ pose, use_footprint }) => ({ poses: [pose], use_footprint }),
      result({ costs }, inputs) {
        if (isOccupied((costs as number[])[0], inputs)) return {};
        throw new ActionError('pose-free', 'The pose is not occupied.');
      },
    }),
    serverNode('RemoveInCollisionGoals', fleet, {
      description: 'Drops the goals that are occupied in the global costmap.',
      calls: 'GetCosts',
      ports: {
        input_goals: input(posesType(fleet.locations), { description: 'The goals.' }),
        output_goals: output(posesType(), { description: 'The goals that are free.' }),
        ...COST_PORTS,
        ...WAYPOINT_STATUS_PORTS,
      },
      request: ({ input_goals: poses, use_footprint }) => (poses.length > 0 ? { poses, use_footprint } : undefined),
      result({ costs }, inputs) {
        const dropped = inputs.input_goals.filter((_, index) => isOccupied((costs as number[])[index], inputs));
        const output_goals = inputs.input_goals.filter((goal) => !dropped.includes(goal));
        return { output_goals, ...markWaypoints(inputs, dropped, WAYPOINT.SKIPPED) };
      },
    }),
    serverNode('ToggleCollisionMonitor', fleet, {
      description: "Turns Nav2's collision monitor on or off.",
      calls: 'Toggle',
      ports: { enable: input.boolean({ default: true, description: 'Whether it is to be on.' }) },
    }),
    serverNode('ReinitializeGlobalLocalization', fleet, {
      description: 'Has AMCL look for the robot on the whole map.',
      calls: 'ReinitializeGlobalLocalization',
      ports: {},
    }),
  ];
}
