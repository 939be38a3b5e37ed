import type { Typed } from '../define/typed.js';
import type { Failure } from '../failure.js';
import { defineNode } from '../node-type.js';
import { input } from '../ports/port.js';
import { Cleanup, type SavedCleanup } from '../runtime/cleanup.js';
import { type SavedSection, Section } from '../runtime/section.js';
import type { Status } from '../status.js';

const ports = {
  cleanup_msec: input.number({
    min: 0,
    default: 60_000,
    description: 'How long the cleanup may take before the mission is FAILED. 0 is no limit.',
  }),
};

/** How the first child ended, while the cleanup runs. */
interface State {
  status?: Status;
  failure?: Failure;
}

type FinallyNode = Typed<typeof ports, State>;

function startCleanup(node: FinallyNode, section: Section): Cleanup {
  section.leave();
  const cleanup = new Cleanup(node, node.inputs.cleanup_msec);
  node.activity = cleanup;
  return cleanup;
}

function awaitCleanup(node: FinallyNode, cleanup: Cleanup): Status {
  // The cleanup of an earlier, halted run still uses the second child.
  if (cleanup.isDetached) return node.waitForWake();
  cleanup.step();
  if (cleanup.status === 'RUNNING') return node.waitForWake();
  node.activity = undefined;
  node.child.halt();
  const { status = 'SUCCESS', failure } = node.state;
  if (failure) cleanup.reportFailure();
  if (status === 'FAILURE' || cleanup.status === 'FAILURE') return node.failWith(failure ?? cleanup.failure);
  return status === 'SKIPPED' ? node.skip('IDLE') : status;
}

export const Finally = defineNode(
  'Finally',
  {
    description: `Runs its first child, then its second to the end, however the first one ended: also after a halt or a
      cancel. Returns the first child's status, or FAILURE if the cleanup fails. The cleanup ignores a pause, keeps the
      enclosing locks, and is left out after an unknown outcome. Never ends within its first tick.`,
    ports,
  },
  { kind: 'control', timing: 'async', children: { min: 2, max: 2 } },
  {
    cleansUp: true,
    state: (): State => ({}),
    tick(node: FinallyNode) {
      node.readInputs();
      node.setStatus('RUNNING');
      node.activity ??= new Section(node);
      const { activity, child, state } = node;
      if (!(activity instanceof Section)) return awaitCleanup(node, activity as Cleanup);
      if (!activity.entered) return node.waitForWake();
      const status = child.tick();
      if (status === 'RUNNING') return status;
      state.status = status;
      state.failure = status === 'FAILURE' ? child.failure : undefined;
      return awaitCleanup(node, startCleanup(node, activity));
    },
    restore(node, saved: SavedSection | SavedCleanup) {
      node.activity = 'entered' in saved ? Section.restore(node, saved) : Cleanup.restore(node, saved);
    },
    halt(node: FinallyNode) {
      const { activity } = node;
      node.child.halt();
      if (activity instanceof Cleanup) activity.detach();
      else if (activity instanceof Section && activity.entered) startCleanup(node, activity).detach();
      else if (activity instanceof Section) activity.leave();
    },
  },
);
