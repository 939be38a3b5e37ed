import type { SourcePosition } from '../text/diagnostic.js';

/** A range of offsets in the text that `normalizeText` gives. `end` is just past the last character. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** One attribute, with its entities resolved. The position is that of its name. */
export interface XmlAttribute {
  readonly name: string;
  readonly value: string;
  readonly position: SourcePosition;
  /** From the name to the closing quote. */
  readonly span: Span;
}

/** One element. The position is that of its `<`. */
export interface XmlElement {
  readonly tag: string;
  readonly attributes: readonly XmlAttribute[];
  readonly children: readonly XmlElement[];
  /** Its own text and CDATA, joined and trimmed. */
  readonly text: string;
  /** Where its first text is, not counting CDATA. */
  readonly textPosition?: SourcePosition;
  /** The comments directly inside it, without their marks. */
  readonly comments: readonly string[];
  readonly position: SourcePosition;
  readonly startTag: Span;
  /** Absent when the start tag closes itself. */
  readonly endTag?: Span;
}

/** An element's attribute of this name, with its position. */
export function findAttribute(element: Pick<XmlElement, 'attributes'>, name: string): XmlAttribute | undefined {
  return element.attributes.find((attribute) => attribute.name === name);
}

/** The value of an element's attribute, if it has that. */
export function attributeValue(element: Pick<XmlElement, 'attributes'>, name: string): string | undefined {
  return findAttribute(element, name)?.value;
}
