import type { Attachment, NodeInfo } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import { nodeAt } from '../../tree/node-at.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { Inbox } from '../asking/inbox.js';
import type { TraceEntry } from '../monitor/trace.js';
import { oneNodeTree } from '../one-node-tree.js';
import { countUntilAbort } from '../waiting.js';
import type { Arbitrator, Seat } from './arbitrator.js';
import type { AssistanceRequest } from './request.js';
import type { Strategy } from './strategies.js';

/** One turn of a strategy. */
interface Call extends Seat {
  readonly name: string;
  readonly turn: number;
  readonly request: AssistanceRequest;
}

/** A snapshot of format 1 may hold a trace entry's `recordedAt` as `date`. */
function fromSnapshot(request: AssistanceRequest): AssistanceRequest {
  const stored: readonly (TraceEntry & { readonly date?: number })[] = request.trace;
  return {
    ...request,
    trace: stored.map(({ date, ...entry }) => ({ ...entry, recordedAt: date ?? entry.recordedAt })),
  };
}

/** A strategy's code runs as an action, so that a cancel, a pause and the journal treat it like any other. */
export function awaitAssistance(arbitrator: Arbitrator, inbox: Inbox): NodeType {
  return action('AwaitAssistance', {
    description: 'One turn of a strategy. `Assisted` puts it into the tree; a mission file does not.',
    ports: {
      call: input.unknown({ key: 'call', description: 'The request and the strategy.' }),
      answer: output.unknown({ key: 'resume', description: 'How to go on.' }),
    },
    repeatable: true,
    state: () => ({ waitedMs: 0 }),
    async run(inputs, context) {
      const call = inputs.call as Call;
      const strategy = arbitrator.strategyAt(call);
      if (strategy?.name !== call.name || !('assist' in strategy)) throw new Error('The rules have changed.');
      const { signal, id, clock, sleep, hold, log, state } = context;
      countUntilAbort(state, context);
      const given = { signal, id, clock, sleep, hold, log, inbox, turn: call.turn, waitedMs: state.waitedMs };
      return { answer: await strategy.assist(fromSnapshot(call.request), given) };
    },
  });
}

/** The keys that every recovery tree is given. */
export const RECOVERY_KEYS = ['request', 'failure_code', 'failure_message', 'failed_node', 'resume'];

/** The tree that gives a strategy its turn. Its key `resume` takes the answer. */
export function attachmentFor(strategy: Strategy, call: Omit<Call, 'name'>, { position }: NodeInfo): Attachment {
  const { name } = strategy;
  if ('assist' in strategy) {
    const definition = oneNodeTree({ ...nodeAt(position, 'AwaitAssistance'), name });
    return { definition, blackboard: { call: { ...call, name } } };
  }
  const request = fromSnapshot(call.request);
  const reason = { failure_code: request.code, failure_message: request.message, failed_node: request.node.name };
  return {
    tree: strategy.tree,
    autoremap: true,
    blackboard: { ...strategy.blackboard, ...reason, request, resume: strategy.answer },
  };
}
