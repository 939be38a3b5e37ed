import { InputError } from '../../../text/diagnostic.js';

/** A piece of a search description. A bare word is a call without `args`. */
export type Term =
  | { readonly kind: 'list'; readonly items: readonly Term[]; readonly column: number }
  | { readonly kind: 'call'; readonly name: string; readonly args?: readonly Argument[]; readonly column: number };

export interface Argument {
  readonly keyword?: string;
  readonly value: Term;
}

const MAX_LENGTH = 10_000;
const MAX_DEPTH = 100;
const TOKEN = /"[^"]*"|[()[\],=]|[^\s()[\],=]+/g;

export function refuse({ column }: { column: number }, message: string): never {
  throw InputError.at({ file: 'search', line: 1, column }, 'bad-search', message);
}

/** Parses Fast Downward's option syntax, such as `astar(lmcut(), bound=10)`. */
export function parseTerm(text: string): Term {
  if (text.length > MAX_LENGTH) refuse({ column: 1 }, `The description is over the limit of ${MAX_LENGTH} characters.`);
  const tokens = [...text.toLowerCase().matchAll(TOKEN)].map((match) => ({ text: match[0], column: match.index + 1 }));
  let position = 0;
  const peek = (ahead = 0) => tokens[position + ahead] ?? { text: '', column: text.length + 1 };
  const take = (expected: string) => peek().text === expected && ++position > 0;
  const expected = (what: string) =>
    refuse(peek(), `Expected ${what}, but found ${peek().text ? `"${peek().text}"` : 'the end'}.`);
  const series = <Item>(close: string, item: () => Item) => {
    const items: Item[] = [];
    while (!take(close)) {
      items.push(item());
      if (!take(',') && peek().text !== close) expected(`"," or "${close}"`);
    }
    return items;
  };
  const argument = (depth: number): Argument => {
    if (peek(1).text !== '=') return { value: term(depth) };
    const keyword = peek().text;
    position += 2;
    return { keyword, value: term(depth) };
  };
  const term = (depth: number): Term => {
    const { text: name, column } = peek();
    if (depth > MAX_DEPTH) refuse(peek(), `The description is nested over the limit of ${MAX_DEPTH}.`);
    if (take('[')) return { kind: 'list', items: series(']', () => term(depth + 1)), column };
    if (/^[()\],=]?$/.test(name)) expected('a name, a number or a list');
    position++;
    return { kind: 'call', name, args: take('(') ? series(')', () => argument(depth + 1)) : undefined, column };
  };
  const result = term(0);
  if (position < tokens.length) expected('the end');
  return result;
}
