import type { ControlContext } from '../context.js';
import { control } from '../define/control.js';
import type { NoPorts } from '../define/typed.js';
import type { NodeType } from '../node-type.js';
import type { Status } from '../status.js';

export const flowOf = (goOn: 'SUCCESS' | 'FAILURE') => (goOn === 'SUCCESS' ? 'sequence' : 'fallback');

/** The place of a control that takes its children one after another. */
export interface Place {
  index: number;
  skipped: number;
}

export type InOrderNode = ControlContext<NoPorts, Place>;

export const firstPlace = (): Place => ({ index: 0, skipped: 0 });

export function rewind({ state }: InOrderNode): void {
  state.index = 0;
  state.skipped = 0;
}

export function takePlace(node: InOrderNode, index = 0): void {
  node.haltChildren();
  node.state.index = index;
  node.state.skipped = 0;
}

/**
 * Ticks children from the current one for as long as they return `goOn` or SKIPPED. With `yields`, a child that ends
 * within its first tick ends the tick too. Past the last child it rewinds; otherwise it keeps its place.
 */
export function tickInOrder(
  node: InOrderNode,
  goOn: 'SUCCESS' | 'FAILURE',
  yields: boolean,
  end = node.children.length,
): Status {
  const { children, state } = node;
  if (state.skipped > 0 && node.previous === 'IDLE') state.skipped = 0;
  for (let i = state.index; i < end; ) {
    const child = children[i];
    const mayYield = yields === true && child.status === 'IDLE';
    const status = child.tick();
    if (status !== goOn && status !== 'SKIPPED') return status;
    state.index = ++i;
    if (status !== goOn) state.skipped++;
    else if (mayYield && i < end) return node.wakeSoon();
  }
  const allSkipped = state.skipped === end;
  rewind(node);
  if (!allSkipped) return goOn;
  node.haltChildren();
  return 'SKIPPED';
}

/** Sequences and fallbacks that resume at a running child, and start over when they end or are halted. */
export function inOrder(type: string, goOn: 'SUCCESS' | 'FAILURE', yields: boolean, description: string): NodeType {
  return control(type, {
    description,
    flow: flowOf(goOn),
    state: firstPlace,
    halt: rewind,
    resumeAt: takePlace,
    tick(node) {
      const status = tickInOrder(node, goOn, yields);
      if (status !== 'RUNNING') node.state.index = 0;
      return status;
    },
  });
}
