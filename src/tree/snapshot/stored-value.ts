import { messageOf } from '../../text/diagnostic.js';
import { LostValue } from '../lost-value.js';
import { NumericText } from '../numeric-text.js';
import type { Work } from '../slices.js';

/** A value as JSON can hold it. What JSON lacks is an object with the key `$`, which names its kind. */
export type StoredValue = null | boolean | number | string | StoredValue[] | { [key: string]: StoredValue };

const MAX_DEPTH = 100;

const NUMBER_ARRAYS = [
  ...[Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array],
  ...[Float32Array, Float64Array, BigInt64Array, BigUint64Array],
];

const isRecord = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** The lists that are known to be frozen JSON. A path is asked about many times. */
const frozenLists = new WeakSet<object>();

/** Whether a value is its own stored form, for good: it is frozen throughout, and holds nothing that JSON lacks. */
export function isFrozenJson(value: unknown, depth = 0): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
  if (value === null) return true;
  if (depth >= MAX_DEPTH || !Object.isFrozen(value)) return false;
  if (Array.isArray(value)) {
    if (frozenLists.has(value)) return true;
    for (const item of value) if (!isFrozenJson(item, depth + 1)) return false;
    frozenLists.add(value);
    return true;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key in value) if (key === '$' || !isFrozenJson(value[key as keyof object], depth + 1)) return false;
  return true;
}

const ITEMS_A_SLICE = 2000;

/**
 * Freezes a list. If its items are frozen throughout, a journal stores it once and in slices. A long one is gone through
 * here to find that out, so that no tick has to.
 */
export function* frozenList<Item>(items: Item[]): Work<readonly Item[]> {
  Object.freeze(items);
  if (items.length <= ITEMS_A_SLICE) return items;
  for (const [index, item] of items.entries()) {
    if (!isFrozenJson(item, 1)) return items;
    if (index % ITEMS_A_SLICE === 0) yield;
  }
  frozenLists.add(items);
  return items;
}

function storeObject(value: object, inner: (value: unknown) => StoredValue): StoredValue {
  if (Array.isArray(value)) return isFrozenJson(value) ? value : Array.from(value, inner);
  if (isRecord(value)) return storeEntries(Object.entries(value).map(([key, field]) => [key, inner(field)]));
  if (value instanceof NumericText) return { $: 'text', value: value.text };
  if (value instanceof LostValue) return { $: 'lost', value: value.what };
  if (value instanceof Date) return { $: 'Date', value: inner(value.getTime()) };
  if (value instanceof Map) return { $: 'Map', value: inner([...value]) };
  if (value instanceof Set) return { $: 'Set', value: inner([...value]) };
  if (value instanceof Error) return { $: 'Error', value: [value.name, value.message] };
  const array = NUMBER_ARRAYS.find((type) => value instanceof type);
  if (array) return { $: array.name, value: Array.from(value as ArrayLike<unknown>, inner) };
  throw new TypeError(`an instance of ${value.constructor.name}`);
}

function storeEntries(entries: [string, StoredValue][]): StoredValue {
  return entries.some(([key]) => key === '$') ? { $: 'object', value: entries } : Object.fromEntries(entries);
}

/**
 * Stands between a value that never changes and its stored form, so that a journal can keep that once. `store` is
 * given what to use for the constants within it.
 */
export type KeepOnce = (constant: object, store: (keepOnce: KeepOnce) => StoredValue) => StoredValue;

/** For values that are not the engine's own, where the items of a frozen list may still change in place. */
export function ifFrozenThroughout(keepOnce: KeepOnce): KeepOnce {
  return (list, store) => (isFrozenJson(list) ? keepOnce(list, store) : store(keepOnce));
}

/** A shorter list costs less to store again than to keep apart. */
const LEAST_LENGTH_KEPT_ONCE = 16;

/** Throws a TypeError whose message names what cannot be stored, such as "a function". */
export function storeValue(value: unknown, keepOnce?: KeepOnce, ancestors: object[] = []): StoredValue {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value === undefined) return { $: 'undefined' };
  if (typeof value === 'bigint') return { $: 'bigint', value: String(value) };
  if (Object.is(value, -0)) return { $: 'number', value: '-0' };
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $: 'number', value: String(value) };
  if (typeof value !== 'object') throw new TypeError(`a ${typeof value}`);
  if (ancestors.includes(value)) throw new TypeError('a value that contains itself');
  if (ancestors.length >= MAX_DEPTH) throw new TypeError(`a value nested more than ${MAX_DEPTH} deep`);
  if (keepOnce && Array.isArray(value) && value.length >= LEAST_LENGTH_KEPT_ONCE && Object.isFrozen(value)) {
    return keepOnce(value, () => ({ $: 'frozen', value: storeValue(value, undefined, ancestors) }));
  }
  ancestors.push(value);
  const stored = storeObject(value, (inner) => storeValue(inner, keepOnce, ancestors));
  ancestors.pop();
  return stored;
}

/** The stored form of a value, or else a mark that says what was lost. */
export function storeOrMark(value: unknown, keepOnce?: KeepOnce): StoredValue {
  try {
    return storeValue(value, keepOnce);
  } catch (error) {
    return storeValue(new LostValue(messageOf(error)));
  }
}

/** What was lost, if this is the mark of `storeOrMark`. */
export function lossIn(stored: StoredValue): string | undefined {
  return stored instanceof Object && '$' in stored && stored.$ === 'lost' ? String(stored.value) : undefined;
}

export function isStorable(value: unknown): boolean {
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  try {
    storeValue(value);
    return true;
  } catch {
    return false;
  }
}

function restoreTagged(kind: string, value: never): unknown {
  switch (kind) {
    case 'undefined':
      return undefined;
    case 'bigint':
      return BigInt(value);
    case 'number':
      return Number(value);
    case 'text':
      return NumericText.orText(value);
    case 'frozen':
      return Object.freeze(value);
    case 'lost':
      return new LostValue(value);
    case 'Date':
      return new Date(value);
    case 'Map':
      return new Map(value);
    case 'Set':
      return new Set(value);
    case 'Error':
      return Object.assign(new Error(value[1]), { name: value[0] });
    case 'object':
      return Object.fromEntries(value);
  }
  const array = NUMBER_ARRAYS.find(({ name }) => name === kind);
  if (!array) throw new TypeError(`A stored value has the unknown kind "${kind}".`);
  return new array(value);
}

export function restoreValue(stored: StoredValue | undefined): unknown {
  if (typeof stored !== 'object' || stored === null) return stored;
  if (Array.isArray(stored)) return stored.map(restoreValue);
  if (typeof stored.$ === 'string') return restoreTagged(stored.$, restoreValue(stored.value) as never);
  return Object.fromEntries(Object.entries(stored).map(([key, field]) => [key, restoreValue(field)]));
}

/** As many of a record's fields as can be stored. `onOmission` hears of each other one, and of what it holds. */
export function storeFields(
  record: object,
  onOmission?: (field: string, holds: string) => void,
  keepOnce?: KeepOnce,
): StoredValue {
  const entries = Object.entries(record).flatMap(([field, value]): [string, StoredValue][] => {
    try {
      return value === undefined ? [] : [[field, storeValue(value, keepOnce)]];
    } catch (error) {
      onOmission?.(field, messageOf(error));
      return [];
    }
  });
  return storeEntries(entries);
}
