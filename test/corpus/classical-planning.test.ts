import { readFileSync } from 'node:fs';
import { builtInPlanner, formatDomain, formatProblem, parseDomain, parseProblem, readPddl } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { solveHere } from '../planning/solve-here.js';
import { corpusPath } from './corpus-path.js';

const path = (file) => corpusPath(`corpus/pddl/${file}`);
const { problems, totals } = JSON.parse(readFileSync(path('baseline.json'), 'utf8'));
const classical = problems.filter(({ problem }) => problem.startsWith('classical/'));
const load = ({ domain, problem }) => readPddl(path(domain), path(problem));

test('every domain and problem reads back the same from what is written of it', async () => {
  const withoutPlaces = (value) =>
    JSON.stringify(value, (key, part) => (key === 'position' || key === 'requirements' ? undefined : part));
  for (const entry of problems.filter(({ truth }) => truth !== 'syntax-error')) {
    const { domain, problem } = await load(entry);
    const again = parseDomain(formatDomain(domain));
    expect(formatDomain(again), entry.domain).toBe(formatDomain(domain));
    expect(withoutPlaces({ ...parseProblem(formatProblem(problem), again), goal: 0 })).toBe(
      withoutPlaces({ ...problem, goal: 0 }),
    );
  }
});

test("all 41 solvable problems are solved, at a total cost within 10% of lama-first's", async () => {
  const costs = [];
  for (const entry of classical.filter(({ truth }) => truth === 'solvable')) {
    const result = await solveHere(await load(entry), { maxExpansions: 20_000 });
    expect(result.status, entry.problem).toBe('solved');
    costs.push(result.cost);
  }
  expect(costs).toHaveLength(41);
  expect(costs.reduce((a, b) => a + b)).toBeLessThan(1.1 * totals.classical.lamaFirst.solvedCost);
});

test.each(classical.filter(({ truth }) => truth === 'unsolvable'))('$problem is proved unsolvable', async (entry) => {
  const { domain, problem } = await load(entry);
  expect((await builtInPlanner().plan(domain, problem)).status).toBe('unsolvable');
});

test.each(classical.filter(({ optimal }) => optimal.solved))('$problem has its known optimal cost', async (entry) => {
  const { domain, problem } = await load(entry);
  expect(await builtInPlanner({ optimal: true }).plan(domain, problem)).toMatchObject({
    cost: entry.optimal.cost,
    optimal: true,
  });
});
