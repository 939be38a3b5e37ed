import { NumericText, plainValue } from './numeric-text.js';

/** The values that the nodes of one tree share. A key that begins with `@` names the main tree's. */
export interface Blackboard {
  /** The value, or undefined if the key is unset. */
  get(key: string): unknown;
  /** Writes the value. Undefined unsets the key. */
  set(key: string, value: unknown): void;
  /** A copy of the keys that are set. */
  toObject(): Record<string, unknown>;
}

/** The place of one value. Ports and scripts hold it directly, so a tick looks nothing up by name. */
export class Entry {
  value: unknown = undefined;
  /** Counts the writes, of equal values too. */
  version = 0;
  /** Whether a port names it. A script's `=` may write such a key before it has a value. */
  declared = false;

  constructor(readonly key: string) {}

  write(value: unknown): void {
    this.value = value;
    this.version++;
  }
}

/** Which of the caller's keys a subtree sees under their own names: none, those without a leading `_`, or all. */
export type Sharing = 'none' | 'public' | 'all';

/** The blackboard of one instance of a tree. */
export class Scope implements Blackboard {
  /** The entries that live here and not in a caller's scope. */
  readonly own = new Map<string, Entry>();
  private readonly root: Scope;

  constructor(
    private readonly onWrite: (entry: Entry) => void,
    readonly parent?: Scope,
    readonly remapping?: ReadonlyMap<string, string>,
    private readonly sharing: Sharing = 'none',
  ) {
    this.root = parent?.root ?? this;
  }

  /** The scope of a tree that is called from this one. */
  nested(remapping: ReadonlyMap<string, string> | undefined, sharing: Sharing): Scope {
    return new Scope(this.onWrite, this, remapping, sharing);
  }

  /** The entry that a key names from here. It is made, unset, if there is none. */
  entry(key: string): Entry {
    if (key.startsWith('@')) return this.root.entry(key.replace(/^@+/, ''));
    const own = this.own.get(key);
    if (own) return own;
    const shared = this.sharing === 'all' || (this.sharing === 'public' && !key.startsWith('_'));
    const outerKey = this.remapping?.get(key) ?? (shared ? key : undefined);
    return this.parent && outerKey !== undefined ? this.parent.entry(outerKey) : this.define(key, undefined);
  }

  /** Gives this scope a key of its own, which hides a caller's. Text is converted by whatever reads it. */
  define(key: string, value: unknown): Entry {
    const entry = new Entry(key);
    if (value !== undefined) entry.write(typeof value === 'string' ? NumericText.orText(value) : value);
    this.own.set(key, entry);
    return entry;
  }

  get(key: string): unknown {
    return plainValue(this.entry(key).value);
  }

  set(key: string, value: unknown): void {
    const entry = this.entry(key);
    entry.write(value);
    this.onWrite(entry);
  }

  toObject(): Record<string, unknown> {
    const keys = new Set([...this.own.keys(), ...(this.remapping?.keys() ?? [])]);
    return Object.fromEntries([...keys].map((key) => [key, this.get(key)]).filter(([, value]) => value !== undefined));
  }
}

/** Names for numbers. Scripts, number ports and `Switch` take them in place of the number. */
export type Enums = ReadonlyMap<string, number>;
