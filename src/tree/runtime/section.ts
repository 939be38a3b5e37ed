import type { Activity, TreeNode } from '../node.js';
import type { NodeStatus } from '../status.js';
import type { Refusal } from './claims.js';
import type { Launch } from './launcher.js';
import { Stopper } from './stopper.js';

/**
 * The stretch in which a node's claims or its cleanup are in force. Like an async action, it begins after the tick that
 * started it, when what was halted before has stopped. So it never holds what that one's cleanup needs.
 */
export class Section implements Activity, Launch {
  entered = false;
  /** The status that the node's own code is to see as `previous` at its first tick. */
  private first: NodeStatus | undefined;

  constructor(
    readonly node: TreeNode,
    readonly resources: readonly string[] = [],
    public waits = true,
  ) {
    this.first = node.previous;
    node.runtime.launcher.add(this);
  }

  save(): SavedSection {
    return { resources: this.resources, waits: this.waits, entered: this.entered, first: this.first };
  }

  begin(): void {
    this.entered = true;
    this.node.wake();
  }

  /** Whether the node's own code may be ticked. */
  admits(): boolean {
    if (!this.entered) return false;
    if (this.first) this.node.previous = this.first;
    this.first = undefined;
    return true;
  }

  /** The section of a node that has come back from a snapshot. If it was entered, it has yet to `reenter`. */
  static restore(node: TreeNode, { resources, waits, entered, first }: SavedSection): Section {
    return Object.assign(new Section(node, resources, waits), { entered, first });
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
  readonly first?: NodeStatus;
}
