import { decorator } from '../define/control.js';
import type { Typed } from '../define/typed.js';
import type { TreeNode } from '../node.js';
import { input, output } from '../ports/port.js';
import { listOf, type PortType, unknownType } from '../ports/port-type.js';
import { isStorable, storeValue } from '../snapshot/stored-value.js';
import type { Status } from '../status.js';
import { walk } from '../walk.js';

/** Anything that can be gone through. It is copied when the work begins. */
const anyList: PortType<Iterable<unknown>> = {
  name: 'any[]',
  parse: (text) => listOf(unknownType).parse(/^\s*\[/.test(text) ? `json:${text}` : text),
  accept: (value) => (Symbol.iterator in Object(value) ? (value as Iterable<unknown>) : undefined),
  format: (items) => `json:${JSON.stringify([...items])}`,
};

const ports = {
  items: input(anyList, { description: 'A list of anything. As text: `a;b;c`, or a list in JSON.' }),
  item: output.unknown({ description: 'The current item.' }),
  index: output.integer({ description: 'Its number, from 0.' }),
};

interface Place {
  /** The list as it was at the start. It is frozen, so that a journal stores it once. */
  items?: readonly unknown[];
  index: number;
  hasFailed: boolean;
}

type ForEachNode = Typed<typeof ports, Place>;

function forget({ state }: { readonly state: Place }): void {
  Object.assign(state, { items: undefined, index: 0, hasFailed: false });
}

/** What a node below has kept of its place was about another item. */
function moveTo(node: ForEachNode, index: number): void {
  node.state.index = index;
  walk<TreeNode>(node.child, (below) => {
    if (below.nodeType.resumable && !below.busy) node.resumeAt(below);
  });
}

/** A list that has come back from a snapshot has the same content, but not the same objects. */
function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  if (a.every((item, i) => item === b[i])) return true;
  return isStorable([a, b]) && JSON.stringify(storeValue(a)) === JSON.stringify(storeValue(b));
}

function tickItem(node: ForEachNode): Status {
  const status = node.child.tick();
  node.state.hasFailed = status === 'FAILURE';
  if (status === 'RUNNING' || status === 'FAILURE') return status;
  node.child.halt();
  moveTo(node, node.state.index + 1);
  return 'SUCCESS';
}

function hasUnseenSuccess(node: TreeNode): boolean {
  return node.busy && (node.outcome === 'SUCCESS' || node.children.some(hasUnseenSuccess));
}

export const ForEach = decorator('ForEach', {
  description: `Runs its child once for each item of a list, as the list was at the start, and fails as soon as the child
    does. It keeps its place through a halt: the next run begins with the item that was halted. After a FAILURE the
    next run begins with the item that failed, unless it is given another list. It is RUNNING between items.`,
  ports,
  flow: 'loop',
  state: (): Place => ({ items: undefined, index: 0, hasFailed: false }),
  resumeAt(node, index) {
    if (index === undefined) forget(node);
  },
  // A guard may fail in the very tick that would have seen the item's last action succeed. That item is done.
  halt(context) {
    const node = context as ForEachNode;
    const { runtime } = node;
    if (!runtime.ending && hasUnseenSuccess(node.child)) runtime.withActionsHeld(() => tickItem(node));
  },
  tick(context) {
    const node = context as ForEachNode;
    const { state, inputs, outputs } = node;
    if (!state.items || (state.hasFailed && !isSameList(state.items, [...inputs.items]))) {
      state.items = Object.freeze([...inputs.items]);
      moveTo(node, 0);
    }
    state.hasFailed = false;
    if (state.index < state.items.length) {
      if (!node.child.busy) [outputs.item, outputs.index] = [state.items[state.index], state.index];
      const status = tickItem(node);
      if (status !== 'SUCCESS') return status;
      if (state.index < state.items.length) return node.wakeSoon();
    }
    forget(node);
    return 'SUCCESS';
  },
});
