import type { Span, XmlAttribute, XmlElement } from '../element.js';
import { escapeXml } from '../entities.js';

/** Puts text in the place of a span. */
export interface Replacement extends Span {
  readonly text: string;
}

/** Changes to a document that leave every other character, and so every comment and line break, as it is. */
export class TextEdits {
  private readonly edits: Replacement[] = [];

  constructor(private readonly source: string) {}

  /** In the order of the text. */
  get replacements(): Replacement[] {
    return this.edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  }

  replace({ start, end }: Span, text: string): void {
    this.edits.push({ start, end, text });
  }

  setTag({ tag, startTag, endTag }: XmlElement, text: string): void {
    if (text === tag) return;
    const starts = endTag ? [startTag.start + 1, endTag.start + 2] : [startTag.start + 1];
    for (const start of starts) this.edits.push({ start, end: start + tag.length, text });
  }

  setAttribute(old: XmlAttribute, name: string, value: string): void {
    if (name !== old.name || value !== old.value)
      this.edits.push({ ...old.span, text: `${name}="${escapeXml(value)}"` });
  }

  addAttribute(element: XmlElement, name: string, value: string, where: 'first' | 'last' = 'last'): void {
    const last = where === 'last' ? element.attributes.at(-1) : undefined;
    const start = last?.span.end ?? element.startTag.start + 1 + element.tag.length;
    this.edits.push({ start, end: start, text: ` ${name}="${escapeXml(value)}"` });
  }

  removeAttribute({ span }: XmlAttribute): void {
    this.remove(span);
  }

  removeElement({ startTag, endTag = startTag, comments }: XmlElement): void {
    this.remove({ start: startTag.start, end: endTag.end }, comments.map((comment) => `<!--${comment}-->`).join(''));
  }

  apply(): string {
    let done = 0;
    const parts: string[] = [];
    for (const { start, end, text } of this.replacements) {
      parts.push(this.source.slice(done, start), text);
      done = end;
    }
    return parts.join('') + this.source.slice(done);
  }

  /** Takes the space before it too. */
  private remove({ start, end }: Span, text = ''): void {
    let from = start;
    while (/\s/.test(this.source[from - 1])) from--;
    this.edits.push({ start: from, end, text });
  }
}
