import type { Pose } from '../../geometry/pose.js';
import { posesType } from '../../geometry/pose-ports.js';
import { messageOf } from '../../text/diagnostic.js';
import type { NodeInfo } from '../../tree/context.js';
import { polledAction } from '../../tree/define/polled-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { Path } from '../path.js';
import { type Fleet, unsupported } from './fleet.js';
import { pathInput, SERVICE_PORTS } from './ports.js';

/** An answer that came over a network is asked for again at the first age, and is not used beyond the second. */
const REFRESH_MS = 100;
const STALE_MS = 400;

interface Answer {
  readonly path: Path;
  readonly at: number;
  readonly isValid: boolean;
  readonly collisions: readonly Pose[];
  readonly error?: string;
}

/** A node's exchange with a base that answers late. It is no part of a snapshot. */
interface Inquiry {
  pending?: AbortController;
  answer?: Answer;
}

/** Each is a field of the request. One that is absent keeps the default of the installed message. */
const CHECK_PORTS = {
  max_cost: input.integer({ optional: true, min: 0, max: 255, description: 'The least cost that is not valid.' }),
  consider_unknown_as_obstacle: input.boolean({ optional: true, description: 'Whether unknown space is not valid.' }),
  layer_name: input.string({ optional: true, description: 'One layer of the costmap, in place of all.' }),
  footprint: input.string({ optional: true, description: "In place of the robot's, as `[[x, y], …]`." }),
  stop_at_first_collision: input.boolean({ optional: true, description: 'False finds all the poses that collide.' }),
  max_lookahead_distance: input.number({ optional: true, description: 'How far to look, in metres. Negative is all.' }),
};

/**
 * Nav2 blocks the tick for its answer. This is RUNNING until a first one has come. Ticked again and again, as a guard,
 * it answers at once from the last one while it asks for the next, so that what it guards is not halted.
 */
function pathCheck(type: string, fleet: Fleet): NodeType {
  const inquiries = new WeakMap<NodeInfo, Inquiry>();
  return polledAction(type, {
    description: 'Succeeds if the part of the path ahead of the robot is free. An empty path is not valid.',
    ports: {
      path: pathInput('The path to check.'),
      ...CHECK_PORTS,
      collision_poses: output(posesType(), { description: 'The poses that collide.' }),
      ...fleet.port,
      ...SERVICE_PORTS,
    },
    pure: true,
    poll({ path, robot, service_name, server_timeout, ...fields }, context) {
      const { node, clock } = context;
      const conclude = ({ isValid, collisions }: Pick<Answer, 'isValid' | 'collisions'>) => {
        context.outputs.collision_poses = collisions;
        return isValid ? 'SUCCESS' : 'FAILURE';
      };
      if (path.poses.length === 0) return conclude({ isValid: false, collisions: [] });
      const inquiry = inquiries.get(node) ?? {};
      const { answer } = inquiry;
      // A new path has just been planned around what the last one met, so a "no" that was not waited for is not about it.
      const holds = answer?.isValid || answer?.path === path || (context.previous === 'RUNNING' && !inquiry.pending);
      const age = answer && holds ? clock.now() - answer.at : Infinity;
      if (!inquiry.pending && age >= REFRESH_MS) {
        const controller = new AbortController();
        const call = { signal: controller.signal, server: service_name, serverTimeoutMs: server_timeout };
        const collisions: Pose[] = [];
        const onCollisions = (indices: readonly number[]) => {
          for (const index of indices) if (path.poses[index]) collisions.push(path.poses[index]);
        };
        const reply = fleet.get(robot).base.isPathValid?.(path, call, { fields, onCollisions });
        if (reply === undefined) return context.fail(...unsupported('isPathValid', fleet.get(robot)));
        if (typeof reply === 'boolean') return conclude({ isValid: reply, collisions });
        const keep = (isValid: boolean, error?: string): void => {
          if (controller.signal.aborted) return;
          inquiry.pending = undefined;
          inquiry.answer = { path, at: clock.now(), isValid, collisions, error };
          if (node.status === 'RUNNING') context.wake();
        };
        inquiry.pending = controller;
        inquiries.set(node, inquiry);
        reply.then(keep, (error) => keep(false, messageOf(error)));
      }
      if (!answer || age > STALE_MS) return context.waitForWake();
      return answer.error === undefined ? conclude(answer) : context.fail('no-answer', answer.error);
    },
    halt({ node }) {
      inquiries.get(node)?.pending?.abort();
      inquiries.delete(node);
    },
  });
}

/** Lyrical has renamed the node. */
export function pathChecks(fleet: Fleet): NodeType[] {
  return ['IsPathValid', 'ValidatePath'].map((type) => pathCheck(type, fleet));
}
