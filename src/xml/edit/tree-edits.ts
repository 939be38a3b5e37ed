/** The edits of a graphical editor, each as a few replacements in the text. They throw an Error that says why not. */
import { attributeValue, findAttribute, type XmlElement } from '../element.js';
import { escapeXml } from '../entities.js';
import { type Replacement, TextEdits } from '../migrate/text-edits.js';
import { parseElements } from '../parse-elements.js';
import { KIND_OF_TAG } from '../read-models.js';
import { contains, elementsOf, Outline, spanOf, typeOf } from './outline.js';
import { beginsLine, blockOf, indentOf, indentStep, insertion, reindented, roomOf } from './spacing.js';

export interface TreeEdit {
  /** In the order of the text, with offsets in the old text. */
  readonly replacements: readonly Replacement[];
  /** An offset in the new text, within the node that the edit was about. */
  readonly cursor: number;
}

/** A place among the children of a node or a tree. */
export interface Slot {
  readonly parent: XmlElement;
  readonly index: number;
}

/** A node that is yet to be written. */
export interface Sketch {
  readonly tag: string;
  readonly attributes?: Readonly<Record<string, string>>;
}

const OFF = 'true';
const OFF_WITH_CONDITION = /^true \|\| \((.*)\)$/s;
/** Version 3 has no `_skipIf`. */
const OFF_WRAPPER = { tag: 'BlackboardCheckInt', attributes: { name: 'switched_off', value_A: '0', value_B: '1' } };
/** What makes a subtree use its caller's keys, in each version. */
const SHARING = { 2: {}, 3: { __shared_blackboard: 'true' }, 4: { _autoremap: 'true' } };

function opening({ tag, attributes = {} }: Sketch): string {
  return `<${tag}${Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapeXml(value)}"`)
    .join('')}`;
}

export const formatSketch = (sketch: Sketch): string => `${opening(sketch)}/>`;

function enclosed(sketch: Sketch, blocks: readonly string[], step: string): string {
  const lines = blocks.map((block) => `\n${step}${reindented(block, '', step)}`);
  return `${opening(sketch)}>${lines.join('')}\n</${sketch.tag}>`;
}

/**
 * Makes an edit. `change` gives the replacement that writes the node that it was about, or else that node.
 * A file that does not state its version gets the mark if the edit would make it read as another.
 */
function edit(outline: Outline, change: (edits: TextEdits) => Replacement | XmlElement): TreeEdit {
  const edits = new TextEdits(outline.text);
  const subject = change(edits);
  if ('start' in subject) edits.replace(subject, subject.text);
  if (!outline.isMarked && new Outline(edits.apply()).format !== outline.format)
    edits.addAttribute(outline.root, 'BTCPP_format', String(outline.format), 'first');

  const { replacements } = edits;
  const [from, inside] = 'start' in subject ? [subject.start, subject.text.indexOf('<')] : [subject.startTag.start, 0];
  const earlier = replacements.filter(({ start, end }) => start < from && end <= from);
  const shift = earlier.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
  return { replacements, cursor: from + shift + inside + 1 };
}

export function slotOf(outline: Outline, node: XmlElement): Slot {
  const parent = outline.parentOf(node) as XmlElement;
  return { parent, index: parent.children.indexOf(node) };
}

/** The nodes in a text from the clipboard, each at the left margin. */
export function blocksIn(pasted: string): string[] {
  const text = `<root>\n${pasted.replace(/\r\n?/g, '\n')}\n</root>`;
  const root = parseElements(text, 'clipboard');
  const isNode = ({ tag }: XmlElement) => !/^(?:root|BehaviorTree|TreeNodesModel|include)$/.test(tag);
  if (root.children.length === 0 || root.text !== '' || !root.children.every(isNode))
    throw new Error('The clipboard holds no nodes. Copy a node, or its XML.');
  return root.children.map((node) => blockOf({ text }, node));
}

export function insertNodes(outline: Outline, { parent, index }: Slot, blocks: readonly string[]): TreeEdit {
  return edit(outline, () => insertion(outline, parent, index, blocks.join('\n')));
}

export function removeNode(outline: Outline, node: XmlElement): TreeEdit {
  const { parent, index } = slotOf(outline, node);
  return edit(outline, (edits) => {
    edits.replace(roomOf(outline, node), '');
    return parent.children[index + 1] ?? parent.children[index - 1] ?? parent;
  });
}

/** The slot's index counts the node, where it is now. */
export function moveNode(outline: Outline, node: XmlElement, { parent, index }: Slot): TreeEdit {
  if (contains(spanOf(node), parent.startTag.start)) throw new Error('A node cannot go inside itself.');
  if (parent.children[index] === node || parent.children[index - 1] === node) return edit(outline, () => node);
  return edit(outline, (edits) => {
    edits.replace(roomOf(outline, node), '');
    return insertion(outline, parent, index, blockOf(outline, node));
  });
}

/** Puts a new node around this one, and around any new blocks beside it. */
export function wrapNode(
  outline: Outline,
  node: XmlElement,
  wrapper: Sketch,
  { before = [], after = [] }: { before?: readonly string[]; after?: readonly string[] } = {},
): TreeEdit {
  const blocks = [...before, blockOf(outline, node), ...after];
  const block = beginsLine(outline, node)
    ? enclosed(wrapper, blocks, indentStep(outline))
    : `${opening(wrapper)}>${blocks.join('')}</${wrapper.tag}>`;
  const text = reindented(block, '', indentOf(outline, node));
  const made = edit(outline, () => ({ ...spanOf(node), text }));
  // The cursor goes to the new block, if there is one.
  const [tag] = /^<[^\s/>]+/.exec(before[0] ?? after.at(-1) ?? '') ?? [];
  const offset = !tag ? 0 : before.length > 0 ? text.indexOf(tag, 1) : text.lastIndexOf(tag);
  return { ...made, cursor: made.cursor + offset };
}

/** Takes a node away, and leaves its children and its comments in its place. */
export function unwrapNode(outline: Outline, node: XmlElement): TreeEdit {
  const { startTag, endTag, children } = node;
  if (!endTag || children.length === 0) throw new Error('Only a node with children can be unwrapped.');
  const content = outline.text.slice(startTag.end, endTag.start).trim();
  const text = reindented(content, indentOf(outline, children[0]), indentOf(outline, node));
  return edit(outline, () => ({ ...spanOf(node), text }));
}

/** Changes a node's type. It keeps its children, its name, its scripts and the ports that the new type has too. */
export function replaceNode(outline: Outline, node: XmlElement, sketch: Sketch, ports: readonly string[]): TreeEdit {
  const given = sketch.attributes ?? {};
  const staysCall = KIND_OF_TAG.get(sketch.tag) === 'subtree' && KIND_OF_TAG.get(node.tag) === 'subtree';
  const isKept = (name: string) =>
    name === 'name' ||
    ports.includes(name) ||
    Object.hasOwn(given, name) ||
    (name.startsWith('_') && (staysCall || !/^_(?:_|autoremap$)/.test(name)));
  return edit(outline, (edits) => {
    if (!staysCall) edits.setTag(node, sketch.tag);
    for (const [name, value] of Object.entries(given)) {
      if (name === 'ID' || !findAttribute(node, name)) write(outline, edits, node, name, value);
    }
    for (const attribute of node.attributes) if (!isKept(attribute.name)) edits.removeAttribute(attribute);
    return node;
  });
}

function write({ text }: Outline, edits: TextEdits, node: XmlElement, name: string, value: string | undefined): void {
  const old = findAttribute(node, name);
  if (value === old?.value) return;
  if (old && value !== undefined) {
    const end = old.span.end - 1;
    const quote = text[end];
    const escaped = quote === "'" ? escapeXml(value).replaceAll("'", '&apos;') : escapeXml(value);
    edits.replace({ start: text.indexOf(quote, old.span.start) + 1, end }, escaped);
  } else if (old) edits.removeAttribute(old);
  else if (value !== undefined) edits.addAttribute(node, name, value);
}

/** With no value, it takes the attribute away. */
export function setAttribute(outline: Outline, node: XmlElement, name: string, value: string | undefined): TreeEdit {
  return edit(outline, (edits) => {
    write(outline, edits, node, name, value);
    return node;
  });
}

function isOffWrapper(node: XmlElement): boolean {
  return (
    node.tag === OFF_WRAPPER.tag &&
    Object.entries(OFF_WRAPPER.attributes).every(([name, value]) => attributeValue(node, name) === value)
  );
}

export function isSwitchedOff(node: XmlElement): boolean {
  const script = attributeValue(node, '_skipIf') ?? '';
  return script === OFF || OFF_WITH_CONDITION.test(script) || isOffWrapper(node);
}

/** The check that never matches answers as its parent needs in order to go on to the next child. */
function switchInVersion3(outline: Outline, node: XmlElement): TreeEdit {
  const { parent } = slotOf(outline, node);
  const wrapper = [node, parent].find(isOffWrapper);
  if (wrapper) return unwrapNode(outline, wrapper);
  const return_on_mismatch = /^(?:Reactive)?Fallback(?:Star)?$/.test(typeOf(parent)) ? 'FAILURE' : 'SUCCESS';
  return wrapNode(outline, node, { ...OFF_WRAPPER, attributes: { ...OFF_WRAPPER.attributes, return_on_mismatch } });
}

/** Has a node passed over, or lets it run again. A condition for skipping that it had comes back. */
export function switchNode(outline: Outline, node: XmlElement): TreeEdit {
  if (outline.format === 2)
    throw new Error('Version 2 cannot pass over a node. Bring the file to version 4 with missiontree migrate.');
  if (outline.format === 3 || isOffWrapper(node)) return switchInVersion3(outline, node);
  const script = attributeValue(node, '_skipIf') ?? '';
  const off = script.trim() === '' ? OFF : `${OFF} || (${script})`;
  return setAttribute(outline, node, '_skipIf', isSwitchedOff(node) ? OFF_WITH_CONDITION.exec(script)?.[1] : off);
}

/** Moves a node into a new tree, and calls that in its place with the same keys. */
export function extractSubtree(outline: Outline, node: XmlElement, id: string): TreeEdit {
  const { root, trees, format } = outline;
  if (trees.some((tree) => outline.idOf(tree) === id)) throw new Error(`There is a tree "${id}" already.`);
  const values = elementsOf(node).flatMap(({ attributes }) => attributes.map(({ value }) => value.trim()));
  const unshared = format === 4 && values.find((value) => /^\{_.*\}$/.test(value));
  if (unshared)
    throw new Error(`A subtree could not share ${unshared}, since it begins with "_". Rename that key first.`);
  const [home] = outline.pathTo(node.startTag.start);
  const tree = enclosed({ tag: 'BehaviorTree', attributes: { ID: id } }, [blockOf(outline, node)], indentStep(outline));
  return edit(outline, (edits) => {
    // A file's only tree is its main one without saying so.
    if (trees.length === 1 && !findAttribute(root, 'main_tree_to_execute'))
      edits.addAttribute(root, 'main_tree_to_execute', outline.idOf(home));
    const added = insertion(outline, root, root.children.indexOf(trees.at(-1) as XmlElement) + 1, tree);
    edits.replace(added, added.text.startsWith('\n') ? `\n${added.text}` : added.text);
    return { ...spanOf(node), text: formatSketch({ tag: 'SubTree', attributes: { ID: id, ...SHARING[format] } }) };
  });
}
