import type { FormatVersion } from '../../tree/definition.js';
import { attributeValue, type Span, type XmlElement } from '../element.js';
import { parseElements } from '../parse-elements.js';
import { readDocument } from '../read-document.js';
import { KIND_OF_TAG } from '../read-models.js';
import { detectFormat } from '../versions/detect-format.js';

/** A mission file as it is written, in its own version and with the place of every tag. The graphical edits work on it. */
export class Outline {
  readonly root: XmlElement;
  /** Its `<BehaviorTree>` elements. */
  readonly trees: readonly XmlElement[];
  readonly format: FormatVersion;
  /** Whether the file states its version. */
  readonly isMarked: boolean;
  private readonly parents = new Map<XmlElement, XmlElement>();

  /** @param text As `normalizeText` gives it. Throws an InputError if it is no XML, or no mission. */
  constructor(
    readonly text: string,
    file = 'mission.xml',
  ) {
    this.root = parseElements(text, file);
    const document = readDocument(this.root, []);
    this.isMarked = document.mark !== undefined;
    this.format = document.mark ?? detectFormat(document, undefined, []);
    this.trees = this.root.children.filter(({ tag }) => tag === 'BehaviorTree');
    for (const parent of elementsOf(this.root)) for (const child of parent.children) this.parents.set(child, parent);
  }

  parentOf(element: XmlElement): XmlElement | undefined {
    return this.parents.get(element);
  }

  /** The elements around an offset, from a child of `<root>` inwards. */
  pathTo(offset: number): XmlElement[] {
    const path: XmlElement[] = [];
    const around = ({ children }: XmlElement) => children.find((child) => contains(spanOf(child), offset));
    for (let element = around(this.root); element; element = around(element)) path.push(element);
    return path;
  }

  idOf(tree: XmlElement): string {
    return attributeValue(tree, 'ID') || `BehaviorTree_${this.trees.indexOf(tree)}`;
  }
}

/** An element and all within it, in the order of the text. */
export function elementsOf(element: XmlElement, found: XmlElement[] = []): XmlElement[] {
  found.push(element);
  for (const child of element.children) elementsOf(child, found);
  return found;
}

export function spanOf({ startTag, endTag = startTag }: XmlElement): Span {
  return { start: startTag.start, end: endTag.end };
}

export function contains({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset < end;
}

export const isCall = ({ tag }: XmlElement): boolean => KIND_OF_TAG.get(tag) === 'subtree';

/** The type of a node in the short or the long form. For a call of a subtree, the ID of that tree. */
export function typeOf(node: XmlElement): string {
  return (KIND_OF_TAG.has(node.tag) && attributeValue(node, 'ID')) || node.tag;
}
