import type { Timer } from '../clock.js';
import { failureAt } from '../failure.js';
import type { TreeNode } from '../node.js';
import type { Block } from './blocks.js';
import { Stopper } from './stopper.js';

export type Abort = 'halted' | 'paused' | 'suspended';

/** The time that an action has to stop. When it is over, what the action claims is blocked and its mission fails. */
export class Grace {
  /** What the action has blocked by outstaying it. */
  blocks: readonly Block[] = [];
  private readonly stopper: Stopper;
  private readonly timer: Timer;

  constructor(
    readonly node: TreeNode,
    why: Abort,
    readonly claimed: readonly string[],
  ) {
    const { runtime } = node;
    const graceMs = node.nodeType.graceMs ?? runtime.settings.graceMs;
    this.stopper = new Stopper(node);
    runtime.graces.add(this);
    this.timer = runtime.clock.setTimer(graceMs, () => {
      const failure = failureAt(node, 'not-stopped', `It was ${why} and has not stopped within ${graceMs} ms.`);
      runtime.graces.delete(this);
      this.stopper.giveUp();
      this.blocks = runtime.loseTrackOf(node, failure);
    });
  }

  /** The action has settled, in time or late. */
  end(): void {
    const { runtime } = this.node;
    this.timer.cancel();
    runtime.graces.delete(this);
    this.stopper.stopped();
    runtime.settings.claims.lift(this.blocks);
  }
}
