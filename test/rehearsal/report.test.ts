import { explore, formatReport, rehearseMany } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { play } from './play.js';

test('a timeline shows poses and long lists briefly', async () => {
  const goal = { position: { x: 1 / 3, y: 2, z: 0 }, orientation: { x: 0, y: 0, z: 1, w: 0 } };
  const outputs = { path: { poses: Array(40).fill(goal) } };
  const rehearsal = await play('<Plan goal="{goal}" path="{p}"/>', {
    blackboard: { goal },
    leaves: { Plan: { outputs } },
  });
  expect(formatReport(rehearsal)).toBe(`Stood in for, as unknown: Plan

     0.000 s  Plan::1  started goal=(x 0.33, y 2, yaw 3.14)
     1.000 s  Plan::1  SUCCESS path={poses: [40 items]}

SUCCEEDED after 1 s`);
});

test('the middle of an endless timeline is left out', async () => {
  const text = formatReport(await play('<Repeat num_cycles="-1"><A/></Repeat>', { timeLimit: 100 }));
  expect(text).toMatch(/… {2}141 more\n.*100\.000 s {2}A::2 {2}started\n\nUNFINISHED after 1 min 40 s/s);
});

test("a key that a stand-in did not write gets a pointer to the scenario's outputs", async () => {
  const rehearsal = await play('<Sequence><Weigh kg="{kg}"/><ScriptCondition code="kg &lt; 5"/></Sequence>');
  expect(formatReport(rehearsal)).toMatch(/"kg" is not set.*\nIf a stand-in should have written that key/);
});

test('the reports on many runs and on a search end with their sums', async () => {
  const xml = missionOf('<RetryUntilSuccessful num_attempts="-1"><A/></RetryUntilSuccessful>');
  expect(formatReport(await rehearseMany(xml, { runs: 10 }))).toContain(
    '10 of 10 SUCCEEDED: 100.0% (72.2% to 100.0%, with 95% confidence)',
  );
  expect(formatReport(await explore(xml, { maxFaults: 1, timeLimitMs: 20_000 }))).toMatch(
    /goes round and round after: A::2 fails every time\n.*timeLimit: 20s.*all cases of up to 1 fault: 0 broken expectations, 1 endless place\.$/s,
  );
});
