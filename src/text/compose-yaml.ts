// The stages of the yaml library, each within limits of time and memory.
import { Composer, CST, type Document, Lexer, type LineCounter, Parser } from 'yaml';
import { InputError, type SourcePosition } from './diagnostic.js';
import type { YamlLimits } from './yaml-limits.js';

export type At = (offset: number) => SourcePosition;

interface Slip {
  readonly code: string;
  readonly message: string;
  readonly offset: number;
}

/** Each token costs some hundred bytes on its way to a value, so the size of the text alone bounds too little. */
const MAX_TOKENS = 1_000_000;
/** A reader that allows longer text gets a token for so many characters. */
const CHARACTERS_PER_TOKEN = 8;
const MAX_SLIPS = 100;

/** Counts keys, values, marks and line ends, and keeps none. */
export function refuseTooManyTokens(text: string, file: string, { size }: YamlLimits): void {
  const most = Math.max(MAX_TOKENS, Math.floor(size / CHARACTERS_PER_TOKEN));
  if (text.length <= most) return;
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme === CST.SCALAR || lexeme[0] === ' ' || ++count <= most) continue;
    const message = `The file has more than ${most} keys, values, punctuation marks and lines together. Split it.`;
    throw InputError.at({ file }, 'too-large', message);
  }
}

export function tooDeep(place: SourcePosition, { nesting }: YamlLimits): InputError {
  return InputError.at(place, 'too-deep', `Values are nested more than ${nesting} deep. Flatten the file.`);
}

/** Stops at deep nesting as it is read, before the composer would recurse into it. */
export function* tokensOf(text: string, lines: LineCounter, limits: YamlLimits, at: At): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    // YAML takes such a comment for text, and joins the next line's key to it.
    if (/^\/\/.*\r?\n/.test(lexeme)) {
      throw InputError.at(
        at(parser.offset),
        'bad-yaml',
        'A comment begins with "#" here, not with "//". Replace that.',
      );
    }
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
    // Besides the open collections, the stack holds the document and one scalar.
    if (parser.stack.length > limits.nesting + 2) throw tooDeep(at(parser.offset), limits);
  }
  yield* parser.end();
}

/** The documents, and the first slips in them. With a slip, the documents may be incomplete. */
export function compose(tokens: Iterable<CST.Token>, end: number): { documents: Document.Parsed[]; errors: Slip[] } {
  const errors: Slip[] = [];
  const composer = new Composer({ schema: 'core', uniqueKeys: false, resolveKnownTags: false });
  // The library would make an Error, with its stack, of every slip and warning. It has no option against that.
  const onError = (place: number | number[] | { offset: number }, code: string, message: string, warning?: boolean) => {
    const offset = typeof place === 'number' ? place : Array.isArray(place) ? place[0] : place.offset;
    if (!warning && errors.length < MAX_SLIPS) errors.push({ code, message, offset });
  };
  const documents = [...Object.assign(composer, { onError } as object).compose(tokens, true, end)];
  const others = documents.flatMap((document) => document.errors);
  return {
    documents,
    errors: [...errors, ...others.map(({ code, message, pos }) => ({ code, message, offset: pos[0] }))],
  };
}
