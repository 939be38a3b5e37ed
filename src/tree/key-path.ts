/** Keys that name a part of another key's value: `job.place`, `jobs[0]`, `jobs[i].place`, `jobs.length`. */
import { showValue } from '../text/show-value.js';
import { didYouMean } from '../text/suggest.js';
import type { Entry } from './blackboard.js';
import type { LostValue } from './lost-value.js';
import { plainValue } from './numeric-text.js';
import { parseJsonText } from './ports/port-type.js';

/** What a port or a script reads: an entry, or a part of what one holds. */
export type Source = Entry | PartOfKey;

/** A field's name, an element's number, or the key that holds one of those. */
type Step<Key> = string | number | { readonly key: Key };

const MOST_STEPS = 32;
const STEP = /\.([^.[\]\s]+)|\[\s*(?:(-?\d+)|'([^']*)'|([^[\]\s']+))\s*\]/y;

/** Each way to read a key as another key and steps from there, the longest other key first. None for a plain name. */
export function pathsIn(key: string): { readonly key: string; readonly steps: readonly Step<string>[] }[] {
  const starts: number[] = [];
  const steps: Step<string>[] = [];
  STEP.lastIndex = key.search(/[.[]/);
  if (STEP.lastIndex <= 0) return [];
  while (STEP.lastIndex < key.length) {
    starts.push(STEP.lastIndex);
    const [whole, field, index, quoted, indexKey] = STEP.exec(key) ?? [];
    if (!whole || steps.length >= MOST_STEPS) return [];
    steps.push(field ?? quoted ?? (index === undefined ? { key: indexKey } : Number(index)));
  }
  return starts.map((start, i) => ({ key: key.slice(0, start), steps: steps.slice(i) })).reverse();
}

/** The keys that the value of this one may come from, besides itself. */
export function keysBehind(key: string): string[] {
  const paths = pathsIn(key);
  const indexes = paths.at(-1)?.steps.flatMap((step) => (typeof step === 'object' ? step.key : [])) ?? [];
  return [...paths.map((path) => path.key), ...indexes];
}

/** Text that begins with `json:` has the parts of what it spells. Other text has none. */
function structureOf(value: unknown): object | undefined {
  const structure = typeof value === 'string' ? parseJsonText(value) : plainValue(value);
  return typeof structure === 'object' && structure !== null ? structure : undefined;
}

const isList = (value: object): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** A field, an element or the length of a value. Undefined if it has none, or if that is null. */
export function partOf(value: unknown, step: unknown): unknown {
  const whole = structureOf(value);
  const name = plainValue(step);
  if (!whole || (typeof name !== 'string' && typeof name !== 'number')) return undefined;
  let part: unknown;
  if (whole instanceof Map && whole.has(name)) part = whole.get(name);
  else if (whole instanceof Map || whole instanceof Set) part = name === 'length' ? whole.size : undefined;
  else if (isList(whole) && Number(name) < 0) part = whole[whole.length + Number(name)];
  else if (name !== '__proto__') part = Reflect.get(whole, name);
  return typeof part === 'function' ? undefined : (part ?? undefined);
}

/** Why `partOf` gives nothing. `subject` names the value. */
export function whyNoPart(subject: string, value: unknown, step: unknown): string {
  const whole = structureOf(value);
  const name = plainValue(step);
  if (!whole) {
    const advice = typeof value === 'string' ? ' As text, a list is written json:["a","b"].' : '';
    return `${subject} is ${showValue(plainValue(value))}, which has no fields, elements or length.${advice}`;
  }
  if (isList(whole)) return `${subject} is a list of ${whole.length}, with no element ${showValue(name)}.`;
  const fields = Object.keys(whole);
  const advice = didYouMean(String(name), fields, `Its fields are ${fields.slice(0, 12).join(', ') || 'none'}.`);
  return `${subject} has nothing in a field ${showValue(name)}.${advice}`;
}

/** One way to read a key that has dots or brackets. */
export interface Holder {
  readonly key: string;
  readonly source: Source;
  readonly steps: readonly Step<Source>[];
}

/** A key with dots or brackets. Of its holders, the first that is set counts, so a key of that very name wins. */
export class PartOfKey {
  /** The keys that say which element is meant. */
  readonly indexes: readonly Source[];

  constructor(readonly holders: readonly Holder[]) {
    this.indexes = holders[holders.length - 1].steps.flatMap((step) => (typeof step === 'object' ? step.key : []));
  }

  get value(): unknown {
    const { holder } = this;
    return holder?.steps.reduce((value, step) => partOf(value, nameOf(step)), holder.source.value);
  }

  get lost(): LostValue | undefined {
    return this.holder?.source.lost ?? this.indexes.find(({ lost }) => lost)?.lost;
  }

  get version(): number {
    let sum = 0;
    for (const { source } of this.holders) sum += source.version;
    for (const { version } of this.indexes) sum += version;
    return sum;
  }

  /** The entries that may hold it, in the order in which they count. */
  get entries(): Entry[] {
    return this.holders.flatMap(({ source }) => (source instanceof PartOfKey ? source.entries : source));
  }

  /** Why it has no value, if that is not just for want of a key. */
  whyUnset(): string | undefined {
    const { holder } = this;
    if (!holder) {
      const { source } = this.holders[this.holders.length - 1];
      return source instanceof PartOfKey ? source.whyUnset() : undefined;
    }
    let [subject, { value }] = [holder.key, holder.source];
    for (const step of holder.steps) {
      const name = plainValue(nameOf(step));
      if (name === undefined) return `The key in brackets after "${subject}" is not set.`;
      if (partOf(value, name) === undefined) return whyNoPart(`"${subject}"`, value, name);
      subject += typeof step === 'string' ? `.${name}` : `[${name}]`;
      value = partOf(value, name);
    }
    return undefined;
  }

  private get holder(): Holder | undefined {
    return this.holders.find(({ source }) => source.value !== undefined || source.lost);
  }
}

const nameOf = (step: Step<Source>): unknown => (typeof step === 'object' ? step.key.value : step);
