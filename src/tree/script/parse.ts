import type {
  AssignmentOperator,
  BinaryOperator,
  ComparisonOperator,
  Expression,
  ScriptSyntax,
  UnaryOperator,
} from './syntax.js';
import { syntaxError, type Token, tokenize } from './tokenize.js';

const MAX_LENGTH = 100_000;
/** Parentheses and chained operators both count, since both make evaluation recurse. */
const MAX_DEPTH = 200;

/** Infix operators, from the loosest to the tightest. */
const LEVELS = [':= = += -= *= /=', '?', '||', '&&', '== != < > <= >=', '| ^', '&', '+ - ..', '* /'];
const LEVEL_OF = new Map(LEVELS.flatMap((symbols, level) => symbols.split(' ').map((symbol) => [symbol, level])));
const ASSIGNMENT = 0;
const CHOICE = 1;
const COMPARISON = 4;

/** Operators of other languages. They would otherwise be read as a key that begins a new statement. */
const FOREIGN_OPERATORS = new Map([
  ['and', '&&'],
  ['or', '||'],
  ['not', '!'],
]);

class Parser {
  private index = 0;
  /** Where each chain of && lies that follows a || without parentheses. */
  readonly bareAnds: [start: number, end: number][] = [];

  constructor(private readonly tokens: readonly Token[]) {}

  statements(): Expression[] {
    const statements: Expression[] = [];
    do {
      const statement = this.expression(ASSIGNMENT, 0);
      statements.push(statement);
      // BehaviorTree.CPP needs no semicolon, but a value followed by another can only be a missing operator.
      if (statement.kind !== 'assignment' && this.next.kind !== 'end' && this.next.text !== ';') {
        throw this.unexpected('an operator or ";"');
      }
      while (this.next.text === ';') this.index++;
    } while (this.next.kind !== 'end');
    return statements;
  }

  private get next(): Token {
    return this.tokens[this.index];
  }

  private get nextLevel(): number {
    return LEVEL_OF.get(this.next.text) ?? -1;
  }

  private take(): string {
    return this.tokens[this.index++].text;
  }

  private expect(symbol: string): void {
    if (this.next.text !== symbol) throw this.unexpected(`"${symbol}"`);
    this.index++;
  }

  private unexpected(wanted: string): SyntaxError {
    const { kind, text, offset } = this.next;
    const foreign = [text, this.tokens[this.index - 1]?.text].find((word) => FOREIGN_OPERATORS.has(word));
    const advice = foreign ? ` Write ${FOREIGN_OPERATORS.get(foreign)} for "${foreign}".` : '';
    return syntaxError(offset, `expected ${wanted} but found ${kind === 'end' ? 'the end' : `"${text}"`}.${advice}`);
  }

  private expression(loosest: number, outerDepth: number): Expression {
    let depth = outerDepth + 1;
    let left = this.operand(depth);
    while (this.nextLevel >= loosest) left = this.infix(left, depth++);
    return left;
  }

  private infix(left: Expression, depth: number): Expression {
    const level = this.nextLevel;
    if (level === COMPARISON) return this.comparison(left, depth);
    const { offset } = this.next;
    const operator = this.take();
    if (level === ASSIGNMENT) {
      if (left.kind === 'part' || (left.kind === 'name' && left.name.includes('.'))) {
        throw syntaxError(offset, `a field or an element can only be read. To compare, write ==.`);
      }
      if (left.kind !== 'name')
        throw syntaxError(offset, `"${operator}" needs a key on its left. To compare, write ==.`);
      const value = this.expression(ASSIGNMENT, depth);
      return { kind: 'assignment', operator: operator as AssignmentOperator, key: left.name, value };
    }
    if (level === CHOICE) {
      const yes = this.expression(ASSIGNMENT, depth);
      this.expect(':');
      return { kind: 'choice', test: left, yes, no: this.expression(CHOICE, depth) };
    }
    const right = operator === '||' ? this.afterOr(depth) : this.expression(level + 1, depth);
    return { kind: 'binary', operator: operator as BinaryOperator, left, right };
  }

  private afterOr(depth: number): Expression {
    const start = this.next.offset;
    let right = this.expression(COMPARISON, depth);
    if (this.next.text !== '&&') return right;
    for (let inner = depth + 1; this.next.text === '&&'; inner++) right = this.infix(right, inner);
    const last = this.tokens[this.index - 1];
    this.bareAnds.push([start, last.offset + last.text.length]);
    return right;
  }

  private comparison(first: Expression, depth: number): Expression {
    const operators: ComparisonOperator[] = [];
    const operands = [first];
    while (this.nextLevel === COMPARISON) {
      operators.push(this.take() as ComparisonOperator);
      operands.push(this.expression(COMPARISON + 1, depth));
    }
    return { kind: 'comparison', operators, operands };
  }

  private operand(depth: number): Expression {
    if (this.next.text === '+' && this.tokens[this.index + 1].kind === 'number') this.index++;
    const { kind, text } = this.next;
    this.checkDepth(depth);
    if (kind === 'end' || kind === 'field' || (kind === 'symbol' && !['(', '-', '~', '!'].includes(text)))
      throw this.unexpected('a value');
    this.index++;
    if (kind === 'number') return { kind: 'literal', value: Number(text) };
    if (kind === 'text') return { kind: 'literal', value: text.slice(1, -1) };
    if (text === 'true' || text === 'false') return { kind: 'literal', value: text === 'true' };
    if (text === 'isSet' && this.next.text === '(') return this.isSet(depth);
    if (kind === 'name') return this.withParts({ kind: 'name', name: text }, this.index - 1, depth);
    if (text !== '(') return { kind: 'unary', operator: text as UnaryOperator, operand: this.operand(depth + 1) };
    const inner = this.expression(ASSIGNMENT, depth);
    this.expect(')');
    return inner;
  }

  private isSet(depth: number): Expression {
    this.expect('(');
    const { offset } = this.next;
    const operand = this.operand(depth + 1);
    if (operand.kind !== 'name' && operand.kind !== 'part') {
      throw syntaxError(offset, 'isSet takes a key, without quotes: isSet(job.place).');
    }
    this.expect(')');
    return { kind: 'isSet', operand };
  }

  /** @param first The index of the name's token. */
  private withParts(name: Expression, first: number, outerDepth: number): Expression {
    let whole = name;
    for (let depth = outerDepth + 1; this.next.text === '[' || this.next.kind === 'field'; depth++) {
      this.checkDepth(depth);
      const written = this.tokens.slice(first, this.index);
      const text = written.map((token) => token.text).join('');
      const mark = this.take();
      const step: Expression =
        mark === '[' ? this.expression(CHOICE, depth) : { kind: 'literal', value: mark.slice(1) };
      if (mark === '[') this.expect(']');
      whole = { kind: 'part', whole, step, text };
    }
    return whole;
  }

  private checkDepth(depth: number): void {
    if (depth <= MAX_DEPTH) return;
    throw syntaxError(this.next.offset, `more than ${MAX_DEPTH} operations are nested. Split the statement.`);
  }
}

/** Parses BehaviorTree.CPP's script language, with fields, elements and `isSet`. Throws a SyntaxError that names the character. */
export function parseScript(source: string): ScriptSyntax {
  if (source.length > MAX_LENGTH) throw new SyntaxError(`A script may have ${MAX_LENGTH} characters. Split it.`);
  return Object.freeze({ source, statements: new Parser(tokenize(source)).statements() });
}

/** The script with parentheses around each chain of && that follows a ||. It means the same. */
export function withAndsEnclosed({ source }: ScriptSyntax): string {
  if (!source.includes('||') || !source.includes('&&')) return source;
  const parser = new Parser(tokenize(source));
  parser.statements();
  const characters = source.split('');
  for (const [start, end] of parser.bareAnds) {
    characters[start] = `(${characters[start]}`;
    characters[end - 1] += ')';
  }
  return characters.join('');
}
