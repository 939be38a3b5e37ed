import type { Entry, Scope } from '../blackboard.js';
import type { Source } from '../key-path.js';
import type { Port } from './port.js';

/** The key of an inherited port as one node sees it: the nearest of these entries that is set. */
export class InheritedKey {
  /** The node's own entry, and then each caller's. */
  readonly entries: Source[];
  /** Set if the node or a caller names another key. The search ends there, and the port's default does not stand in. */
  readonly redirectedTo: string | undefined;

  constructor(port: Port, key: string, scope: Scope) {
    this.entries = [scope.source(key)];
    let name = key;
    for (let inner = scope; name === port.key && inner.parent; inner = inner.parent) {
      name = inner.remapping?.get(name) ?? name;
      this.entries.push(inner.parent.source(name));
    }
    this.redirectedTo = name === port.key ? undefined : name;
  }

  get value(): unknown {
    return this.nearest?.value;
  }

  get lost(): Entry['lost'] {
    return this.nearest?.lost;
  }

  private get nearest(): Source | undefined {
    return this.entries.find(({ value, lost }) => value !== undefined || lost);
  }

  get version(): number {
    return this.entries.reduce((sum, { version }) => sum + version, 0);
  }
}
