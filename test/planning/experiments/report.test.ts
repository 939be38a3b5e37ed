import { describe, expect, test } from 'vitest';
import { reportOf } from '../../../src/planning/experiments/report.js';
import { reportPage } from '../../../src/planning/experiments/report-page.js';
import { qualityScore } from '../../../src/planning/experiments/scores.js';
import { binomialTest, wilcoxonTest } from '../../../src/planning/experiments/significance.js';
import { runsCsv } from '../../../src/planning/experiments/tables.js';

describe('p-values are those of SciPy 1.17', () => {
  test.each([
    [9, 1, 0.021484375],
    [3, 14, 0.012725830078125],
    [1080, 920, 0.00037500507442540397],
    [4, 4, 1],
    [0, 0, 1],
  ])('binomtest: %i against %i', (wins, losses, p) => {
    expect(binomialTest(wins, losses) / p).toBeCloseTo(1, 9);
  });

  const many = (offset: number) => Array.from({ length: 300 }, (_, i) => ((i * 37) % 101) - offset);
  test.each([
    ['exact', [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75], 0.041259765625],
    ['all permutations, with a tie and a zero', [15, -7, 5, 20, 0, -9, 17, -12, 5, -10], 0.6328125],
    ['asymptotic', many(48), 0.26908505386539294],
    ['asymptotic, far out', many(40), 1.0634775245721288e-7],
  ])('wilcoxon: %s', (_, differences, p) => {
    expect(wilcoxonTest(differences) / p).toBeCloseTo(1, 9);
  });
});

function report(rows, { maximize = false, domain = 'd' } = {}) {
  const runs = rows.map(([planner, problem, status, seconds, cost]) => ({
    planner,
    domain,
    problem,
    status,
    seconds,
    cost,
    maximize,
    values: {},
    folder: 'runs/x',
  }));
  const instances = [...new Set(runs.map(({ problem }) => problem))];
  return reportOf(
    { title: domain, limits: { time: 100, memory: 64 }, planners: [{ name: 'a' }, { name: 'b' }], instances },
    runs,
  );
}

const example = [
  ['a', 'p1', 'solved', 0.2, 10],
  ['b', 'p1', 'solved', 0.8, 8],
  ['a', 'p2', 'solved', 10, 20],
  ['b', 'p2', 'solved', 100, 40],
  ['a', 'p3', 'solved', 10, 5],
  ['b', 'p3', 'unsolvable', 1],
  ['a', 'p4', 'unsolvable', 1],
  ['b', 'p4', 'invalid', 1],
  ['a', 'p5', 'solved', 1, 1],
];

test('scores follow a worked example', () => {
  const { totals, missing } = report(example);
  // Quality: 8/10 + 1 + 1, and 1 + 20/40. Time: under a second all are equal, and ten times slower is half a point.
  // Agile: 10 s of 100 is half a point, and the limit is none. p5 is left out, as b has not been run on it.
  expect(totals).toEqual([
    { planner: 'a', problems: 4, solved: 3, unsolvable: 1, wrong: 0, quality: 2.8, time: 3, agile: 2, seconds: 20.2 },
    {
      planner: 'b',
      problems: 4,
      solved: 2,
      unsolvable: 0,
      wrong: 2,
      quality: 1.5,
      time: 1.5,
      agile: 1,
      seconds: 100.8,
    },
  ]);
  expect(missing).toBe(1);
});

test('pairs are compared on coverage, and on cost and time where both have a plan', () => {
  expect(report(example).comparisons).toMatchObject([
    { measure: 'coverage', wins: 1, ties: 3, losses: 0, binomial: 1 },
    { measure: 'cost', wins: 1, losses: 1, ratio: expect.closeTo(Math.sqrt(1.25 * 0.5), 9), wilcoxon: 1 },
    {
      measure: 'seconds',
      wins: 2,
      losses: 0,
      ratio: expect.closeTo(Math.sqrt(0.25 * 0.1), 9),
      binomial: 0.5,
      wilcoxon: 0.5,
    },
  ]);
});

test('where the metric is maximized, the higher cost is the better', () => {
  const { totals, comparisons } = report(example.slice(0, 2), { maximize: true });
  expect(totals.map(({ quality }) => quality)).toEqual([1, 0.8]);
  expect(comparisons[1]).toMatchObject({ wins: 1, losses: 0 });
  expect([qualityScore(0, 0), qualityScore(3, 0), qualityScore(-8, -4), qualityScore(-1, 2)]).toEqual([1, 0, 0.5, 0]);
});

test("users' text stays text in the page and in the spreadsheet", () => {
  const made = report(example, { domain: '=1+1,"<script>' });
  const page = reportPage(made, []);
  expect(page).not.toContain('<script>');
  expect(page.match(/<svg /g)).toHaveLength(3);
  expect(page).not.toMatch(/NaN|Infinity|undefined/);
  expect(runsCsv(made.runs, ['constructor']).split('\r\n').slice(0, 2)).toEqual([
    'planner,domain,problem,status,seconds,cost,makespan,steps,message,constructor',
    `a,"'=1+1,""<script>",p1,solved,0.2,10,,,,`,
  ]);
});

test('a report of no runs is still a page', () => {
  expect(reportPage(report([]), [])).not.toMatch(/NaN|Infinity|undefined/);
});
