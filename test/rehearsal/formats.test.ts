// A file in fixtures/ stands for what users have written. It is never changed: make the code open it.
import { readScenario, rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';

test('a scenario of version 1 plays as it did', async () => {
  const mission = missionOf(`<Sequence>
    <IsClear/><Drive/>
    <RetryUntilSuccessful num_attempts="3"><Grasp width="{width}"/></RetryUntilSuccessful>
    <Release/>
  </Sequence>`);
  const scenario = await readScenario('test/rehearsal/fixtures/scenario-1.yaml');
  const { verdicts, timeline, ...result } = await rehearse(mission, { scenario });
  expect(result).toMatchObject({ status: 'CANCELED', elapsedMs: 60_000, seed: 7, blackboard: { width: 0.04 } });
  expect(verdicts.map(({ outcome }) => outcome)).toEqual(Array(5).fill('met'));
  const starts = timeline.filter(({ event }) => event === 'start').map(({ elapsedMs }) => elapsedMs);
  expect(starts).toEqual([0, 10_000, 11_000, 12_000, 13_000]);
});
