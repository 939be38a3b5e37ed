import type { Activity, TreeNode } from '../node.js';
import type { Refusal } from './claims.js';
import type { Launch } from './launcher.js';
import { Stopper } from './stopper.js';

/**
 * The stretch in which a `Lock` or a `Finally` is in force. Like an async action, it begins after the tick that
 * started it, when what was halted before has stopped. So it never holds what that one's cleanup needs.
 */
export class Section implements Activity, Launch {
  entered = false;

  constructor(
    readonly node: TreeNode,
    readonly resources: readonly string[] = [],
    public waits = true,
  ) {
    node.runtime.launcher.add(this);
  }

  save(): SavedSection {
    return { resources: this.resources, waits: this.waits, entered: this.entered };
  }

  begin(): void {
    this.entered = true;
    this.node.wake();
  }

  /** The section of a node that has come back from a snapshot. If it was entered, it has yet to `reenter`. */
  static restore(node: TreeNode, { resources, waits, entered }: SavedSection): Section {
    return Object.assign(new Section(node, resources, waits), { entered });
  }

  /** Takes its resources at once, or says why it cannot. */
  reenter(): Refusal | undefined {
    const { launcher, settings } = this.node.runtime;
    launcher.remove(this);
    this.waits = false;
    const answer = settings.claims.request(this);
    return typeof answer === 'string' ? undefined : answer;
  }

  /** Gives the resources back, once all that was halted within has stopped. */
  leave(): void {
    const { node } = this;
    node.activity = undefined;
    node.runtime.launcher.remove(this);
    if (this.entered) Stopper.afterAll(node.stoppers, () => node.runtime.settings.claims.release(this));
  }
}

export interface SavedSection {
  readonly resources: readonly string[];
  readonly waits: boolean;
  readonly entered: boolean;
}
