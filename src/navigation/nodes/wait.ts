import { journalGapMs } from '../../mission/journal-keeper.js';
import type { NodeInfo } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { countRecovery, withErrorPorts } from './call-base.js';
import type { Fleet } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS } from './ports.js';

/** `Wait`, and the node that cancels it. They need no server and claim no robot. */
export function waits(fleet: Fleet): NodeType[] {
  const underWay = new Map<AbortController, string>();
  const cancelWait = action('CancelWait', {
    description: "Stops the robot's Wait nodes, if any are running, which then fail.",
    ports: { ...fleet.port, ...ACTION_PORTS },
    pure: true,
    async run({ robot }) {
      for (const [wait, owner] of underWay)
        if (owner === robot) wait.abort(new Error('Someone else canceled the wait.'));
    },
  });
  return [wait(fleet, underWay), cancelWait];
}

/** Remembers the time left, so a pause holds it. A long one reports that now and then, which has it journaled. */
function wait(fleet: Fleet, underWay: Map<AbortController, string>): NodeType {
  return action('Wait', {
    description: "Waits on the mission's clock.",
    ports: {
      wait_duration: input.number({ default: 1, description: 'In seconds. Its sign is ignored.' }),
      ...fleet.port,
      ...ACTION_PORTS,
      ...ERROR_PORTS,
    },
    state: (): { leftMs?: number } => ({}),
    pure: true,
    async run({ wait_duration, robot }, context) {
      const { state, clock, node, signal } = context;
      if (state.leftMs === undefined) countRecovery(context);
      if (isRecovery(node)) fleet.get(robot).trip?.recovery('wait');
      state.leftMs ??= 1000 * Math.abs(wait_duration);
      const endsAt = clock.now() + state.leftMs;
      const own = new AbortController();
      signal.addEventListener('abort', () => own.abort(signal.reason));
      underWay.set(own, robot);
      const sleep = async (leftMs: number): Promise<void> => {
        if (leftMs <= journalGapMs(leftMs)) return clock.sleep(leftMs, own.signal);
        await clock.sleep(journalGapMs(leftMs), own.signal);
        state.leftMs = Math.max(0, endsAt - clock.now());
        context.progress({ remainingMs: Math.round(state.leftMs) });
        return sleep(state.leftMs);
      };
      try {
        await withErrorPorts(context, 0, sleep(state.leftMs));
      } finally {
        underWay.delete(own);
        state.leftMs = endsAt - clock.now();
      }
    },
  });
}

/** Nav2 counts every wait as a recovery. A plot shows only those that stand where recoveries do. */
function isRecovery(node: NodeInfo): boolean {
  const { parent } = node;
  return (
    parent !== undefined && ((parent.nodeType.flow === 'retry' && parent.children[0] !== node) || isRecovery(parent))
  );
}
