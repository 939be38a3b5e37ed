import { messageOf } from '../../text/diagnostic.js';
import type { NodeInfo } from '../../tree/context.js';
import { polledAction } from '../../tree/define/polled-action.js';
import type { NodeType } from '../../tree/node-type.js';
import type { Path } from '../path.js';
import { type Fleet, unsupported } from './fleet.js';
import { pathInput, SERVICE_PORTS } from './ports.js';

/** An answer that came over a network is asked for again at the first age, and is not used beyond the second. */
const REFRESH_MS = 100;
const STALE_MS = 400;

/** A node's exchange with a base that answers late. It is no part of a snapshot. */
interface Inquiry {
  pending?: AbortController;
  answer?: { readonly path: Path; readonly at: number; readonly isValid: boolean; readonly error?: string };
}

/**
 * Nav2 blocks the tick for its answer. This is RUNNING until a first one has come. Ticked again and again, as a guard,
 * it answers at once from the last one while it asks for the next, so that what it guards is not halted.
 */
export function isPathValid(fleet: Fleet): NodeType {
  const inquiries = new WeakMap<NodeInfo, Inquiry>();
  return polledAction('IsPathValid', {
    description: 'Succeeds if the part of the path ahead of the robot is free. An empty path is not valid.',
    ports: { path: pathInput('The path to check.'), ...fleet.port, ...SERVICE_PORTS },
    pure: true,
    poll({ path, robot, service_name, server_timeout }, context) {
      const { node, clock } = context;
      if (path.poses.length === 0) return 'FAILURE';
      const inquiry = inquiries.get(node) ?? {};
      const { answer } = inquiry;
      // A new path has just been planned around what the last one met, so a "no" does not carry over to it.
      const age = answer && (answer.isValid || answer.path === path) ? clock.now() - answer.at : Infinity;
      if (!inquiry.pending && age >= REFRESH_MS) {
        const controller = new AbortController();
        const call = { signal: controller.signal, server: service_name, serverTimeoutMs: server_timeout };
        const reply = fleet.get(robot).base.isPathValid?.(path, call);
        if (reply === undefined) return context.fail(...unsupported('isPathValid', fleet.get(robot)));
        if (typeof reply === 'boolean') return reply ? 'SUCCESS' : 'FAILURE';
        const keep = (isValid: boolean, error?: string): void => {
          if (controller.signal.aborted) return;
          inquiry.pending = undefined;
          inquiry.answer = { path, at: clock.now(), isValid, error };
          if (node.status === 'RUNNING') context.wake();
        };
        inquiry.pending = controller;
        inquiries.set(node, inquiry);
        reply.then(keep, (error) => keep(false, messageOf(error)));
      }
      if (!answer || age > STALE_MS) return context.waitForWake();
      if (answer.error !== undefined) return context.fail('no-answer', answer.error);
      return answer.isValid ? 'SUCCESS' : 'FAILURE';
    },
    halt({ node }) {
      inquiries.get(node)?.pending?.abort();
      inquiries.delete(node);
    },
  });
}
