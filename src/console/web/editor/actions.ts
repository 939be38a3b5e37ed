import { isCall, spanOf, typeOf } from '../../../xml/edit/outline.js';
import { blockOf } from '../../../xml/edit/spacing.js';
import * as edits from '../../../xml/edit/tree-edits.js';
import type { XmlElement } from '../../../xml/element.js';
import type { Relation } from '../tree/dragging.js';
import type { Drawing } from './drawing.js';
import type { Editing } from './editing.js';

/** An action that needs an answer first. */
export type Asking = 'add' | 'wrap' | 'replace' | 'extract';

/** A row of the table from which the toolbar and the keys are both made. */
export interface Action {
  readonly label: string;
  /** As `keyOf` gives them. The first is the one that is shown. */
  readonly keys: readonly string[];
  /** Stands in the toolbar in place of the label. */
  readonly sign?: string;
  /** Absent while it cannot be done. */
  readonly run: (() => void) | undefined;
}

/** For the Paste button, since a page may read the system's clipboard only when its keys are pressed. */
let copied = '';

export function keyOf({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key.replace('Arrow', '');
  return `${ctrlKey || metaKey ? 'Ctrl+' : ''}${altKey ? 'Alt+' : ''}${shiftKey ? 'Shift+' : ''}${name}`;
}

export function slotAt({ outline }: Drawing, node: XmlElement, relation: Relation): edits.Slot {
  if (relation === 'inside') return { parent: node, index: node.children.length };
  const { parent, index } = edits.slotOf(outline, node);
  return { parent, index: relation === 'after' ? index + 1 : index };
}

/** Where new nodes can go, the likeliest first. */
export function relationsTo({ palette, drawing }: Editing, node: XmlElement): Relation[] {
  const inside: Relation[] = palette.hasRoom(node) ? ['inside'] : [];
  return node === drawing?.tree ? ['inside'] : [...inside, 'after', 'before'];
}

/** A place that takes only one node gets a Sequence for those that are there and the new ones. */
export function addNodes(editing: Editing, relation: Relation, blocks: () => readonly string[]): void {
  const { drawing, chosen, palette } = editing;
  if (!drawing || !chosen) return;
  const slot = slotAt(drawing, chosen, relation);
  const [only] = slot.parent.children;
  const isFull = slot.parent.children.length === 1 && !palette.hasRoom(slot.parent);
  editing.edit((outline) => {
    if (!isFull) return edits.insertNodes(outline, slot, blocks());
    if (chosen === drawing.tree && palette.hasRoom(only))
      return edits.insertNodes(outline, slotAt(drawing, only, 'inside'), blocks());
    return edits.wrapNode(outline, only, { tag: 'Sequence' }, { [slot.index === 0 ? 'before' : 'after']: blocks() });
  });
}

export function canMove(
  { drawing, palette }: Editing,
  node: XmlElement,
  target: XmlElement,
  relation: Relation,
): boolean {
  if (!drawing || node === drawing.tree || (target === drawing.tree && relation !== 'inside')) return false;
  const { start, end } = spanOf(node);
  if (start <= target.startTag.start && target.startTag.start < end) return false;
  const { parent } = slotAt(drawing, target, relation);
  return parent.children.includes(node) || palette.hasRoom(parent);
}

export function copy({ drawing, chosen }: Editing): string {
  if (drawing && chosen && chosen !== drawing.tree) copied = blockOf(drawing.outline, chosen);
  return copied;
}

export function paste(editing: Editing, text: string): void {
  if (editing.chosen) addNodes(editing, relationsTo(editing, editing.chosen)[0], () => edits.blocksIn(text));
}

/** Shows the tree that a node calls. Undefined if it calls none. */
export function openerOf({ drawing, palette, text, show }: Editing, node: XmlElement): (() => void) | undefined {
  const entry = palette.entryOf(node);
  const own = drawing?.outline.trees.find((tree) => drawing.outline.idOf(tree) === typeOf(node));
  if (own && (isCall(node) || entry?.kind === 'subtree')) return () => text.select(own);
  const { file, type } = entry ?? {};
  return file === undefined ? undefined : () => show({ file }, type);
}

export function actionsOf(editing: Editing, ask: (what: Asking) => void): Action[] {
  const { text, drawing, chosen, edit } = editing;
  const node = chosen === drawing?.tree ? undefined : chosen;
  const onNode = (make: typeof edits.removeNode) => node && (() => edit((outline) => make(outline, node)));
  const { parent, index = 0 } = (drawing && node && edits.slotOf(drawing.outline, node)) ?? {};
  const moveTo = (target: XmlElement | undefined, relation: Relation) =>
    drawing && node && target && canMove(editing, node, target, relation)
      ? () => edit((outline) => edits.moveNode(outline, node, slotAt(drawing, target, relation)))
      : undefined;
  const copyOut = () => void navigator.clipboard?.writeText(copy(editing)).catch(() => {});
  return [
    { label: 'Undo', sign: '↶', keys: ['Ctrl+Z'], run: text.canUndo ? text.undo : undefined },
    { label: 'Redo', sign: '↷', keys: ['Ctrl+Shift+Z', 'Ctrl+Y'], run: text.canRedo ? text.redo : undefined },
    { label: 'Add', keys: ['A', 'Insert'], run: chosen && (() => ask('add')) },
    { label: 'Wrap', keys: ['W'], run: node && (() => ask('wrap')) },
    { label: 'Unwrap', keys: ['U'], run: node?.children.length ? onNode(edits.unwrapNode) : undefined },
    { label: 'Replace', keys: ['R'], run: node && (() => ask('replace')) },
    { label: 'Extract', keys: ['E'], run: node && (() => ask('extract')) },
    { label: 'Open', keys: ['O'], run: node && openerOf(editing, node) },
    {
      label: node && edits.isSwitchedOff(node) ? 'Switch on' : 'Switch off',
      keys: ['S'],
      run: onNode(edits.switchNode),
    },
    { label: 'Copy', keys: ['C'], run: node && (() => copy(editing) && copyOut()) },
    { label: 'Paste', keys: ['V'], run: chosen && (() => paste(editing, copied)) },
    { label: 'Remove', keys: ['Delete', 'Backspace'], run: onNode(edits.removeNode) },
    { label: 'Move up', sign: '↑', keys: ['Shift+Up'], run: moveTo(parent?.children[index - 1], 'before') },
    { label: 'Move down', sign: '↓', keys: ['Shift+Down'], run: moveTo(parent?.children[index + 1], 'after') },
    { label: 'Move out', sign: '←', keys: ['Shift+Left'], run: moveTo(parent, 'after') },
    {
      label: 'Move into the node above',
      sign: '→',
      keys: ['Shift+Right'],
      run: moveTo(parent?.children[index - 1], 'inside'),
    },
  ];
}
