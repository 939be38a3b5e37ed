import type { NodeInfo } from '../../tree/context.js';
import { polledAction } from '../../tree/define/polled-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { inSlices } from '../../tree/slices.js';
import { searchFreePosture } from '../motion/free-posture.js';
import { type Arms, goalOf } from './arms.js';
import { AVOID_COLLISIONS_PORT, BOUNDS_PORT, GOAL_PORT } from './ports.js';

/** It is asked often, so it gives up sooner than SolveIK. */
const QUICK_ATTEMPTS = 100;
/** A guard does not use an older answer. */
const STALE_MS = 1000;

/** A node's search and its last answer. It is no part of a snapshot. */
interface Inquiry {
  pending?: AbortController;
  answer?: { readonly at: number; readonly error?: unknown };
}

/**
 * A search takes longer than a tick may, so this is RUNNING until it has an answer. As a guard that is ticked again and
 * again, it answers at once from the last search while it makes the next, so that what it guards is not halted.
 */
export function isReachable(arms: Arms): NodeType {
  const inquiries = new WeakMap<NodeInfo, Inquiry>();
  const forget = ({ node }: { node: NodeInfo }): void => {
    inquiries.get(node)?.pending?.abort();
    inquiries.delete(node);
  };
  return polledAction('IsReachable', {
    description: 'Whether the tool can be at a goal, from where the base is now. It does not ask for a way there.',
    ports: {
      ...GOAL_PORT,
      ...arms.framePort,
      ...BOUNDS_PORT,
      ...AVOID_COLLISIONS_PORT,
      ...arms.solverPort,
      ...arms.port,
    },
    pure: true,
    poll(inputs, context) {
      const { node, clock } = context;
      const isWaiting = context.previous === 'RUNNING';
      if (!isWaiting && !context.isRechecked) forget(context);
      const inquiry = inquiries.get(node) ?? {};
      inquiries.set(node, inquiry);
      const answer = inquiry.answer && clock.now() - inquiry.answer.at <= STALE_MS ? inquiry.answer : undefined;
      if (!inquiry.pending && !(isWaiting && answer)) {
        const controller = new AbortController();
        const search = async (): Promise<unknown> => {
          const arm = arms.get(inputs, context);
          const scene = inputs.avoid_collisions ? arm.scene() : undefined;
          const options = { seed: arm.joints, solver: arms.solvers[inputs.solver], maxAttempts: QUICK_ATTEMPTS };
          const work = searchFreePosture(arm.chain, goalOf(arm, inputs), scene, options);
          return (await inSlices(work, controller.signal)).miss;
        };
        const keep = (error: unknown): void => {
          if (controller.signal.aborted) return;
          inquiry.pending = undefined;
          inquiry.answer = { at: clock.now(), error };
          if (node.status === 'RUNNING') context.wake();
        };
        inquiry.pending = controller;
        clock.hold(search()).then(keep, keep);
      }
      if (!answer) return context.waitForWake();
      const { error } = answer;
      if (error === undefined) return 'SUCCESS';
      if (error instanceof ActionError) return context.fail(error.code, error.message, error.details);
      throw error;
    },
    halt: forget,
  });
}
