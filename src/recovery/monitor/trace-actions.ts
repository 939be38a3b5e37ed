import type { Mission } from '../../mission/mission.js';
import type { NodeInfo } from '../../tree/context.js';
import type { Failure } from '../../tree/failure.js';
import type { ExecutionTrace } from './trace.js';

/** Writes what a mission's actions do into the trace: the async ones, and the others that are not pure. */
export function traceActions(mission: Mission, trace: ExecutionTrace): void {
  const add = ({ path }: NodeInfo, event: string, failure?: Failure): void => {
    const why = failure && { code: failure.code, message: failure.message };
    trace.add({ kind: 'action', name: path, event, missionId: mission.id, ...why });
  };
  mission.on('action', (step) => {
    if (step.phase === 'end') add(step.node, step.failure ? 'failed' : 'succeeded', step.failure);
    else if (step.phase !== 'abort') add(step.node, step.phase === 'begin' ? 'started' : 'stopped');
  });

  const worksInTicks = ({ nodeType: { pure, timing } }: NodeInfo): boolean => !pure && timing !== 'async';
  const hasOne = (node: NodeInfo): boolean => worksInTicks(node) || node.children.some(hasOne);
  // A listener to transitions slows every tick, so there is one only where an action needs it.
  let isListening = false;
  const listenFor = (top: NodeInfo): void => {
    if (isListening || !hasOne(top)) return;
    isListening = true;
    const running = new WeakSet<NodeInfo>();
    mission.on('transition', ({ node, status, failure }) => {
      if (!worksInTicks(node)) return;
      const wasRunning = running.delete(node);
      if (status === 'RUNNING') running.add(node);
      if (status === 'RUNNING') add(node, 'started');
      else if (status === 'SUCCESS' || status === 'FAILURE') add(node, failure ? 'failed' : 'succeeded', failure);
      else if (wasRunning) add(node, 'stopped');
    });
  };
  listenFor(mission.root);
  mission.on('reshape', ({ node }) => listenFor(node));
}
