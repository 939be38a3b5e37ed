import type { NodeInfo } from '../../tree/context.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { countRecovery, withErrorPorts } from './call-base.js';
import type { Fleet } from './fleet.js';
import { ACTION_PORTS, ERROR_PORTS } from './ports.js';

/** Needs no server and claims no robot. Remembers the time left, so a pause holds it. */
export function wait(fleet: Fleet): NodeType {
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
      const { state, clock, node } = context;
      if (state.leftMs === undefined) countRecovery(context);
      if (isRecovery(node)) fleet.get(robot).trip?.recovery('wait');
      state.leftMs ??= 1000 * Math.abs(wait_duration);
      const endsAt = clock.now() + state.leftMs;
      try {
        await withErrorPorts(context, 0, context.sleep(state.leftMs));
      } finally {
        state.leftMs = endsAt - clock.now();
      }
    },
  });
}

/** Nav2 counts every wait as a recovery. A plot shows only those that stand where recoveries do. */
function isRecovery(node: NodeInfo): boolean {
  const { parent } = node;
  return (
    parent !== undefined && ((parent.type === 'RecoveryNode' && parent.children[1] === node) || isRecovery(parent))
  );
}
