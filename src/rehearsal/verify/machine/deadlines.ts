import type { TreeNode } from '../../../tree/node.js';
import { Cleanup } from '../../../tree/runtime/cleanup.js';
import { DueId, microsecondsOf } from './agenda.js';
import type { Bench } from './bench.js';
import type { SearchedNode } from './searched-node.js';

/** What stands in the place of a deadline that has not come. */
const AHEAD = 2 ** 50;

type Fields = Record<string, unknown>;

/**
 * The clock of a search stands at 0, so a node that sets a deadline writes its length. After the step, that length goes
 * into the agenda and the field is made `AHEAD`. When the deadline comes, the field is made 0. So the node's own code
 * decides what its deadline does, and no state differs from another by the mere passing of time.
 */
export class Deadlines {
  private readonly timed: readonly SearchedNode[];

  constructor(
    private readonly bench: Bench,
    nodes: readonly SearchedNode[],
  ) {
    this.timed = nodes.filter(({ node }) => node.nodeType.deadlines || node.behavior.cleansUp);
  }

  /** Called after each step. */
  collect(): void {
    for (const searched of this.timed) {
      const { node, profile } = searched;
      for (const [index, field] of (node.nodeType.deadlines ?? []).entries()) {
        const isOver = profile.isBuiltin ? node.status !== 'RUNNING' : searched.startsAfresh && node.status === 'IDLE';
        if (isOver) (node.state as Fields)[field] = 0;
        this.follow(searched, DueId.deadline(node.uid, index), stateOf, field);
      }
      if (node.behavior.cleansUp) this.follow(searched, DueId.cleanup(node.uid), cleanupOf, 'deadline');
    }
  }

  private follow(searched: SearchedNode, id: number, holderOf: typeof stateOf, field: string): void {
    const { agenda, gaps } = this.bench;
    const { node } = searched;
    const holder = holderOf(node);
    const value = holder?.[field];
    if (value === AHEAD) return;
    if (!holder || typeof value !== 'number' || !(value > 0 && value < Infinity)) {
      agenda.drop(id);
      return;
    }
    if (value > AHEAD / 2) gaps.add(node, 'calculates with a deadline that has not come. Set each one from `now`.');
    holder[field] = AHEAD;
    const length = microsecondsOf(value);
    const isCleanup = holderOf === cleanupOf;
    const happen = (): void => {
      (holderOf(node) as Fields)[field] = 0;
      if (isCleanup || searched.wokenIn === node.runtime.ticks) node.wake();
    };
    const heedsPause = !isCleanup && node.cleanupRoot === undefined;
    agenda.set({ id, kind: 'deadline', least: length, most: length, heedsPause, happen });
  }
}

const stateOf = ({ state }: TreeNode): Fields | undefined => state as Fields | undefined;

function cleanupOf({ activity }: TreeNode): Fields | undefined {
  return activity instanceof Cleanup && activity.status === 'RUNNING' ? (activity as unknown as Fields) : undefined;
}
