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
  /** The pending work that a pause has stopped, until it has asked for its resources again. */
  private resuming: Set<Launch> | undefined;

  constructor(private readonly claims: ClaimTable) {}

  add(launch: Launch): void {
    this.pending.add(launch);
  }

  /** Adds work that a pause has stopped. It goes on before the branches that were waiting for what it held. */
  addAgain(launch: Launch): void {
    this.add(launch);
    this.resuming = (this.resuming ?? new Set<Launch>()).add(launch);
  }

  remove(launch: Launch): void {
    this.resuming?.delete(launch);
    if (this.pending.delete(launch)) this.claims.withdraw(launch);
  }

  hasPendingIn(cleanupRoot: TreeNode): boolean {
    return [...this.pending].some(({ node }) => node === cleanupRoot || node.isBelow(cleanupRoot));
  }

  beginWhatCan(): void {
    if (this.pending.size === 0) return;
    if (this.resuming) for (const launch of this.resuming) this.tryToBegin(launch);
    for (const launch of this.pending) this.tryToBegin(launch);
  }

  private tryToBegin(launch: Launch): void {
    const { node } = launch;
    if (!node.runtime.lets(node) || hasStoppingPredecessor(node, false) || this.givesWay(launch)) {
      this.claims.withdraw(launch);
      return;
    }
    this.resuming?.delete(launch);
    const answer = this.claims.request(launch);
    if (answer === 'waiting') return;
    this.pending.delete(launch);
    if (answer === 'granted') {
      launch.begin();
    } else {
      node.activity = undefined;
      node.outcome = node.fail(answer.code, answer.message);
      node.wake();
    }
  }

  private givesWay(launch: Launch): boolean {
    const { resuming } = this;
    if (!resuming || resuming.has(launch) || launch.node.cleanupRoot) return false;
    return [...resuming].some(({ resources }) => resources.some((name) => launch.resources.includes(name)));
  }
}
