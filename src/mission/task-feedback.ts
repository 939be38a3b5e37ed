import type { NodeInfo } from '../tree/context.js';
import type { Mission } from './mission.js';
import type { TaskFeedback } from './task.js';

/** Reports a mission's running leaves when they change or make progress: once for all that one tick did. */
export function watchForFeedback(mission: Mission, onFeedback: (feedback: TaskFeedback) => void): void {
  const progress = new WeakMap<NodeInfo, Readonly<Record<string, unknown>>>();
  const running = new Set<NodeInfo>();
  let due = false;

  function send(): void {
    due = false;
    const leaves = mission.runningLeaves.map((node) => ({
      path: node.path,
      type: node.type,
      progress: progress.get(node),
    }));
    if (leaves.length > 0) onFeedback({ elapsedMs: mission.elapsedMs, running: leaves });
  }

  function sendSoon(): void {
    if (!due) queueMicrotask(send);
    due = true;
  }

  mission.on('transition', ({ node, status }) => {
    if (status !== 'RUNNING') progress.delete(node);
    if (node.children.length > 0) return;
    if (status === 'RUNNING') running.add(node);
    if (status === 'RUNNING' || running.delete(node)) sendSoon();
  });
  mission.on('progress', ({ node, values }) => {
    progress.set(node, values);
    sendSoon();
  });
}
