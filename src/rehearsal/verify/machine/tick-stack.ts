import { builtinName } from '../../../tree/builtins.js';
import { Fallback } from '../../../tree/controls/fallback.js';
import { Sequence } from '../../../tree/controls/sequence.js';
import { MAX_ROUNDS_IN_A_TICK } from '../../../tree/decorators/rounds.js';
import type { TreeNode } from '../../../tree/node.js';
import type { NodeType } from '../../../tree/node-type.js';
import type { Status } from '../../../tree/status.js';
import type { Digest } from './digest.js';
import type { SearchedNode } from './searched-node.js';

/** They keep their whole place in their state, and never tick a child again that has ended. */
export const isInOrder = (type: NodeType): boolean => type === Sequence || type === Fallback;

/** Its one local variable counts the rounds of a tick, which matters only if there can be very many. */
const countsEveryRound = ({ nodeType, binding, inputs }: TreeNode): boolean =>
  builtinName(nodeType) === 'RecoveryNode' &&
  !binding &&
  (inputs.number_of_retries as number) < MAX_ROUNDS_IN_A_TICK - 1;

/**
 * The nodes that are being ticked. With it, a point within a tick can be recognised like a state between ticks, so that
 * a tick which asks n conditions costs n states and not 2^n paths. What a built-in node holds in local variables follows
 * from its state, its last status, and what its children have returned in this tick.
 */
export class TickStack {
  private readonly frames: SearchedNode[] = [];

  get top(): SearchedNode | undefined {
    return this.frames.at(-1);
  }

  /** Whether the local variables of all that is on the stack are known. */
  get isKnown(): boolean {
    const { frames } = this;
    if (frames[0].node.runtime.halting > 0) return false;
    for (let i = 0; i < frames.length - 1; i++) if (frames[i].isCustom) return false;
    return true;
  }

  enter(searched: SearchedNode): void {
    const { node, heard } = searched;
    searched.hasLocals ??= !searched.isInOrder && !countsEveryRound(node);
    searched.waitsBefore = node.runtime.pacer.waits;
    if (heard.length > 0) heard.length = 0;
    this.frames.push(searched);
  }

  /** There is no status if the tick has thrown. */
  leave(status: Status | undefined): void {
    const { node } = this.frames.pop() as SearchedNode;
    const caller = this.top;
    if (status && caller?.hasLocals) caller.heard.push(node.uid, status);
  }

  identify(digest: Digest): void {
    for (const { node, waitsBefore, heard } of this.frames) {
      digest.word(node.uid);
      digest.text(node.previous);
      digest.flag(waitsBefore === node.runtime.pacer.waits);
      digest.word(heard.length);
      for (const each of heard) digest.word(typeof each === 'number' ? each : each.charCodeAt(1));
    }
  }
}
