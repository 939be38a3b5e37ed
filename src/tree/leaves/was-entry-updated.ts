import type { Entry } from '../blackboard.js';
import { condition } from '../define/condition.js';
import { input } from '../ports/port.js';
import { entryType } from '../ports/scoped-types.js';

export const entryPorts = { entry: input(entryType, { description: 'The key, with or without braces.' }) };

/** Whether the entry was written since `state` last saw it. Any write counts, of an equal value too. */
export function wasWritten(entry: Entry, state: { seen: number }): boolean {
  const written = entry.version !== state.seen && entry.value !== undefined;
  state.seen = entry.version;
  return written;
}

export const WasEntryUpdated = condition('WasEntryUpdated', {
  description: 'Succeeds if the key was written since this node last looked. It remembers what it saw through halts.',
  ports: entryPorts,
  state: () => ({ seen: 0 }),
  test: ({ entry }, { state }) => wasWritten(entry, state),
});
