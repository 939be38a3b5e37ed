import { readFileSync } from 'node:fs';
import { loadPddl, readPlan, validatePlan } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { corpusPath } from './corpus-path.js';

const path = (file: string) => corpusPath('corpus/pddl', file);
const { plans } = JSON.parse(readFileSync(path('baseline.json'), 'utf8'));

test.each(plans)('the verdict on $file is that of VAL', ({ file, valid, value, defect, ...task }) => {
  const { domain, problem } = loadPddl(path(task.domain), path(task.problem));
  const plan = readPlan(readFileSync(path(file), 'utf8'));
  const verdict = validatePlan(domain, problem, plan);
  if (!valid) expect(verdict).toMatchObject({ valid, defect });
  else if (problem.metric) expect(verdict).toMatchObject({ valid, cost: expect.closeTo(value, 2) });
  else expect([verdict.valid, plan.length]).toEqual([true, value]);
});
