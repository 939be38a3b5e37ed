import { parseBoolean } from '../../text/boolean.js';
import { parseNumber } from '../../text/number.js';
import { showValue } from '../../text/show-value.js';
import { didYouMean } from '../../text/suggest.js';

/** A type of value that ports carry. Write one to add a type of your own. */
export interface PortType<T> {
  /** As messages and the node reference show it, such as `pose`. */
  readonly name: string;
  /** Converts text, from the file or from the blackboard. Throws an error that says how to write it. */
  parse(text: string): T;
  /** Checks a blackboard value that is not text. Gives it, converted if need be, or undefined if it does not fit. */
  accept(value: unknown): T | undefined;
  /** The text that `parse` reads as this value. `String` by default. */
  format?(value: T): string;
  /** All the texts that it reads, if they are few. */
  readonly choices?: readonly string[];
}

/** The least and the greatest value of a number port, both allowed. */
export interface Range {
  readonly min?: number;
  readonly max?: number;
}

/** C++ reads "nan" as well. That is refused: a move by it would never end, and a guard with it never fire. */
function parseInfinity(text: string): number | undefined {
  const [, sign] = /^([+-]?)inf(?:inity)?$/i.exec(text.trim()) ?? [];
  return sign === undefined ? undefined : Number(`${sign}Infinity`);
}

function inRange(value: number, min: number, max: number): number {
  if (value < min) throw new RangeError(`${value} is too small. The least is ${min}.`);
  if (value > max) throw new RangeError(`${value} is too large. The greatest is ${max}.`);
  return value;
}

function numberOf(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  return typeof value === 'boolean' || typeof value === 'bigint' ? Number(value) : undefined;
}

/** The type of a port for numbers within a range. */
export function numberType({ min = -Infinity, max = Infinity }: Range = {}): PortType<number> {
  return min === -Infinity && max === Infinity ? anyNumberType : numberWithin(min, max);
}

export const anyNumberType = numberWithin(-Infinity, Infinity);

function numberWithin(min: number, max: number): PortType<number> {
  return {
    name: 'number',
    parse(text) {
      const value = parseNumber(text) ?? parseInfinity(text);
      if (value === undefined)
        throw new TypeError(`${showValue(text)} is not a number. Write it like 1.5, with no unit.`);
      return inRange(value, min, max);
    },
    accept(value) {
      const number = numberOf(value);
      // NaN is a number, but it lies in no range.
      if (number === undefined || (Number.isNaN(number) && (min > -Infinity || max < Infinity))) return undefined;
      return inRange(number, min, max);
    },
  };
}

export function integerType({
  min = Number.MIN_SAFE_INTEGER,
  max = Number.MAX_SAFE_INTEGER,
}: Range = {}): PortType<number> {
  return {
    name: 'integer',
    parse(text) {
      if (!/^[+-]?\d+(?:\.0*)?$/.test(text.trim())) {
        throw new TypeError(`${showValue(text)} is not a whole number. Write it in digits alone, like 1000.`);
      }
      return inRange(Number(text), min, max);
    },
    accept(value) {
      const number = numberOf(value);
      return number !== undefined && Number.isInteger(number) ? inRange(number, min, max) : undefined;
    },
  };
}

export const booleanType: PortType<boolean> = {
  name: 'boolean',
  parse(text) {
    const value = parseBoolean(text);
    if (value === undefined) throw new TypeError(`${showValue(text)} is not a truth value. Write true or false.`);
    return value;
  },
  accept: (value) => (typeof value === 'boolean' ? value : undefined),
};

export const stringType: PortType<string> = { name: 'string', parse: (text) => text, accept: () => undefined };

export const unknownType: PortType<unknown> = { name: 'any', parse: (text) => text, accept: (value) => value };

export function choiceType<const Choice extends string>(choices: readonly Choice[]): PortType<Choice> {
  return {
    name: 'choice',
    choices,
    parse(text) {
      const choice = choices.find((candidate) => candidate === text.trim());
      if (choice !== undefined) return choice;
      throw new TypeError(`${showValue(text)} is not one of ${choices.join(', ')}.${didYouMean(text, choices)}`);
    },
    accept: () => undefined,
  };
}

/** A blackboard value as a port of this type takes it. A number or a truth value that does not fit is tried as text. */
export function convert<T>(type: PortType<T>, value: unknown): T {
  if (typeof value === 'string') return type.parse(value);
  const accepted = type.accept(value);
  if (accepted !== undefined) return accepted;
  if (typeof value !== 'object' && typeof value !== 'function') return type.parse(String(value));
  throw new TypeError(`${showValue(value)} is not of the type ${type.name}.`);
}

export function formatValue<T>(type: PortType<T>, value: T): string {
  return type.format ? type.format(value) : String(value);
}

/** The value of text that begins with `json:`, as BehaviorTree.CPP writes lists and objects. Undefined for other text. */
export function parseJsonText(text: string): unknown {
  const json = text.trimStart();
  if (!json.startsWith('json:')) return undefined;
  try {
    return JSON.parse(json.slice('json:'.length));
  } catch {
    throw new TypeError(`${showValue(text)} is not valid JSON. Text and names go between double quotes there.`);
  }
}

/** The type of a list of such items: an array on the blackboard, or text such as `1;2;3` or `json:[1,2,3]`. */
export function listOf<T>(item: PortType<T>, separator = ';'): PortType<T[]> {
  const accept = (value: unknown) => (Array.isArray(value) ? value.map((part) => convert(item, part)) : undefined);
  return {
    name: `${item.name}[]`,
    parse(text) {
      const json = parseJsonText(text);
      if (json !== undefined) {
        const items = accept(json);
        if (!items) throw new TypeError(`${showValue(text)} is not a list. Write it like json:["a","b"].`);
        return items;
      }
      const parts = text.split(separator);
      if (parts[parts.length - 1].trim() === '') parts.pop();
      return parts.map((part) => item.parse(part));
    },
    accept,
    format(values) {
      const texts = values.map((value) => formatValue(item, value));
      const isPlain = texts.every(
        (text) => text.trim() !== '' && !text.includes(separator) && !/^\s*(json:|\{)/.test(text),
      );
      return isPlain ? texts.join(separator) : `json:${JSON.stringify(values)}`;
    },
  };
}
