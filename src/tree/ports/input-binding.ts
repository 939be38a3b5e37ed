import { messageOf } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { Enums, Scope } from '../blackboard.js';
import { ActionError } from '../failure.js';
import { PartOfKey, type Source } from '../key-path.js';
import { LostValue } from '../lost-value.js';
import { plainValue } from '../numeric-text.js';
import { convertWithEnums } from './convert-with-enums.js';
import { InheritedKey } from './inherited-key.js';
import { defaultOf, isRequired, type Port } from './port.js';
import { anyNumberType } from './port-type.js';
import { isScoped, type ScopedType } from './scoped-types.js';

/** An input port of one node that reads a blackboard key. */
export class InputBinding {
  readonly entry: Source | InheritedKey;
  /** The node's next one. A chain is quicker to go through than a list. */
  next: InputBinding | undefined = undefined;
  /** The entry's version at the last read. A value is converted once for each write, not at each tick. */
  private seen = -1;
  private readonly takesAnyNumber: boolean;
  private readonly scoped: ScopedType | undefined;

  constructor(
    readonly name: string,
    private readonly port: Port,
    private readonly key: string,
    private readonly scope: Scope,
    private readonly enums: Enums,
    /** For a port among `needsOneOf`: the keys of them all. One must be set. */
    private readonly choices?: readonly Source[],
  ) {
    this.entry = port.inherited ? new InheritedKey(port, key, scope) : scope.source(key);
    this.takesAnyNumber = port.type === anyNumberType;
    this.scoped = isScoped(port.type) ? port.type : undefined;
  }

  get isStale(): boolean {
    return this.entry.version !== this.seen;
  }

  /** Brings this port's value in `inputs` up to date. */
  update(inputs: Record<string, unknown>): void {
    if (!this.isStale) return;
    const { value } = this.entry;
    inputs[this.name] =
      typeof value === 'number' && this.takesAnyNumber
        ? value
        : this.convert(value === undefined ? this.entry.lost : value);
    this.seen = this.entry.version;
  }

  /** What the node gets for this value of the key. */
  convert(value: unknown): unknown {
    if (value instanceof LostValue) throw value.errorFor(this.key);
    if (value === undefined) return this.whenUnset();
    try {
      const converted = convertWithEnums(this.port.type, plainValue(value), this.enums);
      return this.scoped ? this.scoped.bind(converted, this.scope, this.enums) : converted;
    } catch (error) {
      throw new ActionError(
        'bad-input',
        `The port "${this.name}" cannot use the key "${this.key}": ${messageOf(error)}`,
      );
    }
  }

  private whenUnset(): unknown {
    const isNeeded = this.choices?.every(({ value }) => value === undefined) ?? isRequired(this.port);
    const redirectedTo = this.entry instanceof InheritedKey ? this.entry.redirectedTo : undefined;
    if (!isNeeded && redirectedTo === undefined) return defaultOf(this.port);
    const key = redirectedTo ?? this.key;
    const why = this.entry instanceof PartOfKey ? this.entry.whyUnset() : undefined;
    const keys = Object.keys(this.scope.toObject());
    const advice = why ? ` ${why}` : didYouMean(key, keys, 'Write it first, or give it at the start.');
    throw new ActionError('unset-input', `The port "${this.name}" needs the key "${key}", which is not set.${advice}`);
  }
}
