import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cheapestCost, pddlOf, randomTasks } from './random-tasks.js';
import { readTask, solveHere } from './solve-here.js';

const withAndWithoutPruning = (search) => [`${search})`, `${search}, pruning=stubborn_sets_simple())`];

const OPTIMAL = [
  ...['blind()', 'hmax()', 'lmcut()', 'max([lmcut(), hmax()])'].flatMap((h) => withAndWithoutPruning(`astar(${h}`)),
  'astar(lmcut(), pruning=limited_pruning(stubborn_sets_ec(), 0.5, 2))',
  'iterated([ehc(ff()), lazy_wastar([add()], w=3, lookahead=true)], repeat_last=true, continue_on_fail=true)',
  'lama',
];
const COMPLETE = [
  undefined,
  'lama-first',
  ...['goalcount()', 'add()', 'ff()', 'landmark_sum(lm_rhw(), pref=true)'].flatMap((h) => [
    ...withAndWithoutPruning(`eager_greedy([${h}], preferred=[${h}]`),
    `lazy_greedy([${h}], preferred=[${h}], randomize_successors=true, preferred_successors_first=true)`,
  ]),
  ...withAndWithoutPruning('eager_wastar([ff()], w=2, cost_type=plusone'),
  'lazy(alt([tiebreaking([ff(), g()]), single(landmark_sum(lm_zg()))]))',
];

// Every plan has passed the validator by the time that it is returned.
test.each([
  ['STRIPS', false],
  ['ADL with derived predicates', true],
])('on random tasks in %s, every search agrees with breadth-first search', async (_, adl) => {
  const seen = { solved: 0, unsolvable: 0 };
  const property = fc.asyncProperty(randomTasks(adl), async (random) => {
    const { domain, problem } = pddlOf(random);
    const task = readTask(domain, problem);
    const cost = cheapestCost(random);
    const status = cost === Infinity ? 'unsolvable' : 'solved';
    seen[status]++;
    for (const search of [...OPTIMAL, ...COMPLETE]) {
      const result = await solveHere(task, { search });
      expect(result.status, search).toBe(status);
      if (status === 'solved' && (result.optimal || OPTIMAL.includes(search))) expect(result.cost, search).toBe(cost);
    }
    const climb = await solveHere(task, { search: 'let(h, ff(), ehc(h, preferred=[h]))' });
    expect([status, 'timeout']).toContain(climb.status);
  });
  await fc.assert(property, { seed: 7, numRuns: 40 });
  expect(Math.min(seen.solved, seen.unsolvable)).toBeGreaterThan(5);
});
