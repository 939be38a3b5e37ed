import type { NodeExecution, RunDetail } from '../../store/records.js';

/**
 * How long each halted leaf took to stop. History has only the moment of the halt. But the node that halted it starts
 * nothing, and does not end, until it has stopped. So if that node has nothing else running, its next step tells.
 */
export function stoppingTimes({ nodes, executions, elapsedMs }: RunDetail): Map<NodeExecution, number> {
  const parents = new Map(nodes.map(({ uid, parent }) => [uid, parent]));
  const steps = executions
    .flatMap((execution) => [
      { execution, step: execution.startStep, ms: execution.startMs, isEnd: false },
      { execution, step: execution.endStep, ms: execution.endMs, isEnd: true },
    ])
    .sort((a, b) => a.step - b.step);
  const times = new Map<NodeExecution, number>();
  const running = new Set<number>();
  /** The halted leaves, by the nearest node above that is still running, or undefined if none is. */
  const stopping = new Map<number | undefined, NodeExecution[]>();
  const wait = (below: number, halted: readonly NodeExecution[]): void => {
    let above = parents.get(below);
    while (above !== undefined && !running.has(above)) above = parents.get(above);
    stopping.set(above, [...(stopping.get(above) ?? []), ...halted]);
  };
  const settle = (uid: number | undefined, ms: number): void => {
    const isAlone = ![...running].some((other) => parents.get(other) === uid);
    for (const halted of isAlone ? (stopping.get(uid) ?? []) : []) times.set(halted, ms - halted.endMs);
    stopping.delete(uid);
  };

  for (const { execution, ms, isEnd } of steps) {
    const { uid, status, leaf } = execution;
    if (!isEnd) {
      // A cleanup starts below nodes that were halted.
      for (let above = parents.get(uid); stopping.size > 0; above = parents.get(above)) {
        if (stopping.has(above)) settle(above, ms);
        if (above === undefined) break;
      }
      running.add(uid);
      continue;
    }
    running.delete(uid);
    if (status !== 'HALTED') {
      if (stopping.has(uid)) settle(uid, ms);
      // Its parent was not waiting with nothing to do.
      stopping.delete(parents.get(uid));
      continue;
    }
    const halted = leaf ? [execution] : (stopping.get(uid) ?? []);
    stopping.delete(uid);
    if (halted.length > 0) wait(uid, halted);
  }
  settle(undefined, elapsedMs);
  return times;
}
