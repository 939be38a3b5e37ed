import { control } from '../define/control.js';
import { input } from '../ports/port.js';

export const Finally = control('Finally', {
  description: `Runs its first child, then its second to the end, however the first one ended: also after a halt or a
    cancel. Returns the first child's status, or FAILURE if the cleanup fails. The cleanup ignores a pause, keeps the
    enclosing locks, and is left out after an unknown outcome. Never ends within its first tick.`,
  ports: {
    cleanup_msec: input.number({
      min: 0,
      default: 60_000,
      description: 'How long the cleanup may take before the mission is FAILED. 0 is no limit.',
    }),
  },
  children: 2,
  flow: 'once',
  cleanupMs: ({ cleanup_msec }) => cleanup_msec,
  tick: ({ children }) => children[0].tick(),
});
