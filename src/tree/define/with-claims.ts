import type { TreeNode } from '../node.js';
import type { Behavior } from '../node-type.js';
import { type SavedSection, Section } from '../runtime/section.js';

/** The behavior of a parent that is ticked only while it holds its type's claims. */
export function withClaims(inner: Behavior, waits: (inputs: never) => boolean): Behavior {
  return {
    ...inner,
    restore(node, saved: SavedSection) {
      node.activity = Section.restore(node, saved);
    },
    tick(node: TreeNode) {
      node.readInputs();
      node.setRunning();
      node.activity ??= new Section(node, node.nodeType.claims?.(node.inputs), waits(node.inputs as never));
      const section = node.activity as Section;
      if (!section.admits()) return node.waitForWake();
      const status = inner.tick(node);
      if (status !== 'RUNNING') section.leave();
      return status;
    },
    halt(node) {
      node.runtime.guarded(node, inner.halt);
      node.haltChildren();
      (node.activity as Section | undefined)?.leave();
    },
  };
}
