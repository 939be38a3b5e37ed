import type { WorkflowTask } from './workflow.js';

/**
 * The tasks' indexes in the file's order, except that each comes after all that it waits for. A dependency that
 * closes a cycle is passed over, and the cycle is listed: each of its tasks waits for the next.
 */
export function orderTasks(tasks: readonly WorkflowTask[]): { order: number[]; cycles: number[][] } {
  const indexOf = new Map(tasks.map(({ name }, index) => [name, index]));
  const order: number[] = [];
  const cycles: number[][] = [];
  const inCycle = new Set<number>();
  const state = tasks.map((): 'new' | 'open' | 'done' => 'new');
  const nextLink = tasks.map(() => 0);
  for (const first of tasks.keys()) {
    const path = state[first] === 'new' ? [first] : [];
    while (path.length > 0) {
      const task = path[path.length - 1];
      state[task] = 'open';
      const link = tasks[task].after[nextLink[task]++];
      const earlier = link && indexOf.get(link.name);
      if (!link) {
        state[task] = 'done';
        order.push(task);
        path.pop();
      } else if (earlier === undefined) continue;
      else if (state[earlier] === 'new') path.push(earlier);
      else if (state[earlier] === 'open' && !inCycle.has(task) && !inCycle.has(earlier)) {
        const cycle = path.slice(path.indexOf(earlier));
        for (const member of cycle) inCycle.add(member);
        cycles.push(cycle);
      }
    }
  }
  return { order, cycles };
}
