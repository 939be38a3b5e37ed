import { showValue } from '../../text/show-value.js';
import { syncAction } from '../define/sync-action.js';
import { input } from '../ports/port.js';

export const Log = syncAction('Log', {
  description: "Writes a message to the mission's log and succeeds.",
  ports: {
    message: input.unknown({ description: 'Text, or a `{key}` with any value.' }),
    level: input.choice(['debug', 'info', 'warning', 'error'], { default: 'info' }),
  },
  pure: true,
  run({ message, level }, context) {
    context.log(level, typeof message === 'string' ? message : showValue(message, Infinity));
  },
});
