// What follows a value: `.name`, `[index]` and `[from:to:step]`.
import { didYouMean } from '../../../text/suggest.js';
import { braceFormat } from './format.js';
import { spend } from './meter.js';
import { isEqual } from './operators.js';
import {
  type Dict,
  describe,
  ExpressionError,
  floatOf,
  isList,
  itemsOf,
  joined,
  repr,
  sizeOf,
  str,
  textOf,
  type Value,
} from './value.js';

type Methods<Self> = Record<string, (self: Self, args: readonly Value[], named: ReadonlyMap<string, Value>) => Value>;

const OF_TEXT: Methods<string> = {
  lower: (text) => text.toLowerCase(),
  upper: (text) => text.toUpperCase(),
  capitalize: (text) => text.slice(0, 1).toUpperCase() + text.slice(1).toLowerCase(),
  strip: (text, [characters]) => stripped(text, characters, true, true),
  lstrip: (text, [characters]) => stripped(text, characters, true, false),
  rstrip: (text, [characters]) => stripped(text, characters, false, true),
  startswith: (text, [start]) => (isList(start) ? start : [start]).some((each) => text.startsWith(textOf(each))),
  endswith: (text, [end]) => (isList(end) ? end : [end]).some((each) => text.endsWith(textOf(each))),
  find: (text, [part]) => BigInt(text.indexOf(textOf(part))),
  count: (text, [part]) => BigInt(text.split(textOf(part)).length - 1),
  isdigit: (text) => /^\d+$/.test(text),
  replace: (text, [old, fresh]) => joined(text.split(textOf(old)), String, textOf(fresh)),
  join: (text, [items]) => joined(itemsOf(items), textOf, text),
  split(text, [separator = null, most = -1n]) {
    const parts = separator === null ? text.split(/\s+/).filter(Boolean) : text.split(textOf(separator));
    const count = floatOf(most);
    if (count < 0 || parts.length <= count + 1) return parts;
    return [...parts.slice(0, count), parts.slice(count).join(textOf(separator ?? ' '))];
  },
  format(text, args, named) {
    let next = 0;
    return braceFormat(text, (field) =>
      /^\d*$/.test(field) ? args[field === '' ? next++ : Number(field)] : named.get(field),
    );
  },
};

const OF_LIST: Methods<readonly Value[]> = {
  count: (list, [item]) => BigInt(list.filter((each) => isEqual(each, item)).length),
  index(list, [item]) {
    const index = list.findIndex((each) => isEqual(each, item));
    if (index < 0) throw new ExpressionError(`The list does not hold ${describe(item)}.`);
    return BigInt(index);
  },
  // A macro that calls itself with a shorter list is xacro's only loop.
  pop(list, [index = -1n]) {
    const item = itemOf(list, index);
    changeable(list).splice(Number(index), 1);
    return item;
  },
  append(list, [item]) {
    changeable(list).push(item);
    return null;
  },
};

const OF_DICT: Methods<Dict> = {
  get: (dict, [key, fallback = null]) => (dict.has(key) ? itemOf(dict, key) : fallback),
  keys: (dict) => [...dict.keys()],
  values: (dict) => [...dict.values()],
  items: (dict) => [...dict].map((entry) => Object.freeze(entry)),
  update(dict, [other = new Map()], named) {
    for (const key of itemsOf(other)) dict.set(key, itemOf(other, key));
    for (const [key, value] of named) dict.set(key, value);
    return null;
  },
};

export function memberOf(value: Value, name: string): Value {
  const among = <Self extends Value>(methods: Methods<Self>, self: Self): Value | undefined => {
    if (!Object.hasOwn(methods, name)) return undefined;
    return (args, named) => {
      spend(sizeOf(self));
      return methods[name](self, args, named);
    };
  };
  let member: Value | undefined;
  // Older releases of xacro allowed this one special name, and vendors' files have it.
  if (name === '__len__') member = () => BigInt(itemsOf(value).length);
  else if (typeof value === 'string') member = among(OF_TEXT, value);
  else if (isList(value)) member = among(OF_LIST, value);
  else if (value instanceof Map) member = among(OF_DICT, value) ?? itemOf(value, name);
  else if (typeof value === 'object') member = value?.lookUp(name);
  if (member !== undefined) return member;
  throw new ExpressionError(`There is no "${name}" in ${describe(value)}, or it is not supported.`);
}

export function itemOf(value: Value, key: Value): Value {
  if (value instanceof Map) {
    const item = value.get(key);
    if (item !== undefined) return item;
    throw new ExpressionError(`There is no key ${repr(key)}.${didYouMean(str(key), [...value.keys()].map(str))}`);
  }
  const item = itemsOf(value).at(floatOf(key));
  if (item !== undefined && typeof key !== 'number') return item;
  throw new ExpressionError(`There is no item ${repr(key)} in ${describe(value)}.`);
}

export function sliceOf(value: Value, from: Value, to: Value, by: Value): Value {
  const items = itemsOf(value);
  const step = floatOf(by ?? 1);
  if (step === 0) throw new ExpressionError('The step of a slice cannot be 0.');
  const [first, last] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const bound = (given: Value, fallback: number): number => {
    if (given === null) return fallback;
    const index = floatOf(given);
    return Math.max(first, Math.min(last, index < 0 ? index + items.length : index));
  };
  const [start, end] = step > 0 ? [bound(from, first), bound(to, last)] : [bound(from, last), bound(to, first)];
  const part = Array.from({ length: Math.max(0, Math.ceil((end - start) / step)) }, (_, i) => items[start + i * step]);
  return typeof value === 'string' ? part.join('') : part;
}

function changeable(list: readonly Value[]): Value[] {
  if (Object.isFrozen(list)) throw new ExpressionError('A tuple cannot be changed.');
  return list as Value[];
}

function stripped(text: string, characters: Value = null, left: boolean, right: boolean): string {
  const unwanted = new Set(characters === null ? ' \t\r\n' : textOf(characters).split(''));
  let [start, end] = [0, text.length];
  while (left && start < end && unwanted.has(text[start])) start++;
  while (right && start < end && unwanted.has(text[end - 1])) end--;
  return text.slice(start, end);
}
