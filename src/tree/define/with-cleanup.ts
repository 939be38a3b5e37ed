import type { TreeNode } from '../node.js';
import type { Behavior } from '../node-type.js';
import { Cleanup, type SavedCleanup } from '../runtime/cleanup.js';
import { type SavedSection, Section } from '../runtime/section.js';
import type { Status } from '../status.js';

function haltAllButCleanup({ children }: TreeNode): void {
  for (let i = 0; i < children.length - 1; i++) children[i].halt();
}

function awaitCleanup(node: TreeNode, cleanup: Cleanup): Status {
  // The cleanup of an earlier, halted run still uses the last child.
  if (cleanup.isDetached) return node.waitForWake();
  cleanup.step();
  if (cleanup.status === 'RUNNING') return node.waitForWake();
  node.activity = undefined;
  haltAllButCleanup(node);
  const { status = 'SUCCESS', failure } = cleanup.after;
  if (failure) cleanup.reportFailure();
  if (status === 'FAILURE' || cleanup.status === 'FAILURE') return node.failWith(failure ?? cleanup.failure);
  return status === 'SKIPPED' ? node.skip('IDLE') : status;
}

/** The behavior of a control whose last child runs to its end after the control has ended or was halted. */
export function withCleanup(inner: Behavior, limitMs: (inputs: never) => number): Behavior {
  function startCleanup(node: TreeNode, section: Section, after: Cleanup['after']): Cleanup {
    section.leave();
    const cleanup = new Cleanup(node, limitMs(node.inputs as never), after);
    node.activity = cleanup;
    return cleanup;
  }

  return {
    ...inner,
    cleansUp: true,
    tick(node) {
      node.readInputs();
      node.setRunning();
      node.activity ??= new Section(node);
      const { activity } = node;
      if (!(activity instanceof Section)) return awaitCleanup(node, activity as Cleanup);
      if (!activity.admits()) return node.waitForWake();
      const status = inner.tick(node);
      if (status === 'RUNNING') return status;
      const failure = status === 'FAILURE' ? node.blamedFailure : undefined;
      return awaitCleanup(node, startCleanup(node, activity, { status, failure }));
    },
    restore(node, saved: SavedSection | SavedCleanup) {
      node.activity = 'entered' in saved ? Section.restore(node, saved) : Cleanup.restore(node, saved);
    },
    halt(node) {
      const { activity } = node;
      if (activity instanceof Section) node.runtime.guarded(node, inner.halt);
      haltAllButCleanup(node);
      if (activity instanceof Cleanup) activity.detach();
      else if (activity instanceof Section && activity.entered) startCleanup(node, activity, {}).detach();
      else if (activity instanceof Section) activity.leave();
    },
  };
}
