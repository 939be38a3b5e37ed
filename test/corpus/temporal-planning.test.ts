import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatPlan, parsePlan, readPddl, validatePlan } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { solverFor } from '../../src/planning/solver.js';
import { folderWith } from '../cli-process.js';
import { corpusPath } from './corpus-path.js';

const path = (file: string) => corpusPath('corpus/pddl', file);
const entries = JSON.parse(readFileSync(path('baseline.json'), 'utf8')).problems.filter(({ popf }) => popf);
const withTruth = (truth: string) => entries.filter((entry) => entry.truth === truth);

async function solve(entry) {
  const task = await readPddl(path(entry.domain), path(entry.problem));
  const solver = await solverFor(task.domain, task.problem, {});
  return { ...task, result: solver({ maxExpansions: 20_000 }) };
}

// Where VAL names its Validate program, that judges each plan too.
test('every solvable problem is solved, with makespans below those of POPF in the geometric mean', async () => {
  const logRatios: number[] = [];
  for (const entry of withTruth('solvable')) {
    const { domain, problem, result } = await solve(entry);
    expect(result.status, entry.problem).toBe('solved');
    const plan = formatPlan(result.steps);
    expect(validatePlan(domain, problem, parsePlan(plan)).valid, entry.problem).toBe(true);
    if (entry.popf.makespan && result.makespan) logRatios.push(Math.log(result.makespan / entry.popf.makespan));
    if (!process.env.VAL) continue;
    const args = ['-t', '0.001', path(entry.domain), path(entry.problem), join(folderWith({ plan }), 'plan')];
    expect(spawnSync(process.env.VAL, args, { encoding: 'utf8' }).stdout, entry.problem).toContain('Plan valid');
  }
  expect(logRatios).toHaveLength(23);
  expect(Math.exp(logRatios.reduce((a, b) => a + b) / logRatios.length)).toBeLessThan(0.92);
});

test('the unsolvable problem and the malformed one are named as such', async () => {
  const { result } = await solve(withTruth('unsolvable')[0]);
  expect(result).toMatchObject({ status: 'unsolvable', unreachableGoals: ['(robot_talk leia m1 jack)'] });
  await expect(solve(withTruth('syntax-error')[0])).rejects.toThrow(/problem_simple_3\.pddl:\d+:\d+ error/);
});
