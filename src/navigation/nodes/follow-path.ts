import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { FollowRequest } from '../mobile-base.js';
import { ERROR_CODES } from '../navigation-error.js';
import { areSamePoses } from '../path.js';
import { callFor, withErrorPorts } from './call-base.js';
import { ableTo, type Fleet } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS, pathInput } from './ports.js';

const IDS = [
  ['controller_id', 'controllerId'],
  ['goal_checker_id', 'goalCheckerId'],
  ['progress_checker_id', 'progressCheckerId'],
] as const;

/** A changed id, or a changed path that is not empty, replaces the running goal with no halt. */
export function followPath(fleet: Fleet): NodeType {
  return action('FollowPath', {
    description: 'Drives along a path, and changes to a new one without braking. Its error codes are 100 to 107.',
    ports: {
      path: pathInput('The path. It is watched while the robot drives.'),
      controller_id: input.string({ optional: true, description: "Which of Nav2's controllers to use." }),
      goal_checker_id: input.string({ optional: true, description: "Which of Nav2's goal checkers to use." }),
      progress_checker_id: input.string({ optional: true, description: "Which of Nav2's progress checkers to use." }),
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
      const following = ableTo('followPath', robot).followPath(request, callFor(robot, inputs, context));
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
      return withErrorPorts(context, ERROR_CODES.followPath.UNKNOWN, following.done);
    },
  });
}
