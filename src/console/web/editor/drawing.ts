import type { RunNode } from '../../../store/records.js';
import { elementsOf, isCall, type Outline, typeOf } from '../../../xml/edit/outline.js';
import { isSwitchedOff, type Sketch } from '../../../xml/edit/tree-edits.js';
import { attributeValue, type XmlElement } from '../../../xml/element.js';
import { KIND_OF_TAG } from '../../../xml/read-models.js';
import type { PaletteEntry } from '../../drafts/answers.js';
import type { MissionText } from './mission-text.js';

/** The types of node, and the trees, that a mission can use. */
export class Palette {
  private readonly byName: Map<string, PaletteEntry>;

  constructor(readonly entries: readonly PaletteEntry[]) {
    this.byName = new Map(entries.map((entry) => [`${entry.kind === 'subtree'} ${entry.type}`, entry]));
  }

  entryOf(node: XmlElement): PaletteEntry | undefined {
    const type = typeOf(node);
    // Versions 2 and 3 may call a tree by its bare name.
    return this.byName.get(`${isCall(node)} ${type}`) ?? this.byName.get(`true ${type}`);
  }

  /** Whether a node or a tree has room for one more child. */
  hasRoom(parent: XmlElement): boolean {
    const { length } = parent.children;
    if (parent.tag === 'BehaviorTree') return length === 0;
    const entry = this.entryOf(parent);
    return entry ? length < (entry.maxChildren ?? Infinity) : length > 0;
  }
}

/** A name that no tag could have is written in the long form. */
export function sketchOf({ type, kind }: PaletteEntry): Sketch {
  if (kind !== 'subtree' && /^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(type)) return { tag: type };
  const [tag] = [...KIND_OF_TAG].find(([, each]) => each === kind) as [string, string];
  return { tag, attributes: { ID: type } };
}

export const nameOf = (node: XmlElement): string => attributeValue(node, 'name') || typeOf(node);

export function mainTreeOf(outline: Outline): XmlElement | undefined {
  const id = attributeValue(outline.root, 'main_tree_to_execute');
  return outline.trees.find((tree) => outline.idOf(tree) === id) ?? outline.trees[0];
}

/** One tree of the text, as the tree view takes it. Its first node stands for the `<BehaviorTree>` itself. */
export interface Drawing {
  readonly outline: Outline;
  readonly tree: XmlElement;
  readonly nodes: readonly RunNode[];
  /** In the same order. */
  readonly elements: readonly XmlElement[];
  readonly byUid: ReadonlyMap<number, XmlElement>;
  readonly uids: ReadonlyMap<XmlElement, number>;
  /** The nodes that are switched off, or below one that is. */
  readonly off: ReadonlySet<number>;
}

export function drawingOf(text: MissionText, outline: Outline, tree: XmlElement, palette: Palette): Drawing {
  const elements = elementsOf(tree);
  const uids = new Map(elements.map((element) => [element, text.uidOf(element)]));
  const off = new Set<number>();
  const nodes = elements.map((element): RunNode => {
    const [uid, parent] = [uids.get(element) as number, uids.get(outline.parentOf(element) as XmlElement)];
    if (isSwitchedOff(element) || off.has(parent ?? -1)) off.add(uid);
    const name = element === tree ? outline.idOf(tree) : nameOf(element);
    const guess = element === tree || isCall(element) ? 'subtree' : element.children.length > 0 ? 'control' : 'action';
    const ports = element.attributes.filter((attribute) => attribute.name !== 'ID' && attribute.name !== 'name');
    return {
      ...{ uid, parent, name, path: name, position: element.position },
      type: isCall(element) ? element.tag : typeOf(element),
      kind: palette.entryOf(element)?.kind ?? guess,
      attributes: Object.fromEntries(ports.map((attribute) => [attribute.name, attribute.value])),
    };
  });
  return {
    outline,
    tree,
    nodes,
    elements,
    uids,
    off,
    byUid: new Map([...uids].map(([element, uid]) => [uid, element])),
  };
}
