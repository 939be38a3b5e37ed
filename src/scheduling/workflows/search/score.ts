import { NONE } from '../problem.js';
import type { Timetable } from './timetable.js';

export interface Score {
  /** The sum of all that greatest waits are missed by. It comes before the objective. */
  readonly lateness: number;
  /** The objective's value. */
  readonly value: number;
  readonly makespan: number;
}

export function isBetter(a: Score, b: Score): boolean {
  return (a.lateness - b.lateness || a.value - b.value || a.makespan - b.makespan) < 0;
}

/** Scores a finished timetable. Where idle time counts, it first delays the steps that would only be waited after. */
export function scoreOf(timetable: Timetable): Score {
  const { problem, times } = timetable;
  let [lateness, makespan] = [0, 0];
  for (let position = 0; position < times.count; position++) {
    const step = times.order[position];
    makespan = Math.max(makespan, times.ends[step]);
    if (position >= problem.pins.length && !problem.steps[step].skipped) lateness += times.lateness(step);
  }
  if (problem.objective === 'makespan') return { lateness, value: makespan, makespan };
  closeGaps(timetable, makespan);
  const idle = idleTime(timetable);
  return { lateness, value: problem.objective === 'idle' ? idle : makespan + idle, makespan };
}

/** The time, summed over resources, in which one does nothing between its first step and its last. */
export function idleTime({ problem, times, workers }: Timetable): number {
  const { starts, ends } = times;
  const busyUntil = problem.resources.map(() => NONE);
  let idle = 0;
  for (const step of times.byStart()) {
    const worker = workers[step];
    if (worker === NONE) continue;
    if (busyUntil[worker] !== NONE) idle += Math.max(0, starts[step] - busyUntil[worker]);
    busyUntil[worker] = Math.max(busyUntil[worker], ends[step]);
  }
  return idle;
}

/** Moves steps as late as they can go without making any resource finish later. */
function closeGaps({ problem, times, workers }: Timetable, makespan: number): void {
  const { order, starts, ends } = times;
  const lastEnds = problem.resources.map(() => 0);
  for (const step of order) {
    if (workers[step] !== NONE) lastEnds[workers[step]] = Math.max(lastEnds[workers[step]], ends[step]);
  }
  const latest = Array.from(workers, (worker) => (worker === NONE ? makespan : lastEnds[worker]));
  for (let position = order.length - 1; position >= problem.pins.length; position--) {
    const step = order[position];
    const { after } = problem.steps[step];
    let delay = latest[step] - ends[step];
    for (const link of after) delay = Math.min(delay, Math.max(0, ends[link.step] + link.max - starts[step]));
    starts[step] += delay;
    ends[step] += delay;
    for (const link of after) latest[link.step] = Math.min(latest[link.step], starts[step] - link.min);
    for (const earlier of [times.laneAfter[step], times.slotAfter[step]]) {
      if (earlier !== NONE) latest[earlier] = Math.min(latest[earlier], starts[step]);
    }
  }
}
