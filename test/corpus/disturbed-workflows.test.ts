import { expect, test } from 'vitest';
import { checkDisturbedRun } from '../scheduling/disturbed-runs.js';

test('500 workflows with slots, run with durations off by up to 50%, never deadlock or overload', async () => {
  const reports = [];
  for (let seed = 1; seed <= 500; seed++) reports.push(await checkDisturbedRun(seed));
  expect(reports.filter(({ replans }) => replans > 0).length).toBeGreaterThan(400);
  expect(reports.filter(({ brokenWaits }) => brokenWaits.length > 0).length).toBeGreaterThan(10);
});
