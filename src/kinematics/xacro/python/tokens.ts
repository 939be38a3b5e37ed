import { ExpressionError } from './value.js';

const TOKEN =
  /\s*(?:(?<text>[fr]?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"))|(?<number>0x[\da-f]+|(?:\d[\d_]*\.?[\d_]*|\.\d+)(?:e[+-]?\d+)?)|(?<name>[\p{L}_][\p{L}\p{N}_]*)|(?<sign>\*\*|\/\/|[=!<>]=|[-+*/%&|^<>=()[\]{},:.])|$)/isuy;

const KEYWORDS = new Set(['and', 'or', 'not', 'in', 'is', 'if', 'else', 'for', 'lambda']);

export interface Token {
  readonly kind: 'text' | 'number' | 'name' | 'sign' | 'end';
  readonly text: string;
}

/** The tokens of an expression, read one after the other. A keyword counts as a sign. */
export class Tokens {
  readonly #tokens: Token[] = [];
  #at = 0;

  constructor(source: string) {
    for (let offset = 0; this.#tokens.at(-1)?.kind !== 'end'; offset = TOKEN.lastIndex) {
      TOKEN.lastIndex = offset;
      const match = TOKEN.exec(source);
      if (!match) throw new ExpressionError(`It cannot be read from "${source.slice(offset).trim().slice(0, 20)}" on.`);
      const [kind, text] = Object.entries(match.groups ?? {}).find(([, found]) => found) ?? ['end', ''];
      this.#tokens.push({ kind: KEYWORDS.has(text) ? 'sign' : (kind as Token['kind']), text });
    }
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#at + ahead, this.#tokens.length - 1)];
  }

  /** Passes over the first of these that comes next, and gives it. One may be two words. */
  accept(...signs: string[]): string | undefined {
    const found = signs.find((sign) => sign.split(' ').every((word, i) => this.peek(i).text === word));
    this.#at += found?.split(' ').length ?? 0;
    return found;
  }

  expect(sign: string): void {
    if (!this.accept(sign)) throw this.unexpected(`"${sign}"`);
  }

  take(kind: Token['kind']): string {
    if (this.peek().kind !== kind) throw this.unexpected(kind === 'end' ? 'the end' : `a ${kind}`);
    return this.#tokens[this.#at++].text;
  }

  unexpected(wanted: string): ExpressionError {
    const { kind, text } = this.peek();
    return new ExpressionError(`It needs ${wanted} ${kind === 'end' ? 'at its end' : `in place of "${text}"`}.`);
  }
}
