import { history, isolateHistory, undo } from '@codemirror/commands';
import { EditorState } from '@codemirror/state';
import { expect } from 'vitest';
import { encodeLike } from '../../../src/platform/encode-like.js';
import { decodeText } from '../../../src/text/decode.js';
import { elementsOf, Outline, spanOf } from '../../../src/xml/edit/outline.js';
import { blockOf } from '../../../src/xml/edit/spacing.js';
import * as edits from '../../../src/xml/edit/tree-edits.js';

const VALUES = ['3', '{goal}', `it's "so"`, 'a < b && c > d', 'two\nlines', '', 'é'];

/** The model of a file: its elements as plain data. It knows nothing of text. */
const plain = ({ tag, attributes, children }) => ({
  tag,
  attributes: Object.fromEntries(attributes.map(({ name, value }) => [name, value])),
  children: children.map(plain),
});
const made = ({ tag, attributes = {} }, children = []) => ({ tag, attributes: { ...attributes }, children });
const commentsOf = (element) => elementsOf(element).flatMap(({ comments }) => comments);

/**
 * Each kind of edit, done once to the text and once to the model. It gives the edit, and the elements whose lines may
 * change: whole, or only on the lines of their tags.
 */
const KINDS = {
  insert({ outline, slot, twinOf, pick }) {
    const sketch = { tag: 'Fresh', attributes: { value: pick(VALUES) } };
    twinOf(slot.parent).children.splice(slot.index, 0, made(sketch));
    return { edit: edits.insertNodes(outline, slot, [edits.formatSketch(sketch)]), isInserted: true, at: 'Fresh' };
  },
  paste({ outline, node, slot, twinOf }) {
    twinOf(slot.parent).children.splice(slot.index, 0, plain(node));
    const edit = edits.insertNodes(outline, slot, edits.blocksIn(blockOf(outline, node)));
    return { edit, isInserted: true, at: node.tag, gained: commentsOf(node) };
  },
  remove({ outline, node, put }) {
    put();
    return { edit: edits.removeNode(outline, node), whole: node, lost: commentsOf(node) };
  },
  move({ outline, node, slot, twinOf }) {
    if (elementsOf(node).includes(slot.parent)) return undefined;
    const from = twinOf(outline.parentOf(node)).children;
    twinOf(slot.parent).children.splice(slot.index, 0, plain(node));
    from.splice(from.indexOf(twinOf(node)), 1);
    return { edit: edits.moveNode(outline, node, slot), whole: node, isInserted: true, at: node.tag };
  },
  wrap({ outline, node, put }) {
    const sketch = { tag: 'Timeout', attributes: { msec: '5' } };
    put(made(sketch, [plain(node)]));
    return { edit: edits.wrapNode(outline, node, sketch), whole: node, at: 'Timeout' };
  },
  unwrap({ outline, node, put }) {
    if (node.children.length === 0) return undefined;
    put(...node.children.map(plain));
    return { edit: edits.unwrapNode(outline, node), whole: node };
  },
  replace({ outline, node, put, pick }) {
    const ports = node.attributes.map(({ name }) => name).filter((name) => name !== 'ID' && pick([true, false]));
    const isKept = ([name]) => ports.includes(name) || /^(?:name$|_(?!_|autoremap))/.test(name);
    const attributes = Object.fromEntries(Object.entries(plain(node).attributes).filter(isKept));
    const tag = pick(['Other', 'SequenceWithMemory', 'FallbackStar']);
    put(made({ tag, attributes }, node.children.map(plain)));
    return { edit: edits.replaceNode(outline, node, { tag }, ports), tags: node, at: tag };
  },
  set({ outline, node, twinOf, pick }) {
    const [name, value] = [pick(['name', ...node.attributes.map((each) => each.name)]), pick([...VALUES, undefined])];
    if (value === undefined) delete twinOf(node).attributes[name];
    else twinOf(node).attributes[name] = value;
    return { edit: edits.setAttribute(outline, node, name, value), tags: node, at: node.tag };
  },
  switchOff({ outline, node, twinOf }) {
    if (outline.format < 4 || edits.isSwitchedOff(node)) return undefined;
    const { attributes } = twinOf(node);
    attributes._skipIf = attributes._skipIf ? `true || (${attributes._skipIf})` : 'true';
    return { edit: edits.switchNode(outline, node), tags: node, at: node.tag };
  },
  extract({ outline, node, put, twinOf }) {
    const { root, trees, format, text } = outline;
    if (text.includes('{_')) return undefined;
    const ID = `Part${trees.length}`;
    const sharing = { 2: {}, 3: { __shared_blackboard: 'true' }, 4: { _autoremap: 'true' } }[format];
    put(made({ tag: 'SubTree', attributes: { ID, ...sharing } }));
    const slot = { parent: root, index: root.children.indexOf(trees.at(-1)) + 1 };
    twinOf(root).children.splice(slot.index, 0, made({ tag: 'BehaviorTree', attributes: { ID } }, [plain(node)]));
    if (trees.length === 1) twinOf(root).attributes.main_tree_to_execute ??= outline.idOf(trees[0]);
    return { edit: edits.extractSubtree(outline, node, ID), whole: node, isInserted: true, slot, at: 'SubTree' };
  },
};

/** The numbers of the lines that an edit has a reason to change. */
function linesAtStake({ text, root }, { whole, tags, isInserted, slot }) {
  const spans = [root.startTag, whole && spanOf(whole), tags?.startTag, tags?.endTag];
  if (isInserted) {
    const { parent, index } = slot;
    const end = index > 0 ? spanOf(parent.children[index - 1]).end : parent.startTag.end;
    const sharesLine = !/^([ \t]*<!--.*-->)*[ \t]*\n/.test(text.slice(end));
    spans.push(parent.endTag ? sharesLine && { start: end, end } : parent.startTag);
  }
  const lineOf = (offset) => text.slice(0, offset).split('\n').length - 1;
  const ranges = spans.filter(Boolean).map(({ start, end }) => [lineOf(start), lineOf(end)]);
  return (line) => ranges.some(([first, last]) => first <= line && line <= last);
}

const linesOf = (bytes) => bytes.toString('latin1').split(/(?<=\n)/);

/** Makes random edits of a file as the editor does, holds each against the model, and undoes them all. */
export function editAtRandom(original: Buffer, random: () => number, count: number): number {
  const pick = (list) => list[Math.floor(random() * list.length)];
  let state = EditorState.create({ doc: decodeText(original, 'file'), extensions: history({ minDepth: count }) });
  let [bytes, done] = [original, 0];
  for (let round = 0; round < count; round++) {
    const outline = new Outline(state.doc.toString());
    const nodes = outline.trees.flatMap((tree) => elementsOf(tree).slice(1));
    if (nodes.length === 0) break;
    const model = plain(outline.root);
    const twinList = elementsOf(model);
    const twins = new Map(elementsOf(outline.root).map((element, index) => [element, twinList[index]]));
    const [node, parent, kind] = [pick(nodes), pick([...nodes, ...outline.trees]), pick(Object.keys(KINDS))];
    const slot = { parent, index: Math.floor(random() * (parent.children.length + 1)) };
    const put = (...others) => {
      const { children } = twins.get(outline.parentOf(node));
      children.splice(children.indexOf(twins.get(node)), 1, ...others);
    };
    const result = KINDS[kind]({ outline, node, slot, pick, put, twinOf: (element) => twins.get(element) });
    if (!result) continue;

    const changes = result.edit.replacements.map(({ start, end, text }) => ({ from: start, to: end, insert: text }));
    state = state.update({ changes, annotations: isolateHistory.of('full') }).state;
    const saved = encodeLike(bytes, state.doc.toString());
    const after = new Outline(decodeText(saved, 'file'));
    const what = `${kind} of line ${node.position.line}`;
    if (after.isMarked && !outline.isMarked) model.attributes.BTCPP_format = String(outline.format);
    expect(plain(after.root), what).toEqual(model);
    expect(after.format, what).toBe(outline.format);
    expect([...commentsOf(after.root), ...(result.lost ?? [])].sort(), what).toEqual(
      [...commentsOf(outline.root), ...(result.gained ?? [])].sort(),
    );
    if (result.at) expect(after.pathTo(result.edit.cursor).at(-1).tag, what).toBe(result.at);

    const isAtStake = linesAtStake(outline, { slot, ...result });
    const untouched = linesOf(bytes).filter((_, line) => !isAtStake(line));
    let found = 0;
    for (const line of linesOf(saved)) if (line === untouched[found]) found++;
    expect(untouched[found], `${what} changed this line`).toBeUndefined();
    bytes = saved;
    done++;
  }
  while (undo({ state, dispatch: (transaction) => (state = transaction.state) }));
  expect(encodeLike(original, state.doc.toString()).equals(original)).toBe(true);
  return done;
}
