import { showValue } from '../../text/show-value.js';
import { didYouMean } from '../../text/suggest.js';
import { type Reference, referenceIn } from './keys.js';
import { COMPARISONS, FUNCTIONS, itemOf, numberOf, PRODUCTS, SUMS, textOf, truthOf } from './python-values.js';

export type LookUp = (reference: Reference) => unknown;
type Term = (lookUp: LookUp) => unknown;

/** The condition of a choice or a loop, in the part of Python that task files use. */
export interface Condition {
  readonly text: string;
  readonly references: readonly Reference[];
  /** Throws if a value does not fit what is done with it. */
  holds(lookUp: LookUp): boolean;
}

const LONGEST = 2000;
const DEEPEST = 50;

const TOKEN =
  /\s*((?:var|params)\.\w+|str\.\w+|is\s+not\b|not\s+in\b|[A-Za-z_]\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|'[^'\\]*'|"[^"\\]*"|[=!<>]=|\/\/|[-+*/%<>()[\],.])/y;

const CONSTANTS = new Map<string, unknown>(
  Object.entries({ True: true, False: false, None: null, true: true, false: false }),
);

function tokensOf(text: string): string[] {
  const tokens: string[] = [];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(text)?.[1];
    const rest = text.slice(at).trimStart();
    if (!token) {
      const advice =
        rest[0] === '=' ? 'To compare, write ==.' : /^['"]/.test(rest) ? 'Close the quotes, and use no \\.' : '';
      throw new SyntaxError(`${showValue(rest, 20)} cannot be read. ${advice}`.trim());
    }
    tokens.push(/^['"]/.test(token) ? token : token.replace(/\s+/, ' '));
  }
  return tokens;
}

/** Turns the tokens into closures, by recursive descent with Python's order of operators. */
class Parser {
  readonly references: Reference[] = [];
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly string[]) {}

  whole(): Term {
    const term = this.either();
    if (this.at < this.tokens.length) throw this.unexpected('an operator such as "and" or "=="');
    return term;
  }

  private take(token: string): boolean {
    const isNext = this.tokens[this.at] === token;
    if (isNext) this.at++;
    return isNext;
  }

  private takeOneOf<T>(table: ReadonlyMap<string, T>): T | undefined {
    return table.has(this.tokens[this.at]) ? table.get(this.tokens[this.at++]) : undefined;
  }

  private unexpected(wanted: string): SyntaxError {
    const token = this.tokens[this.at];
    return new SyntaxError(`It has ${token === undefined ? 'ended' : showValue(token)} where ${wanted} must come.`);
  }

  private either(): Term {
    if (++this.depth > DEEPEST) throw new SyntaxError(`It has more than ${DEEPEST} brackets in one another.`);
    const term = this.untilTruthIs(true, 'or', () => this.untilTruthIs(false, 'and', () => this.negation()));
    this.depth--;
    return term;
  }

  /** `and` and `or` give the value that decides, and look no further. */
  private untilTruthIs(decides: boolean, word: string, operand: () => Term): Term {
    const terms = [operand()];
    while (this.take(word)) terms.push(operand());
    return (lookUp) =>
      terms.slice(1).reduce((value, term) => (truthOf(value) === decides ? value : term(lookUp)), terms[0](lookUp));
  }

  private negation(): Term {
    if (!this.take('not')) return this.comparison();
    const term = this.negation();
    return (lookUp) => !truthOf(term(lookUp));
  }

  /** `a < b < c` is `a < b and b < c`, with `b` worked out once. */
  private comparison(): Term {
    const terms = [this.sum()];
    const tests: ((a: unknown, b: unknown) => unknown)[] = [];
    for (let test = this.takeOneOf(COMPARISONS); test; test = this.takeOneOf(COMPARISONS)) {
      tests.push(test);
      terms.push(this.sum());
    }
    if (tests.length === 0) return terms[0];
    return (lookUp) => {
      const values = [terms[0](lookUp)];
      return tests.every((test, index) => {
        values.push(terms[index + 1](lookUp));
        return test(values[index], values[index + 1]);
      });
    };
  }

  private sum(): Term {
    return this.fromLeft(SUMS, () => this.fromLeft(PRODUCTS, () => this.signed()));
  }

  private fromLeft(operators: typeof SUMS, operand: () => Term): Term {
    let term = operand();
    for (;;) {
      const operator = this.takeOneOf(operators);
      if (!operator) return term;
      const [left, right] = [term, operand()];
      term = (lookUp) => operator(left(lookUp), right(lookUp));
    }
  }

  private signed(): Term {
    if (!this.take('-')) return this.suffixed();
    const term = this.signed();
    return (lookUp) => -numberOf(term(lookUp));
  }

  private suffixed(): Term {
    let term = this.atom();
    for (;;) {
      const whole = term;
      if (this.take('.')) {
        term = this.call(`str.${this.tokens[this.at++] ?? ''}`, [whole]);
      } else if (this.take('[')) {
        const index = this.either();
        if (!this.take(']')) throw this.unexpected('"]"');
        term = (lookUp) => itemOf(whole(lookUp), index(lookUp));
      } else {
        return term;
      }
    }
  }

  private atom(): Term {
    const token = this.tokens[this.at] ?? '';
    if (!/^(?:[\w'"([]|\.\d)/.test(token) || COMPARISONS.has(token)) throw this.unexpected('a value');
    this.at++;
    if (token === '(' || token === '[') {
      const items = this.items(token === '(' ? ')' : ']');
      const isGroup = token === '(' && items.length === 1 && this.tokens[this.at - 2] !== ',';
      return isGroup ? items[0] : (lookUp) => items.map((item) => item(lookUp));
    }
    if (/^['"]/.test(token)) return this.quoted(token.slice(1, -1));
    if (/^[\d.]/.test(token)) return () => Number(token);
    if (CONSTANTS.has(token)) return () => CONSTANTS.get(token);
    return this.reference(token) ?? this.call(token, []);
  }

  private reference(text: string): Term | undefined {
    const reference = referenceIn(text);
    if (reference) this.references.push(reference);
    return reference && ((lookUp) => lookUp(reference));
  }

  /** Within quotes, a reference with a space on either side stands for its value as text. */
  private quoted(text: string): Term {
    const words = text.split(' ');
    const terms = words.map((word, at) => (at > 0 && at < words.length - 1 ? this.reference(word) : undefined));
    return (lookUp) => terms.map((term, at) => (term ? textOf(term(lookUp)) : words[at])).join(' ');
  }

  private call(name: string, given: readonly Term[]): Term {
    const code = FUNCTIONS.get(name);
    if (!code) {
      const advice =
        /^str\./.test(name) || this.take('(')
          ? `The functions are ${[...FUNCTIONS.keys()].join(', ')}.`
          : `Write var.${name} or params.${name}, or put text in quotes.`;
      throw new SyntaxError(
        `${showValue(name)} is not known.${didYouMean(name, [...FUNCTIONS.keys(), ...CONSTANTS.keys()], advice)}`,
      );
    }
    if (!this.take('(')) throw this.unexpected('"("');
    const terms = [...given, ...this.items(')')];
    if (terms.length !== code.length)
      throw new SyntaxError(`${name} takes ${code.length}, not ${terms.length} values.`);
    return (lookUp) => code(...terms.map((term) => term(lookUp)));
  }

  private items(closer: string): Term[] {
    const items: Term[] = [];
    while (!this.take(closer)) {
      items.push(this.either());
      if (!this.take(',') && this.tokens[this.at] !== closer) throw this.unexpected(`"${closer}"`);
    }
    return items;
  }
}

/** Throws an Error that says what cannot be read. Nothing in the text is ever run as code. */
export function parseCondition(text: string): Condition {
  if (text.length > LONGEST) throw new SyntaxError(`A condition may have ${LONGEST} characters. Split it up.`);
  const parser = new Parser(tokensOf(text.trim()));
  const term = parser.whole();
  return Object.freeze({ text, references: parser.references, holds: (lookUp: LookUp) => truthOf(term(lookUp)) });
}
