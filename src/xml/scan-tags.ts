import { InputError, type SourcePosition } from '../text/diagnostic.js';
import type { Span, XmlAttribute } from './element.js';
import { resolveEntities } from './entities.js';
import { locator } from './locator.js';

/** What one document may hold. */
export const XML_LIMITS = {
  characters: 32_000_000,
  depth: 500,
  /** Elements, attributes and comments together. */
  items: 1_000_000,
  /** On one element. */
  attributes: 1000,
  /** Characters between one tag and the next. */
  text: 1_000_000,
} as const;

/** The tags of one element. */
export interface Tags {
  readonly tag: string;
  readonly attributes: XmlAttribute[];
  readonly position: SourcePosition;
  readonly startTag: Span;
  endTag?: Span;
  textPosition?: SourcePosition;
}

export interface Scan {
  readonly tags: readonly Tags[];
  /** The outermost element without its processing instructions, in which the parser would take a quote for a value. */
  readonly body: string;
}

const NAME = /[\p{L}_:][\p{L}\p{M}\p{N}_:.\-·]*/uy;
const SPACE = /\s*/y;
/** After a closing quote. Anything else shows that the quote was meant to open the next value. */
const AFTER_VALUE = /\s|\/?>|[\p{L}_][\p{L}\p{N}_:.-]*=|$/uy;

/**
 * Refuses text that is not well-formed XML, or is past a limit, and lists its tags in order.
 *
 * This stands in for the parser's own validator, which refuses what BehaviorTree.CPP takes (a raw `&` or `<`) and
 * gives no place for an attribute.
 */
export function scanTags(text: string, file: string): Scan {
  return new TagScanner(text, file).scan();
}

class TagScanner {
  private at = 0;
  private items = 0;
  private readonly found: Tags[] = [];
  private readonly open: Tags[] = [];
  private readonly instructions: Span[] = [];
  private readonly locate: (offset: number) => SourcePosition;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.locate = locator(text, file);
  }

  scan(): Scan {
    const { text } = this;
    while (this.skipText()) {
      if (text.startsWith('</', this.at)) this.endTag();
      else if (text.startsWith('<!--', this.at)) this.skipSection('<!--', '-->', 'comment');
      else if (text.startsWith('<![CDATA[', this.at)) this.skipSection('<![CDATA[', ']]>', 'CDATA section');
      else if (text.startsWith('<?', this.at)) this.skipInstruction();
      else if (text.startsWith('<!DOCTYPE', this.at) && this.found.length === 0) this.skipDoctype();
      else if (text.startsWith('<<<<<<<', this.at)) this.fail(this.at, 'This marks a merge conflict. Resolve it.');
      else this.startTag();
    }
    const unclosed = this.open.at(-1);
    if (unclosed) {
      const { tag, startTag } = unclosed;
      this.fail(startTag.start, `<${tag}> is never closed. Add </${tag}>, unless the file was cut short.`);
    }
    if (this.found.length === 0) throw InputError.at({ file: this.file }, 'bad-xml', 'There is no XML element in it.');
    return { tags: this.found, body: this.body() };
  }

  private body(): string {
    const [{ startTag, endTag = startTag }] = this.found;
    const starts = [startTag.start, ...this.instructions.map(({ end }) => end)];
    return starts.map((start, index) => this.text.slice(start, this.instructions[index]?.start ?? endTag.end)).join('');
  }

  private skipInstruction(): void {
    const start = this.at;
    this.skipSection('<?', '?>', 'declaration');
    if (this.open.length > 0) this.instructions.push({ start, end: this.at });
  }

  /** Moves to the next `<`, if there is one. */
  private skipText(): boolean {
    const next = this.text.indexOf('<', this.at);
    const end = next === -1 ? this.text.length : next;
    if (end - this.at > XML_LIMITS.text) this.tooLarge(this.at, `${XML_LIMITS.text} characters between two tags`);
    if (this.skipSpace() < end) {
      const advice = this.found.length === 0 ? 'An XML file begins with "<".' : 'Remove it, or make it a comment.';
      const parent = this.open.at(-1) ?? this.fail(this.at, `${this.quoteAhead()} is outside any element. ${advice}`);
      parent.textPosition ??= this.locate(this.at);
    }
    this.at = end;
    return next !== -1;
  }

  private skipSection(opening: string, closing: string, what: string): void {
    this.count();
    const end = this.text.indexOf(closing, this.at + opening.length);
    if (end === -1) this.fail(this.at, `This ${what} is never closed. End it with "${closing}".`);
    this.at = end + closing.length;
  }

  private skipDoctype(): void {
    const start = this.at;
    this.skipSection('<!DOCTYPE', '>', 'DOCTYPE');
    if (/\[(?!\s*\])/.test(this.text.slice(start, this.at))) {
      this.fail(start, 'A DOCTYPE that declares entities or elements is not read. Write the values in their places.');
    }
  }

  private startTag(): void {
    const start = this.at++;
    const tag = this.name() ?? this.fail(start, 'A name must follow "<". In text, write "&lt;".');
    if (this.open.length === 0 && this.found.length > 0) {
      this.fail(start, `<${tag}> comes after the end of <${this.found[0].tag}>. A file has one outermost element.`);
    }
    if (this.open.length >= XML_LIMITS.depth) {
      throw InputError.at(this.locate(start), 'too-deep', `Elements are nested more than ${XML_LIMITS.depth} deep.`);
    }
    this.count();
    const position = this.locate(start);
    const attributes = this.attributes(tag, start);
    const closesItself = this.text[this.at] === '/';
    this.at += closesItself ? 2 : 1;
    const tags = {
      tag,
      attributes,
      position,
      startTag: { start, end: this.at },
      endTag: undefined,
      textPosition: undefined,
    };
    this.found.push(tags);
    if (!closesItself) this.open.push(tags);
  }

  /** Reads up to the `>` or `/>` of a start tag. */
  private attributes(tag: string, tagStart: number): XmlAttribute[] {
    const attributes = new Map<string, XmlAttribute>();
    while (this.text[this.skipSpace()] !== '>' && !this.text.startsWith('/>', this.at)) {
      if (this.text.startsWith('<!--', this.at)) this.fail(this.at, `Move this comment out of the tag <${tag}>.`);
      if (this.at === this.text.length || this.text[this.at] === '<') {
        this.fail(tagStart, `The tag <${tag} is never finished. End it with ">" or "/>".`);
      }
      const attribute = this.attribute(tag);
      if (attributes.has(attribute.name)) {
        this.fail(attribute.span.start, `<${tag}> has the attribute "${attribute.name}" twice. Remove one.`);
      }
      attributes.set(attribute.name, attribute);
      if (attributes.size > XML_LIMITS.attributes)
        this.tooLarge(tagStart, `${XML_LIMITS.attributes} attributes on one element`);
    }
    return [...attributes.values()];
  }

  private attribute(tag: string): XmlAttribute {
    const { text, at: start } = this;
    this.count();
    const name = this.name() ?? this.fail(start, `<${tag}> has ${this.quoteAhead()} where an attribute should begin.`);
    if (text[this.skipSpace()] !== '=') this.fail(start, `"${name}" has no value. Write ${name}="...".`);
    this.at++;
    const quote = text[this.skipSpace()];
    if (quote !== '"' && quote !== "'") {
      this.fail(start, `The value of "${name}" must be in straight quotes: ${name}="...".`);
    }
    const closing = text.indexOf(quote, this.at + 1);
    const value = text.slice(this.at + 1, closing);
    this.at = AFTER_VALUE.lastIndex = closing + 1;
    if (closing === -1 || !AFTER_VALUE.test(text)) {
      this.fail(start, `The value of "${name}" lacks its closing ${quote}, or has one too many inside it.`);
    }
    return { name, value: resolveEntities(value), position: this.locate(start), span: { start, end: this.at } };
  }

  private endTag(): void {
    const start = this.at;
    this.at += 2;
    const tag = this.name();
    if (!tag || this.text[this.skipSpace()] !== '>') this.fail(start, 'An end tag is written </Name>, with no more.');
    const opened = this.open.pop() ?? this.fail(start, `</${tag}> closes nothing. Remove it.`);
    if (opened.tag !== tag) {
      const advice = `Close that with </${opened.tag}>, or end its tag with "/>".`;
      this.fail(start, `</${tag}> does not match <${opened.tag}> of line ${opened.position.line}. ${advice}`);
    }
    opened.endTag = { start, end: ++this.at };
  }

  private name(): string | undefined {
    const start = this.at;
    NAME.lastIndex = start;
    if (!NAME.test(this.text)) return undefined;
    this.at = NAME.lastIndex;
    return this.text.slice(start, this.at);
  }

  private skipSpace(): number {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
    return this.at;
  }

  private quoteAhead(): string {
    return JSON.stringify(this.text.slice(this.at, this.at + 20).split('\n')[0]);
  }

  private count(): void {
    if (++this.items > XML_LIMITS.items) this.tooLarge(this.at, `${XML_LIMITS.items} elements and attributes`);
  }

  private tooLarge(offset: number, limit: string): never {
    throw InputError.at(this.locate(offset), 'too-large', `The limit is ${limit}.`);
  }

  private fail(offset: number, message: string): never {
    throw InputError.at(this.locate(offset), 'bad-xml', message);
  }
}
