import type { TreeNode } from '../node.js';
import type { Claim, ClaimTable } from './claims.js';
import { hasStoppingPredecessor } from './stopper.js';

/** Work that a tick has started and that begins after it. Whoever is told to `begin` must release the claim. */
export interface Launch extends Claim {
  begin(): void;
}

/**
 * Begins work between ticks, once what was halted before it has stopped and its resources are free.
 * It cannot begin within the tick: a reactive control starts the new branch first and halts the old one afterwards.
 */
export class Launcher {
  private readonly pending = new Set<Launch>();

  constructor(private readonly claims: ClaimTable) {}

  add(launch: Launch): void {
    this.pending.add(launch);
  }

  remove(launch: Launch): void {
    if (this.pending.delete(launch)) this.claims.withdraw(launch);
  }

  hasPendingIn(cleanupRoot: TreeNode): boolean {
    return [...this.pending].some(({ node }) => node === cleanupRoot || node.isBelow(cleanupRoot));
  }

  beginWhatCan(): void {
    if (this.pending.size === 0) return;
    for (const launch of this.pending) {
      const { node } = launch;
      if (!node.runtime.lets(node) || hasStoppingPredecessor(node, false)) {
        this.claims.withdraw(launch);
        continue;
      }
      const answer = this.claims.request(launch);
      if (answer === 'waiting') continue;
      this.pending.delete(launch);
      if (answer === 'granted') {
        launch.begin();
      } else {
        node.activity = undefined;
        node.outcome = node.fail(answer.code, answer.message);
        node.wake();
      }
    }
  }
}
