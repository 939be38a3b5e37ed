import { NONE, TICKS_PER_SECOND } from './problem.js';
import { idleTime } from './search/score.js';
import type { Timetable } from './search/timetable.js';

/** One task of one batch. Times are in seconds from the start of the workflow. */
export interface PlannedTask {
  /** With several batches, `bake#2`. */
  readonly name: string;
  readonly resource: string | null;
  readonly start: number;
  readonly end: number;
  /** Absent if it has none. */
  readonly items?: readonly string[];
}

/** An item changes place. It holds a slot at both places from `start` to `end`; null is outside the workflow. */
export interface PlannedMove {
  readonly item: string;
  readonly from: string | null;
  readonly to: string | null;
  /** What carries it. */
  readonly resource: string | null;
  /** Seconds from the start of the workflow, as is `end`. */
  readonly start: number;
  readonly end: number;
}

/** When and where everything in a workflow is done. Both lists are in the order of starting. */
export interface WorkflowPlan {
  /** Seconds until the last task or move ends. */
  readonly makespan: number;
  /** The seconds, summed over resources, in which one does nothing between its first job and its last. */
  readonly idle: number;
  readonly tasks: readonly PlannedTask[];
  readonly moves: readonly PlannedMove[];
}

/** `itemsOf` names the items of a task's step. Skipped steps, and moves that go nowhere, are left out. */
export function planOf(timetable: Timetable, itemsOf: (step: number) => string[]): WorkflowPlan {
  const { problem, times, places, origins, workers } = timetable;
  const nameOf = (resource: number) => (resource === NONE ? null : problem.resources[resource].name);
  const tasks: PlannedTask[] = [];
  const moves: PlannedMove[] = [];
  let makespan = 0;
  for (const step of times.byStart()) {
    const { name, item, skipped } = problem.steps[step];
    const [start, end] = [times.starts[step] / TICKS_PER_SECOND, times.ends[step] / TICKS_PER_SECOND];
    const job = { resource: nameOf(workers[step]), start, end };
    makespan = Math.max(makespan, end);
    if (item === NONE && !skipped) {
      const items = itemsOf(step);
      tasks.push({ name, ...job, ...(items.length > 0 && { items }) });
    } else if (origins[step] !== places[step]) {
      moves.push({ item: problem.items[item].name, from: nameOf(origins[step]), to: nameOf(places[step]), ...job });
    }
  }
  return { makespan, idle: idleTime(timetable) / TICKS_PER_SECOND, tasks, moves };
}
