export interface Token {
  readonly kind: 'number' | 'text' | 'name' | 'field' | 'symbol' | 'end';
  /** As written, quotes included. */
  readonly text: string;
  readonly offset: number;
}

const PATTERNS = [
  ['number', /(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[+-]?\d+)?)(?!\p{XID_Continue}|\.(?!\.))/iuy],
  ['text', /'[^']*'|"[^"]*"/y],
  ['name', /[\p{XID_Start}_@]\p{XID_Continue}*(?:\.[\p{XID_Start}_]\p{XID_Continue}*)*/uy],
  ['field', /\.[\p{XID_Start}_]\p{XID_Continue}*/uy],
  ['symbol', /\.\.|&&|\|\||[=!<>:+\-*/]=|[-+*/&|^~!<>=?:();[\]]/y],
] as const;

/** A backslash may end a line. In an attribute, XML has made that line break a space. */
const SPACE = /\\?\s+/y;

export function syntaxError(offset: number, problem: string): SyntaxError {
  return new SyntaxError(`At character ${offset + 1}: ${problem}`);
}

function explain(rest: string): string {
  if (/^['"]/.test(rest)) return `this text has no closing ${rest[0]}.`;
  if (/^[‘’“”]/.test(rest)) return "text goes between plain quotes, like 'this'.";
  if (/^[{}]/.test(rest)) return 'a script names a key without braces.';
  const number = /^\.?\d[\p{XID_Continue}.]*/u.exec(rest);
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
    SPACE.lastIndex = offset;
    if (SPACE.test(source)) {
      offset = SPACE.lastIndex;
      continue;
    }
    const token = tokenAt(source, offset);
    tokens.push(token);
    offset += token.text.length;
  }
  tokens.push({ kind: 'end', text: '', offset: source.length });
  return tokens;
}
