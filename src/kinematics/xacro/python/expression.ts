// Python's expressions, turned into closures. They reach nothing but the names that they are given.

import { call } from './builtins.js';
import { braceFormat } from './format.js';
import { itemOf, memberOf, sliceOf } from './members.js';
import { spend } from './meter.js';
import { arithmetic, COMPARISONS } from './operators.js';
import { Tokens } from './tokens.js';
import {
  checkLength,
  ExpressionError,
  floatOf,
  isTrue,
  itemsOf,
  type Names,
  sizeOf,
  textOf,
  type Value,
} from './value.js';

export type Expression = (names: Names) => Value;

const MAX_TOKEN_DEPTH = 50;
/** From the loosest to the tightest. */
const LEVELS = [['|'], ['^'], ['&'], ['+', '-'], ['*', '/', '//', '%']];
const COMPARING = Object.keys(COMPARISONS).sort((a, b) => b.length - a.length);
const CONSTANTS = new Map<string, Value>([
  ['None', null],
  ['True', true],
  ['False', false],
]);
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', '\\': '\\', "'": "'", '"': '"' };
const nothing: Expression = () => null;

/** @throws ExpressionError, here for its form and in the closure for its values. */
export function compileExpression(source: string): Expression {
  checkLength(source.length);
  const tokens = new Tokens(source);
  const expression = new Parser(tokens).tuple('');
  tokens.take('end');
  return expression;
}

function binding(outer: Names, names: readonly string[], values: readonly Value[]): Names {
  if (names.length !== values.length)
    throw new ExpressionError(`(${names.join(', ')}) cannot take ${values.length} values.`);
  return { lookUp: (name) => (names.includes(name) ? values[names.indexOf(name)] : outer.lookUp(name)) };
}

class Parser {
  #depth = 0;

  constructor(private readonly tokens: Tokens) {}

  /** One expression, or with commas a tuple. */
  tuple(closing: string): Expression {
    const first = this.#element();
    if (!this.tokens.accept(',')) return first;
    const rest = this.#listUntil(closing, () => this.#expression());
    return (names) => Object.freeze([first, ...rest].map((item) => item(names)));
  }

  #listUntil<T>(closing: string, read: () => T): T[] {
    const items: T[] = [];
    while (this.tokens.peek().text !== closing) {
      items.push(read());
      if (!this.tokens.accept(',')) break;
    }
    return items;
  }

  /** Each value that passes through here is paid for by its size. */
  #counted(expression: Expression): Expression {
    return (names) => {
      const value = expression(names);
      spend(1 + sizeOf(value));
      return value;
    };
  }

  #nested(read: () => Expression): Expression {
    if (++this.#depth > MAX_TOKEN_DEPTH)
      throw new ExpressionError(`It may be ${MAX_TOKEN_DEPTH} deep. Use properties for its parts.`);
    const expression = read();
    this.#depth--;
    return expression;
  }

  /** An expression, or the list that `for` makes of it. */
  #element(): Expression {
    const item = this.#expression();
    return this.tokens.peek().text === 'for' ? this.#comprehension(item) : item;
  }

  #comprehension(item: Expression): Expression {
    const { tokens } = this;
    if (tokens.accept('if')) {
      const [test, inner] = [this.#or(), this.#nested(() => this.#comprehension(item))];
      return (names) => (isTrue(test(names)) ? inner(names) : []);
    }
    if (!tokens.accept('for')) return (names) => [item(names)];
    const targets = this.#listUntil('in', () => tokens.take('name'));
    tokens.expect('in');
    const [source, inner] = [this.#or(), this.#nested(() => this.#comprehension(item))];
    return this.#counted((names) =>
      itemsOf(source(names)).flatMap((each) =>
        itemsOf(inner(binding(names, targets, targets.length === 1 ? [each] : itemsOf(each)))),
      ),
    );
  }

  #expression(): Expression {
    const { tokens } = this;
    return this.#nested(() => {
      if (tokens.accept('lambda')) {
        const parameters = this.#listUntil(':', () => tokens.take('name'));
        tokens.expect(':');
        const body = this.#expression();
        return (names) => (args) => body(binding(names, parameters, args));
      }
      const yes = this.#or();
      if (!tokens.accept('if')) return yes;
      const test = this.#or();
      tokens.expect('else');
      const no = this.#expression();
      return (names) => (isTrue(test(names)) ? yes : no)(names);
    });
  }

  #or(): Expression {
    return this.#shortCircuit('or', () => this.#shortCircuit('and', () => this.#not()));
  }

  #shortCircuit(word: 'or' | 'and', read: () => Expression): Expression {
    const operands = [read()];
    while (this.tokens.accept(word)) operands.push(read());
    if (operands.length === 1) return operands[0];
    return (names) => {
      let value: Value = null;
      for (const operand of operands) {
        value = operand(names);
        if (isTrue(value) === (word === 'or')) break;
      }
      return value;
    };
  }

  #not(): Expression {
    if (!this.tokens.accept('not')) return this.#comparison();
    const operand = this.#nested(() => this.#not());
    return (names) => !isTrue(operand(names));
  }

  #comparison(): Expression {
    const [first, rest] = this.#chain(COMPARING, () => this.#binary(0));
    if (rest.length === 0) return first;
    return (names) => {
      let left = first(names);
      return rest.every(([operator, operand]) => {
        const before = left;
        left = operand(names);
        return COMPARISONS[operator](before, left);
      });
    };
  }

  #binary(level: number): Expression {
    if (level === LEVELS.length) return this.#unary();
    const [first, rest] = this.#chain(LEVELS[level], () => this.#binary(level + 1));
    if (rest.length === 0) return first;
    return this.#counted((names) =>
      rest.reduce((left, [operator, right]) => arithmetic(operator, left, right(names)), first(names)),
    );
  }

  #chain(operators: readonly string[], read: () => Expression): [Expression, [string, Expression][]] {
    const first = read();
    const rest: [string, Expression][] = [];
    for (let sign = this.tokens.accept(...operators); sign; sign = this.tokens.accept(...operators))
      rest.push([sign, read()]);
    return [first, rest];
  }

  #unary(): Expression {
    const sign = this.tokens.accept('-', '+');
    if (sign) {
      const operand = this.#nested(() => this.#unary());
      return (names) => {
        const value = operand(names);
        floatOf(value);
        return arithmetic('*', sign === '-' ? -1n : 1n, value);
      };
    }
    const base = this.#postfix(this.#counted(this.#atom()));
    if (!this.tokens.accept('**')) return base;
    const exponent = this.#nested(() => this.#unary());
    return (names) => arithmetic('**', base(names), exponent(names));
  }

  #postfix(subject: Expression): Expression {
    const sign = this.tokens.accept('.', '[', '(');
    if (!sign) return subject;
    const read = {
      '.': () => this.#member(subject),
      '[': () => this.#subscript(subject),
      '(': () => this.#call(subject),
    };
    const applied = this.#counted(read[sign as keyof typeof read]());
    return this.#nested(() => this.#postfix(applied));
  }

  #member(subject: Expression): Expression {
    const name = this.tokens.take('name');
    return (names) => memberOf(subject(names), name);
  }

  #subscript(subject: Expression): Expression {
    const { tokens } = this;
    const parts: Expression[] = [];
    do parts.push([':', ']'].includes(tokens.peek().text) ? nothing : this.#expression());
    while (parts.length < 3 && tokens.accept(':'));
    tokens.expect(']');
    const [from, to = nothing, step = nothing] = parts;
    if (parts.length === 1) return (names) => itemOf(subject(names), from(names));
    return (names) => sliceOf(subject(names), from(names), to(names), step(names));
  }

  #call(callee: Expression): Expression {
    const { tokens } = this;
    const given = this.#listUntil(')', () => {
      const name = tokens.peek(1).text === '=' ? tokens.take('name') : undefined;
      return { mark: tokens.accept('=', '**', '*'), name, value: this.#element() };
    });
    tokens.expect(')');
    return (names) => {
      const [args, named] = [[] as Value[], new Map<string, Value>()];
      for (const { mark, name, value: expression } of given) {
        const value = expression(names);
        if (name !== undefined) named.set(name, value);
        else if (mark === '**') for (const key of itemsOf(value)) named.set(textOf(key), itemOf(value, key));
        else for (const item of mark ? itemsOf(value) : [value]) args.push(item);
      }
      return call(callee(names), args, named);
    };
  }

  #atom(): Expression {
    const { tokens } = this;
    const { kind } = tokens.peek();
    if (kind === 'number') {
      const digits = tokens.take(kind).replaceAll('_', '');
      const value = /^0x|^\d+$/i.test(digits) ? BigInt(digits) : Number(digits);
      return () => value;
    }
    if (kind === 'text') return this.#text(tokens.take(kind));
    if (kind === 'name') return lookingUp(tokens.take(kind));
    const opening = tokens.accept('(', '[', '{');
    if (!opening) throw tokens.unexpected('a value');
    const closing = { '(': ')', '[': ']' }[opening] ?? '}';
    const inside = opening === '(' ? this.#parenthesised() : opening === '[' ? this.#list() : this.#dict();
    tokens.expect(closing);
    return inside;
  }

  #parenthesised(): Expression {
    return this.tokens.peek().text === ')' ? () => Object.freeze([]) : this.tuple(')');
  }

  #list(): Expression {
    const items = this.#listUntil(']', () => this.#expression());
    if (items.length === 1 && this.tokens.peek().text === 'for') return this.#comprehension(items[0]);
    return (names) => items.map((item) => item(names));
  }

  #dict(): Expression {
    const entries = this.#listUntil('}', () => {
      const key = this.#expression();
      this.tokens.expect(':');
      return [key, this.#expression()];
    });
    return (names) => new Map(entries.map(([key, value]) => [key(names), value(names)]));
  }

  #text(literal: string): Expression {
    const prefix = /^[fr]/i.exec(literal)?.[0].toLowerCase() ?? '';
    const raw = literal.slice(prefix.length + 1, -1);
    const text = prefix === 'r' ? raw : raw.replace(/\\(.)/gs, (whole, letter: string) => ESCAPES[letter] ?? whole);
    if (prefix !== 'f') return () => text;
    return (names) => braceFormat(text, (field) => compileExpression(field)(names));
  }
}

function lookingUp(name: string): Expression {
  const constant = CONSTANTS.get(name);
  if (constant !== undefined) return () => constant;
  return (names) => {
    const value = names.lookUp(name);
    if (value !== undefined) return value;
    throw new ExpressionError(
      `There is no property "${name}". Define it with <xacro:property>, or pass it to the macro.`,
    );
  };
}
