import type { Enums } from '../blackboard.js';
import { keysBehind } from '../key-path.js';
import type { PortType } from '../ports/port-type.js';
import { type Access, accessesAfter, accessesBefore } from './accesses.js';
import type { Blueprint, SubtreeCall } from './blueprint.js';

/** What a tree, with those that it calls, does with one of its keys. */
export interface KeyUse {
  written: boolean;
  /** Whether a port looks for it in the callers too. */
  inherited?: boolean;
  /** A port of each type that reads it. */
  readonly readers: Map<PortType<unknown>, Access>;
}

/** Many trees that share the keys of a large one would each hold them all, so only so many are taken over. */
const MAX_SHARED_KEYS = 250_000;

/** The keys of each tree, as its callers can reach them. Each tree is summed up once. */
export class KeyUses {
  private readonly byRoot = new Map<Blueprint, Map<string, KeyUse>>();
  private readonly inheritedKeys = new Set<string>();
  private shared = 0;

  constructor(private readonly enums: Enums) {}

  /** Undefined once the limit has been reached. */
  of(root: Blueprint): ReadonlyMap<string, KeyUse> | undefined {
    if (this.shared <= MAX_SHARED_KEYS && !this.byRoot.has(root)) {
      const uses = new Map<string, KeyUse>();
      this.collect(root, uses);
      if (this.shared <= MAX_SHARED_KEYS) this.byRoot.set(root, uses);
    }
    return this.byRoot.get(root);
  }

  private collect(node: Blueprint, uses: Map<string, KeyUse>): void {
    for (const access of [...accessesBefore(node, this.enums), ...accessesAfter(node, this.enums)]) {
      const use = useOf(access.key, uses);
      if (access.mode !== 'read') use.written = true;
      else if (access.port) use.readers.set(access.port.type, access);
      if (access.port?.inherited && access.port.key === access.key) {
        use.inherited = true;
        this.inheritedKeys.add(access.key);
      }
    }
    for (const child of node.children) {
      if (node.call) this.collectCall(node.call, child, uses);
      else this.collect(child, uses);
    }
  }

  private collectCall({ remapping, literals, sharing }: SubtreeCall, root: Blueprint, uses: Map<string, KeyUse>): void {
    const inner = this.of(root);
    if (inner && sharing !== 'none') this.shared += inner.size;
    if (!inner || this.shared > MAX_SHARED_KEYS) return;
    for (const key of sharing === 'none' ? [...remapping.keys(), ...this.inheritedKeys] : inner.keys()) {
      const isPrivate = literals.has(key) || (sharing === 'public' && key.startsWith('_') && !remapping.has(key));
      const innerUse = inner.get(key);
      const isShared = sharing !== 'none' || remapping.has(key);
      if (isPrivate || !innerUse || !(isShared || innerUse.inherited)) continue;
      const outerKey = remapping.get(key) ?? key;
      const use = useOf(outerKey, uses);
      use.written ||= isShared && innerUse.written;
      use.inherited ||= outerKey === key && innerUse.inherited;
      for (const [type, access] of innerUse.readers) use.readers.set(type, access);
    }
  }
}

function useOf(key: string, uses: Map<string, KeyUse>): KeyUse {
  const use = uses.get(key) ?? { written: false, readers: new Map() };
  if (!uses.has(key)) for (const behind of keysBehind(key)) useOf(behind, uses);
  uses.set(key, use);
  return use;
}
