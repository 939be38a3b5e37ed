import { leastDurations, NONE } from '../problem.js';
import type { Score } from './score.js';
import type { Search } from './search.js';

/** The first temperature of a round and its last, in mean durations of a step. */
const HOT = 0.4;
const COLD = 0.005;
const LATENESS_WEIGHT = 4;
/** Many arrangements share a makespan. Those whose steps end sooner on the whole are nearer to a shorter one. */
const MEAN_END_WEIGHT = 0.5;

/**
 * Simulated annealing, for any workflow. A change shifts some steps along the time axis, and the timetable makes a
 * sound order of the result. Each round starts from the best so far and is twice as long as the one before.
 */
export function anneal(search: Search): void {
  const { problem, timetable } = search;
  const { steps } = problem;
  const pinned = new Set(problem.pins.map(({ step }) => step));
  const open = [...steps.keys()].filter((step) => !pinned.has(step));
  const durations = leastDurations(problem).filter((duration) => duration > 0);
  const scale = durations.reduce((sum, duration) => sum + duration, 0) / durations.length || 1;
  const members: number[][] = [];
  for (const step of open) members[steps[step].group] = members[steps[step].group] ?? [];
  for (const step of open) members[steps[step].group].push(step);

  let order: number[] = [];
  let wishes: number[] = [];
  const starts = new Float64Array(steps.length);
  const keys = new Float64Array(steps.length);
  const anyStep = () => open[search.below(open.length)];

  function costOf({ lateness, value, makespan }: Score): number {
    let sum = 0;
    for (const step of open) sum += timetable.times.ends[step];
    const penalty = lateness > 0 ? scale + LATENESS_WEIGHT * lateness : 0;
    return penalty + value + (problem.objective === 'idle' ? makespan / 100 : (MEAN_END_WEIGHT * sum) / open.length);
  }

  function adopt(places: number[]): void {
    starts.set(timetable.times.starts);
    order = sortNearlySorted(Array.from(timetable.times.order.subarray(pinned.size)), starts);
    wishes = places;
  }

  function shiftGroup(step: number, by: number, part: (other: number) => boolean = () => true): void {
    for (const other of members[steps[step].group]) if (part(other)) keys[other] += by;
  }

  /** Changes `keys`, and gives the wishes to go with them. */
  function change(): number[] {
    keys.set(starts);
    const step = anyStep();
    const { owner, places } = steps[step];
    const distance = scale * 0.25 * 32 ** search.random();
    const by = search.random() < 0.5 ? distance : -distance;
    const kind = search.random();
    if (places.length > 1 && search.random() < 0.3)
      return wishes.with(owner, places[search.below(places.length + 1)] ?? NONE);
    if (kind < 0.35) {
      for (const other of members[steps[step].group]) if (steps[other].owner === owner) keys[other] += by;
    } else if (kind < 0.45) keys[step] += by;
    else if (kind < 0.75) shiftGroup(step, by, (other) => (starts[other] - starts[step]) * by >= 0);
    else if (kind < 0.85) shiftGroup(step, by);
    else if (kind < 0.93) {
      const other = anyStep();
      const apart = starts[members[steps[other].group][0]] - starts[members[steps[step].group][0]];
      shiftGroup(step, apart);
      shiftGroup(other, -apart);
    } else {
      const from = starts[members[steps[step].group][0]];
      for (const other of open) if (starts[members[steps[other].group][0]] >= from) keys[other] -= distance;
    }
    // A step that was brought forward takes along what it waits for.
    for (let index = by < 0 ? step : NONE; index >= 0; index--) {
      for (const link of steps[index].after) keys[link.step] = Math.min(keys[link.step], keys[index]);
    }
    return wishes;
  }

  const patience = 500 + 100 * open.length ** 2;
  for (let length = 20 * open.length; open.length > 0 && search.best; length *= 2) {
    const first = search.best.arrangement;
    let cost = costOf(search.consider(first) ?? search.best.score);
    adopt(Array.from(first.places));
    const spentBefore = search.spent;
    for (let count = 0; count < length; count++) {
      if (search.isOver || search.iterationsSinceImproved > patience) return;
      search.spend(1);
      const places = change();
      const score = search.consider({ order: sortNearlySorted([...order], keys), places });
      if (!score) continue;
      const progress = Math.max(count / length, (search.spent - spentBefore) / (1 - spentBefore));
      const temperature = scale * HOT * (COLD / HOT) ** progress * Math.min(1, 50 / open.length);
      const candidate = costOf(score);
      if (candidate > cost - temperature * Math.log(search.random())) continue;
      cost = candidate;
      adopt(places);
    }
  }
}

/** Insertion sort: stable, and linear when little is out of place. */
function sortNearlySorted(steps: number[], keys: Float64Array): number[] {
  for (let next = 1; next < steps.length; next++) {
    const step = steps[next];
    let at = next;
    for (; at > 0 && keys[steps[at - 1]] > keys[step]; at--) steps[at] = steps[at - 1];
    steps[at] = step;
  }
  return steps;
}
