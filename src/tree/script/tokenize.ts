export interface Token {
  readonly kind: 'number' | 'text' | 'name' | 'symbol' | 'end';
  /** As written, quotes included. */
  readonly text: string;
  readonly offset: number;
}

const PATTERNS = [
  ['number', /(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?!\w|\.(?!\.))/iy],
  ['text', /'[^']*'/y],
  ['name', /[a-z_@]\w*/iy],
  ['symbol', /\.\.|&&|\|\||[=!<>:+\-*/]=|[-+*/&|^~!<>=?:();]/y],
] as const;

export function syntaxError(offset: number, problem: string): SyntaxError {
  return new SyntaxError(`At character ${offset + 1}: ${problem}`);
}

function explain(rest: string): string {
  if (rest.startsWith("'")) return "this text has no closing '.";
  if (/^["‘’“”]/.test(rest)) return "text goes between plain single quotes, like 'this'.";
  if (/^[{}]/.test(rest)) return 'a script names a key without braces.';
  const number = /^\.?\d[\w.]*/.exec(rest);
  if (number) return `"${number[0]}" is not a number. Write it like 3, 0.5, 1e-3 or 0x1F.`;
  return `"${String.fromCodePoint(rest.codePointAt(0) ?? 0)}" has no meaning in a script.`;
}

function tokenAt(source: string, offset: number): Token {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = offset;
    if (pattern.test(source)) return { kind, text: source.slice(offset, pattern.lastIndex), offset };
  }
  throw syntaxError(offset, explain(source.slice(offset)));
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < source.length; ) {
    if (/\s/.test(source[offset])) {
      offset++;
      continue;
    }
    const token = tokenAt(source, offset);
    tokens.push(token);
    offset += token.text.length;
  }
  tokens.push({ kind: 'end', text: '', offset: source.length });
  return tokens;
}
