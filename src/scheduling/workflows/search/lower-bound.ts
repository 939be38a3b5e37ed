import { headsAndTails, leastDurations, NONE, type Problem } from '../problem.js';

/** No plan is shorter than the longest chain of steps, nor than the work that a set of resources cannot avoid. */
export function leastMakespan(problem: Problem): number {
  const { steps, resources, transport } = problem;
  const durations = leastDurations(problem);
  const { heads, tails } = headsAndTails(steps, durations);
  // Some best plan has all its times on the grid that the durations and waits share.
  let grid = [transport.duration, ...transport.routes.values()].reduce(commonDivisor);
  let bound = 0;
  const pools = new Map<string, { capacity: number; members: number[] }>();
  for (const [step, { item, places, after }] of steps.entries()) {
    bound = Math.max(bound, heads[step] + durations[step]);
    grid = commonDivisor(grid, durations[step]);
    for (const { min, max } of after) grid = [min, max === Infinity ? 0 : max].reduce(commonDivisor, grid);
    const pool = item === NONE ? places : [transport.resource];
    if (durations[step] === 0 || pool.length === 0 || pool[0] === NONE) continue;
    const key = String(pool.toSorted());
    const capacity = pool.reduce((sum, resource) => sum + resources[resource].capacity, 0);
    if (!pools.get(key)?.members.push(step)) pools.set(key, { capacity, members: [step] });
  }
  for (const { capacity, members } of pools.values()) {
    for (const [before, behind] of [
      [heads, tails],
      [tails, heads],
    ]) {
      let [work, leastBehind] = [0, Infinity];
      for (const step of members.sort((a, b) => before[b] - before[a])) {
        work += durations[step];
        leastBehind = Math.min(leastBehind, behind[step]);
        bound = Math.max(bound, before[step] + Math.ceil(work / capacity / grid) * grid + leastBehind);
      }
    }
  }
  return bound;
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}
