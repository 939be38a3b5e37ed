import type { NodeExecution, RunDetail, RunNode } from '../records.js';

/** A node takes a status, so many milliseconds into the run. */
export interface StatusChange {
  readonly uid: number;
  readonly ms: number;
  readonly status: 'IDLE' | 'RUNNING' | 'SUCCESS' | 'FAILURE';
}

export function childrenOf(nodes: readonly RunNode[]): Map<number | undefined, RunNode[]> {
  const children = new Map<number | undefined, RunNode[]>();
  for (const node of nodes) {
    const siblings = children.get(node.parent) ?? [];
    siblings.push(node);
    children.set(node.parent, siblings);
  }
  return children;
}

/** A node that ends at once is never RUNNING. */
function startAndEnd({ uid, startMs, endMs, startStep, endStep, status }: NodeExecution) {
  const isInstant = endStep === startStep + 1 && endMs === startMs && status !== 'HALTED' && status !== 'RUNNING';
  return [
    ...(isInstant ? [] : [{ uid, ms: startMs, step: startStep, status: 'RUNNING' as const }]),
    ...(status === 'RUNNING' ? [] : [{ uid, ms: endMs, step: endStep, status }]),
  ];
}

/**
 * The changes of status that BehaviorTree.CPP reports for a run. History does not store the returns to IDLE, so they are
 * put in here: a node that has ended is reset before it starts again, and when its parent ends or halts its children.
 */
export function changesOf({ nodes, executions }: RunDetail): StatusChange[] {
  const parents = new Map(nodes.map(({ uid, parent }) => [uid, parent]));
  /** By parent, the children that have ended and are not reset yet. */
  const ended = new Map<number | undefined, Set<number>>();
  const running = new Set<number>();
  const changes: StatusChange[] = [];
  const reset = (parent: number | undefined, ms: number, chosen = (_uid: number) => true): void => {
    for (const uid of [...(ended.get(parent) ?? [])].filter(chosen).sort((a, b) => a - b)) {
      ended.get(parent)?.delete(uid);
      changes.push({ uid, ms, status: 'IDLE' });
    }
  };

  const steps = executions.filter(({ uid }) => parents.has(uid)).flatMap(startAndEnd);
  for (const { uid, ms, status } of steps.sort((a, b) => a.step - b.step)) {
    const parent = parents.get(uid);
    if (ended.get(parent)?.delete(uid)) changes.push({ uid, ms, status: 'IDLE' });
    if (status === 'RUNNING') {
      running.add(uid);
      changes.push({ uid, ms, status });
      continue;
    }
    const wasRunning = running.delete(uid);
    if (status === 'HALTED') reset(parent, ms, (sibling) => sibling < uid);
    reset(uid, ms);
    if (status === 'SUCCESS' || status === 'FAILURE') {
      changes.push({ uid, ms, status });
      ended.set(parent, (ended.get(parent) ?? new Set<number>()).add(uid));
    } else if (wasRunning) {
      changes.push({ uid, ms, status: 'IDLE' });
    }
    if (parent === undefined) reset(undefined, ms);
  }
  return changes;
}
