import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { FollowRequest, MobileBase, MoveProgress } from '../mobile-base.js';
import { ERROR_CODES } from '../navigation-error.js';
import { areSamePoses, type Path } from '../path.js';
import { type TrackingFeedback, trackingOf } from '../tracking.js';
import { callFor, withErrorPorts } from './call-base.js';
import { keepingGoalsFixed } from './fixed-goals.js';
import { ableTo, type Fleet } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS, pathInput } from './ports.js';

const IDS = [
  ['controller_id', 'controllerId'],
  ['goal_checker_id', 'goalCheckerId'],
  ['progress_checker_id', 'progressCheckerId'],
  ['path_handler_id', 'pathHandlerId'],
] as const;

function measureTracking(base: MobileBase, path: Path): TrackingFeedback | undefined {
  const here = path.poses.length > 0 ? base.pose({ globalFrame: path.poses[0].frame }) : undefined;
  return here && trackingOf(path, here, base.speed?.() ?? 0);
}

/** A changed id, or a changed path that is not empty, replaces the running goal with no halt. */
export function followPath(fleet: Fleet): NodeType {
  return action('FollowPath', {
    description: 'Drives along a path, and changes to a new one without braking. Its error codes are 100 to 108.',
    ports: {
      path: pathInput('The path. It is watched while the robot drives.'),
      controller_id: input.string({ optional: true, description: "Which of Nav2's controllers to use." }),
      goal_checker_id: input.string({ optional: true, description: "Which of Nav2's goal checkers to use." }),
      progress_checker_id: input.string({ optional: true, description: "Which of Nav2's progress checkers to use." }),
      path_handler_id: input.string({ optional: true, description: "Which of Nav2's path handlers to use." }),
      tracking_feedback: output.unknown({
        description: 'How well it keeps to the path, as a `nav2_msgs/TrackingFeedback`.',
      }),
      ...fleet.port,
      ...ACTION_PORTS,
      ...ERROR_PORTS,
    },
    repeatable: true,
    claims: ({ robot }) => robot,
    run(inputs, context) {
      const robot = fleet.get(inputs.robot);
      let request: FollowRequest = {
        path: inputs.path,
        ...Object.fromEntries(IDS.map(([port, id]) => [id, inputs[port]])),
      };
      const call = callFor(robot, inputs, context);
      const onProgress = (move: MoveProgress): void => {
        call.onProgress?.(move);
        if (!context.node.attributes.tracking_feedback) return;
        const tracking = move.tracking ?? measureTracking(robot.base, request.path);
        if (tracking) context.outputs.tracking_feedback = tracking;
      };
      const following = ableTo('followPath', robot).followPath(request, { ...call, onProgress });
      const replace = (change: Partial<FollowRequest>): void => {
        request = { ...request, ...change };
        following.replace(request);
      };
      context.follow('path', (path) => {
        if (path.poses.length > 0 && !areSamePoses(path.poses, request.path.poses)) replace({ path });
      });
      for (const [port, id] of IDS) {
        context.follow(port, (name) => {
          if (name !== request[id]) replace({ [id]: name });
        });
      }
      return withErrorPorts(
        context,
        ERROR_CODES.followPath.UNKNOWN,
        keepingGoalsFixed(context.node, robot, following.done),
      );
    },
  });
}
