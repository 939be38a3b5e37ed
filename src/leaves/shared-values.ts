import type { Blackboard } from '../index.js';
import { decode, encode } from './values.js';

type Values = Readonly<Record<string, unknown>>;

/** The values that the child has a copy of: one node's ports, or one tree's blackboard. Only changes travel. */
export class SharedValues {
  private readonly known = new Map<string, unknown>();

  constructor(
    readonly kind: 'ports' | 'blackboard',
    private readonly owner: object,
    private readonly read: () => Values,
    private readonly write: (name: string, value: unknown) => void,
  ) {}

  /** What the child does not have yet, if anything. Null stands for unset. */
  takeChanges(): Values | undefined {
    const { known } = this;
    const current = this.read();
    let changes: Record<string, unknown> | undefined;
    const note = (name: string): void => {
      const value = Object.hasOwn(current, name) ? current[name] : undefined;
      if (Object.is(known.get(name), value)) return;
      known.set(name, value);
      changes ??= Object.create(null) as Record<string, unknown>;
      changes[name] = encode(value, this.owner);
    };
    for (const name in current) note(name);
    if (this.kind === 'blackboard') for (const name of known.keys()) if (!(name in current)) note(name);
    return changes;
  }

  apply(writes: Values): void {
    for (const name in writes) {
      const value = decode(writes[name], this.owner) ?? undefined;
      this.known.set(name, value);
      this.write(name, value);
    }
  }
}

/** Reading a key that was lost at a restart throws. That is for the node that reads it to find. */
function unlessLost(blackboard: Blackboard, key: string): unknown {
  try {
    return blackboard.get(key);
  } catch {
    return undefined;
  }
}

/**
 * All that a tree's nodes can read by key. A subtree also has the keys that it shares with its callers, which it does
 * not list itself, and the main tree's under `@`.
 *
 * @param callers The blackboards of the trees that it is called from, the main tree's last.
 */
export function keysVisibleFrom(blackboard: Blackboard, callers: readonly Blackboard[]): Values {
  const values = blackboard.toObject();
  for (const caller of callers) {
    for (const [key, value] of Object.entries(caller.toObject())) {
      values[key] ??= unlessLost(blackboard, key);
      if (caller === callers.at(-1)) values[`@${key}`] = value;
    }
  }
  return values;
}
