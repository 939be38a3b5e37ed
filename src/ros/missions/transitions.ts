import type { TransitionEvent } from '../../mission/events.js';
import type { Mission } from '../../mission/mission.js';
import type { NodeInfo } from '../../tree/context.js';
import type { NodeStatus } from '../../tree/status.js';

/**
 * Hands over a mission's transitions, those of one tick together. It leaves out what tells a watcher nothing: a return
 * to IDLE after an end, a RUNNING that ends within its tick, and the same answer again from a guard.
 */
export function watchTransitions(mission: Mission, onBatch: (batch: readonly TransitionEvent[]) => void): void {
  const told = new WeakMap<NodeInfo, NodeStatus>();
  const batch = new Set<TransitionEvent>();
  /** The nodes that became RUNNING in this tick. */
  const begun = new Map<NodeInfo, TransitionEvent>();
  let due = false;

  function flush(): void {
    for (const node of begun.keys()) told.set(node, 'RUNNING');
    const events = [...batch];
    due = false;
    begun.clear();
    batch.clear();
    if (events.length > 0) onBatch(events);
  }

  mission.on('transition', (event) => {
    const { node, status } = event;
    batch.delete(begun.get(node) as TransitionEvent);
    begun.delete(node);
    if (status === 'RUNNING') begun.set(node, event);
    else if (status === 'IDLE' ? told.get(node) !== 'RUNNING' : told.get(node) === status) return;
    else told.set(node, status);
    batch.add(event);
    if (!due) queueMicrotask(flush);
    due = true;
  });
}
