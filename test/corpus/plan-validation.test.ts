import { readFileSync } from 'node:fs';
import { parsePlan, readPddl, validatePlan } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { corpusPath } from './corpus-path.js';

const path = (file: string) => corpusPath('corpus/pddl', file);
const { plans } = JSON.parse(readFileSync(path('baseline.json'), 'utf8'));

test.each(plans)('the verdict on $file is that of VAL', async ({ file, valid, value, defect, ...task }) => {
  const { domain, problem } = await readPddl(path(task.domain), path(task.problem));
  const plan = parsePlan(readFileSync(path(file), 'utf8'));
  const verdict = validatePlan(domain, problem, plan);
  if (!valid) expect(verdict).toMatchObject({ valid, defect });
  else if (problem.metric) expect(verdict).toMatchObject({ valid, cost: expect.closeTo(value, 2) });
  else expect([verdict.valid, plan.length]).toEqual([true, value]);
});
