import type { Plugin } from './plugin.js';

type Saving = Pick<Plugin, 'save' | 'restore'>;

/** `save` and `restore` for a plugin whose state lies in named parts, such as its robots. */
export function savingParts(parts: readonly (readonly [name: string, part: Saving])[]): Saving {
  const saving = parts.filter(([, part]) => part.save);
  if (saving.length === 0) return {};
  return {
    save: () => Object.fromEntries(saving.map(([name, part]) => [name, part.save?.()])),
    restore(saved: Record<string, unknown>) {
      for (const [name, part] of saving) if (Object.hasOwn(saved, name)) part.restore?.(saved[name]);
    },
  };
}
