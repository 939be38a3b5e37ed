import { readFileSync } from 'node:fs';
import { parseWorkflow, planWorkflow } from 'missiontree/scheduling';
import { expect, test } from 'vitest';
import { jobShopWorkflow, planFaults } from '../scheduling/plan-faults.js';
import { corpusPath } from './corpus-path.js';

test('job shops come within 1% of their optima on average and 2.5% each, in a fixed number of iterations', async () => {
  const optima = JSON.parse(readFileSync(corpusPath('corpus/jobshop/optima.json'), 'utf8'));
  const gaps = [];
  for (const [name, optimum] of Object.entries(optima)) {
    const file = jobShopWorkflow(readFileSync(corpusPath(`corpus/jobshop/${name}.txt`), 'utf8'));
    const { plan, optimal } = await planWorkflow(parseWorkflow(JSON.stringify(file)), { maxIterations: 60_000 });
    expect(planFaults(file, plan)).toEqual([]);
    expect(plan.makespan).toBeGreaterThanOrEqual(optimum);
    if (optimal) expect(plan.makespan).toBe(optimum);
    gaps.push(plan.makespan / optimum - 1);
  }
  expect(gaps).toHaveLength(10);
  expect(Math.max(...gaps)).toBeLessThan(0.025);
  expect(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toBeLessThan(0.01);
}, 120_000);
