import { condition } from '../../tree/define/condition.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import { fingerprintOf } from '../path.js';
import { beginsWatch } from './freshness.js';
import { pathInput } from './ports.js';

const seconds = input.number({ default: 1, min: 0, description: 'The period.' });

export const timeExpired: NodeType = condition('TimeExpired', {
  description: 'False when it starts, then true once each time the period has passed.',
  ports: { seconds },
  state: (): { since?: number } => ({}),
  test(inputs, context) {
    const since = beginsWatch(context) ? undefined : context.state.since;
    if (since !== undefined && context.now - since < 1000 * inputs.seconds) return false;
    context.state.since = context.now;
    return since !== undefined;
  },
});

/** Remembers the path and the time through resets. */
export const pathExpiringTimer: NodeType = condition('PathExpiringTimer', {
  description: 'True once each time the period has passed with no change of the path.',
  ports: { seconds, path: pathInput('The path to watch.') },
  state: (): { path?: number; since: number } => ({ since: 0 }),
  test(inputs, { state, now }) {
    const path = fingerprintOf(inputs.path);
    const isSame = path === state.path;
    if (isSame && now - state.since < 1000 * inputs.seconds) return false;
    state.path = path;
    state.since = now;
    return isSame;
  },
});
