/** Where line breaks and indentation go, so that an edit looks as if the file's author had typed it. */
import type { Span, XmlElement } from '../element.js';
import type { Replacement } from '../migrate/text-edits.js';
import { elementsOf, type Outline, spanOf } from './outline.js';

/** A line break with its indentation; or what must keep its own: a comment, a CDATA section or a value. */
const LINE_START = /<!--[\s\S]*?-->|<!\[CDATA\[[\s\S]*?\]\]>|=\s*(?:"[^"]*"|'[^']*')|\n([ \t]*)(?![ \t\n])/g;
const COMMENTS_TO_END_OF_LINE = /(?:[ \t]*<!--(?:(?!-->).)*-->)*[ \t]*(?=\n)/y;

type Source = Pick<Outline, 'text'>;

/** The text between the start of the line and an offset. */
function leadOf(text: string, offset: number): string {
  return text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset);
}

export function beginsLine({ text }: Source, { startTag }: XmlElement): boolean {
  return /^[ \t]*$/.test(leadOf(text, startTag.start));
}

/** That of the line on which an element begins. */
export function indentOf({ text }: Source, { startTag }: XmlElement): string {
  return /^[ \t]*/.exec(leadOf(text, startTag.start))?.[0] ?? '';
}

/** What the file adds to the indentation for each level. */
export function indentStep(outline: Outline): string {
  for (const parent of outline.trees.flatMap((tree) => elementsOf(tree))) {
    const [child] = parent.children;
    const [outer, inner] = [indentOf(outline, parent), child ? indentOf(outline, child) : ''];
    if (inner.length > outer.length && inner.startsWith(outer)) return inner.slice(outer.length);
  }
  return '  ';
}

/** Changes the indentation that the later lines of a block have in common. */
export function reindented(block: string, from: string, to: string): string {
  return block.replace(LINE_START, (match, indent?: string) =>
    indent?.startsWith(from) ? `\n${to}${indent.slice(from.length)}` : match,
  );
}

/** The text of an element, as it would be at the left margin. */
export function blockOf(outline: Source, element: XmlElement): string {
  const { start, end } = spanOf(element);
  return reindented(outline.text.slice(start, end), indentOf(outline, element), '');
}

/** What goes when an element is taken out: its lines, if it has them to itself. */
export function roomOf(outline: Outline, element: XmlElement): Span {
  const { text } = outline;
  const { start, end } = spanOf(element);
  const lead = leadOf(text, start);
  if (!beginsLine(outline, element)) return { start: start - (lead.length - lead.trimEnd().length), end };
  const [after] = /^[ \t]*\n?/.exec(text.slice(end)) ?? [''];
  return { start: after.endsWith('\n') ? start - lead.length : start, end: end + after.length };
}

/** Puts a block among the children of an element. A comment stays with the line that it ends, or the node below it. */
export function insertion(outline: Outline, parent: XmlElement, index: number, block: string): Replacement {
  const { text } = outline;
  const { children, startTag, endTag } = parent;
  const outer = indentOf(outline, parent);
  const sibling = children.find((child) => beginsLine(outline, child));
  const indent = sibling ? indentOf(outline, sibling) : outer + indentStep(outline);
  const line = `\n${indent}${reindented(block, '', indent)}`;
  const filling = beginsLine(outline, parent) ? `${line}\n${outer}` : block;
  if (!endTag) {
    const start = text.slice(0, startTag.end - '/>'.length).trimEnd().length;
    return { start, end: startTag.end, text: `>${filling}</${parent.tag}>` };
  }
  const after = index > 0 ? spanOf(children[index - 1]).end : startTag.end;
  COMMENTS_TO_END_OF_LINE.lastIndex = after;
  const endsLine = COMMENTS_TO_END_OF_LINE.test(text);
  const start = endsLine ? COMMENTS_TO_END_OF_LINE.lastIndex : after;
  return { start, end: start, text: endsLine ? line : after === endTag.start && index === 0 ? filling : block };
}
