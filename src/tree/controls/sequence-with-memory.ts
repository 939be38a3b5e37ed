import { control } from '../define/control.js';
import type { Status } from '../status.js';
import { firstPlace, type InOrderNode, rewind, takePlace, tickInOrder } from './in-order.js';

function tickFromPlace(yields: boolean): (node: InOrderNode) => Status {
  const tick = tickInOrder('SUCCESS', { yields, keepsPlace: true });
  return (node) => {
    const status = tick(node);
    if (status === 'SUCCESS') node.haltChildren();
    if (status === 'FAILURE') for (let i = node.state.index; i < node.children.length; i++) node.children[i].halt();
    return status;
  };
}

export const SequenceWithMemory = control('SequenceWithMemory', {
  description: `A Sequence that keeps its place after a FAILURE and after a halt: the next run begins at the child that
    failed or was halted. It is RUNNING between children that succeed at once.`,
  keepsStatuses: true,
  flow: 'sequence',
  state: firstPlace,
  resumeAt: takePlace,
  tick: tickFromPlace(true),
});

export const SequenceStar = control('SequenceStar', {
  description: "Version 3's Sequence that begins its next run at the child that failed. A halt rewinds it.",
  keepsStatuses: true,
  flow: 'sequence',
  state: firstPlace,
  halt: rewind,
  resumeAt: takePlace,
  tick: tickFromPlace(false),
});
