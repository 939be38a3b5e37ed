// The type system of search descriptions. A description is checked once, and built later for each task.
import { parseNumber } from '../../../text/number.js';
import { didYouMean } from '../../../text/suggest.js';
import type { SearchContext } from '../search.js';
import { type Argument, refuse, type Term } from './term.js';

export type Builder<T> = (context: SearchContext) => T;

/** What `let` has defined. */
export type Definitions = ReadonlyMap<string, { readonly term: Term; readonly definitions: Definitions }>;

/** Checks a term, and gives the way to build its value. */
export type Reader<T> = (term: Term, definitions: Definitions) => Builder<T>;

/** A parameter's type, and its default if it has one. Parameters are positional in the order of their keys. */
export type Parameter<T> = readonly [Reader<T>] | readonly [Reader<T>, T];

type Values<P> = { [K in keyof P]: P[K] extends readonly [Reader<infer T>, ...unknown[]] ? T : never };

export type Feature<T> = (term: Term & { kind: 'call' }, definitions: Definitions) => Builder<T>;

function wordOf(term: Term): string {
  return term.kind === 'call' && !term.args ? term.name : '';
}

export function oneOf<const Word extends string>(...words: Word[]): Reader<Word> {
  return (term) => {
    const word =
      words.find((candidate) => candidate === wordOf(term)) ?? refuse(term, `Expected one of ${words.join(', ')}.`);
    return () => word;
  };
}

export const flag: Reader<boolean> = (term, definitions) => {
  const word = oneOf('true', 'false')(term, definitions);
  return (context) => word(context) === 'true';
};

export const anything: Reader<unknown> = () => () => undefined;

const SUFFIXES: Readonly<Record<string, number>> = { k: 1e3, m: 1e6, g: 1e9 };

/** A number, which may end in K, M or G, or be `infinity`. */
export function number(least = 0): Reader<number> {
  return (term) => {
    const word = wordOf(term);
    const factor = SUFFIXES[word.slice(-1)];
    const value =
      word === 'infinity' ? Infinity : (parseNumber(factor ? word.slice(0, -1) : word) ?? NaN) * (factor ?? 1);
    return value >= least ? () => value : refuse(term, `Expected a number of ${least} or more.`);
  };
}

/** A list; one item may stand without brackets. */
export function listOf<T>(item: Reader<T>, least = 0): Reader<readonly T[]> {
  return (term, definitions) => {
    const items = (term.kind === 'list' ? term.items : [term]).map((each) => item(each, definitions));
    if (items.length < least) refuse(term, 'This list may not be empty.');
    return (context) => items.map((build) => build(context));
  };
}

/** A call with these parameters. */
export function feature<const P extends Record<string, Parameter<unknown>>, T>(
  parameters: P,
  build: (values: Values<P>, context: SearchContext) => T,
): Feature<T> {
  return (term, definitions) => {
    const given = matchArguments(term.name, term.args ?? [], Object.keys(parameters));
    const builders = Object.entries(parameters).map(([name, parameter]) => {
      const argument = given.get(name);
      if (!argument && parameter.length < 2) refuse(term, `${term.name} needs its argument "${name}".`);
      return [name, argument ? parameter[0](argument, definitions) : () => parameter[1]] as const;
    });
    return (context) =>
      build(Object.fromEntries(builders.map(([name, make]) => [name, make(context)])) as Values<P>, context);
  };
}

function matchArguments(callee: string, args: readonly Argument[], names: readonly string[]): Map<string, Term> {
  const given = new Map<string, Term>();
  for (const [i, { keyword, value }] of args.entries()) {
    const name = keyword ?? names[i] ?? refuse(value, `${callee} takes at most ${names.length} arguments.`);
    if (!keyword && args[i - 1]?.keyword)
      refuse(value, 'An argument without a keyword cannot follow one with a keyword.');
    if (!names.includes(name)) {
      refuse(value, `${callee} has no argument "${name}".${didYouMean(name, names, `It has ${names.join(', ')}.`)}`);
    }
    if (given.has(name)) refuse(value, `"${name}" is given twice.`);
    given.set(name, value);
  }
  return given;
}

/** One of some features, a name that `let` has defined as one, or a `let` around one. */
export function category<T>(what: string, features: () => Readonly<Record<string, Feature<T>>>): Reader<T> {
  const shared = new WeakMap<object, Builder<T>>();
  const read: Reader<T> = (term, definitions) => {
    if (term.kind === 'list') return refuse(term, `Expected ${what}, but found a list.`);
    const definition = term.args ? undefined : definitions.get(term.name);
    if (definition) {
      const builder = shared.get(definition) ?? oncePerContext(read(definition.term, definition.definitions));
      shared.set(definition, builder);
      return builder;
    }
    if (term.name === 'let') {
      const [name, value, body, extra] = (term.args ?? []).map(({ value }) => value);
      if (!body || extra || !wordOf(name)) refuse(term, 'Write let(NAME, VALUE, BODY).');
      return read(body, new Map(definitions).set(wordOf(name), { term: value, definitions }));
    }
    const known = features();
    if (Object.hasOwn(known, term.name)) return known[term.name](term, definitions);
    const names = Object.keys(known);
    const advice = didYouMean(term.name, [...names, ...definitions.keys()], `Use one of ${names.join(', ')}.`);
    return refuse(term, `"${term.name}" is not ${what} of this planner.${advice}`);
  };
  return read;
}

export function oncePerContext<T>(build: Builder<T>): Builder<T> {
  const built = new WeakMap<SearchContext, { value: T }>();
  return (context) => {
    const entry = built.get(context) ?? { value: build(context) };
    built.set(context, entry);
    return entry.value;
  };
}
