import { PartOfKey, pathsIn, type Source } from './key-path.js';
import type { LostValue } from './lost-value.js';
import { NumericText, plainValue } from './numeric-text.js';

/** The values that the nodes of one tree share. A key that begins with `@` names the main tree's. */
export interface Blackboard {
  /**
   * The value, or undefined if the key is unset. `job.place` reads a field, as on a port. Throws if the value could not
   * be stored and was lost in a restart.
   */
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
  /** Whether a port names it that takes more than numbers. Text then stays text, though it has held a number. */
  takesText = false;

  /** Where it reports its writes, once a journal asks for changes. */
  watcher: Set<Entry> | undefined;
  private loss: { readonly value: LostValue; readonly version: number } | undefined = undefined;

  constructor(
    readonly key: string,
    readonly scope: Scope,
  ) {
    this.watcher = scope.watcher;
  }

  write(value: unknown): void {
    this.value = value;
    this.version++;
    if (this.watcher !== undefined) this.watcher.add(this);
  }

  /** What it held before a restart, if that could not be stored and nothing was written since. */
  get lost(): LostValue | undefined {
    return this.loss?.version === this.version ? this.loss.value : undefined;
  }

  set lost(value: LostValue) {
    this.value = undefined;
    this.loss = { value, version: this.version };
  }
}

/** The entries that a source's value may be in, in the order in which they count. */
export function entriesOf(source: Source): readonly Entry[] {
  return source instanceof PartOfKey ? source.entries : [source];
}

/** Which of the caller's keys a subtree sees under their own names: none, those without a leading `_`, or all. */
export type Sharing = 'none' | 'public' | 'all';

/** The blackboard of one instance of a tree. */
export class Scope implements Blackboard {
  /** The entries that live here and not in a caller's scope. */
  readonly own = new Map<string, Entry>();
  /** The uid of the top node of its tree. */
  uid = 0;
  /** What its entries report their writes to. */
  watcher: Set<Entry> | undefined = undefined;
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
    const outerKey = this.outerKeyOf(key);
    return this.parent && outerKey !== undefined ? this.parent.entry(outerKey) : this.define(key, undefined);
  }

  /** What a key reads from here: its entry or, where it or a caller's name for it has dots or brackets, also a part. */
  source(key: string): Source {
    const paths = pathsIn(key);
    if (paths.length === 0) return this.sourceNamed(key);
    const holders = paths.map(({ key, steps }) => ({
      key,
      source: this.sourceNamed(key),
      steps: steps.map((step) => (typeof step === 'object' ? { key: this.source(step.key) } : step)),
    }));
    return new PartOfKey([{ key, source: this.sourceNamed(key), steps: [] }, ...holders]);
  }

  private sourceNamed(key: string): Source {
    if (key.startsWith('@')) return this.root.entry(key.replace(/^@+/, ''));
    const outerKey = this.own.has(key) ? undefined : this.outerKeyOf(key);
    if (!this.parent || outerKey === undefined) return this.entry(key);
    return this.remapping?.has(key) ? this.parent.source(outerKey) : this.parent.sourceNamed(outerKey);
  }

  private outerKeyOf(key: string): string | undefined {
    const shared = this.sharing === 'all' || (this.sharing === 'public' && !key.startsWith('_'));
    return this.remapping?.get(key) ?? (shared ? key : undefined);
  }

  /** Gives this scope a key of its own, which hides a caller's. Text is converted by whatever reads it. */
  define(key: string, value: unknown): Entry {
    const entry = new Entry(key, this);
    if (value !== undefined) entry.write(typeof value === 'string' ? NumericText.orText(value) : value);
    this.own.set(key, entry);
    return entry;
  }

  get(key: string): unknown {
    const source = this.source(key);
    const { value } = source;
    if (value === undefined && source.lost) throw source.lost.errorFor(key);
    // The caller may change it in place.
    if (typeof value === 'object') for (const entry of entriesOf(source)) entry.watcher?.add(entry);
    return plainValue(value);
  }

  set(key: string, value: unknown): void {
    const entry = this.entry(key);
    entry.write(value);
    this.onWrite(entry);
  }

  toObject(): Record<string, unknown> {
    const keys = new Set([...this.own.keys(), ...(this.remapping?.keys() ?? [])]);
    const values = [...keys].map((key) => [key, plainValue(this.sourceNamed(key).value)]);
    return Object.fromEntries(values.filter(([, value]) => value !== undefined));
  }
}

/** Names for numbers. Scripts, number ports and `Switch` take them in place of the number. */
export type Enums = ReadonlyMap<string, number>;
