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

interface Order {
  /** Whether a child that ends within its first tick ends the tick too. */
  readonly yields?: boolean;
  /** Whether it stays at the child that has stopped it. */
  readonly keepsPlace?: boolean;
  /** How many of the last children it leaves out. */
  readonly spares?: number;
}

/** Gives a tick that takes the children from the current one, for as long as they return `goOn` or SKIPPED. */
export function tickInOrder(goOn: 'SUCCESS' | 'FAILURE', { yields = false, keepsPlace = false, spares = 0 }: Order) {
  return (node: InOrderNode): Status => {
    const { children, state } = node;
    const end = children.length - spares;
    if (state.skipped > 0 && node.previous === 'IDLE') state.skipped = 0;
    for (let i = state.index; i < end; state.index = ++i) {
      const mayYield = yields === true && i + 1 < end && children[i].status === 'IDLE';
      const status = children[i].tick();
      if (status === goOn) {
        if (mayYield === false) continue;
        state.index = i + 1;
        return node.wakeSoon();
      }
      if (status !== 'SKIPPED') {
        if (status !== 'RUNNING' && keepsPlace === false) state.index = 0;
        return status;
      }
      state.skipped++;
    }
    const allSkipped = state.skipped === end;
    rewind(node);
    if (!allSkipped) return goOn;
    node.haltChildren();
    return 'SKIPPED';
  };
}

/** Sequences and fallbacks that resume at a running child, and start over when they end or are halted. */
export function inOrder(type: string, goOn: 'SUCCESS' | 'FAILURE', yields: boolean, description: string): NodeType {
  return control(type, {
    description,
    flow: flowOf(goOn),
    state: firstPlace,
    halt: rewind,
    resumeAt: takePlace,
    tick: tickInOrder(goOn, { yields }),
  });
}
