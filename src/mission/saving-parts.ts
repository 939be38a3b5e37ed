import type { Plugin } from './executor.js';

type Saving = Pick<Plugin, 'save' | 'restore'>;

/** Beside the parts: a number that grows from one save to the next, also through restarts. */
const ORDER = '@order';

/**
 * `save` and `restore` for a plugin whose state lies in named parts, such as its robots. Every mission's snapshot holds
 * all the parts, so one that is older than a snapshot which was restored before it is passed over.
 */
export function savingParts(parts: readonly (readonly [name: string, part: Saving])[], date: () => number): Saving {
  const saving = parts.filter(([, part]) => part.save);
  if (saving.length === 0) return {};
  let latest = 0;
  let latestRestored = 0;
  return {
    save() {
      latest = Math.max(latest + 1, date());
      return Object.fromEntries([[ORDER, latest], ...saving.map(([name, part]) => [name, part.save?.()])]);
    },
    restore(saved: Record<string, unknown>) {
      const order = Number(saved[ORDER] ?? 0);
      if (order < latestRestored) return;
      latestRestored = order;
      latest = Math.max(latest, order);
      for (const [name, part] of saving) if (Object.hasOwn(saved, name)) part.restore?.(saved[name]);
    },
  };
}
