import { navigation, simulatedBase } from 'missiontree/navigation';
import { rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { starterScenario } from '../../src/rehearsal/scenario/starter.js';
import { missionOf } from '../run-tree.js';

test('a starter scenario has the inputs and outputs with which a mission gets through', async () => {
  const mission = missionOf(`<Sequence>
    <ScriptCondition code="mode == 'auto'"/>
    <Find pose="{spot}" score="{score}" note="{unread}"/>
    <ScriptCondition code="score &gt; 3"/>
    <NavigateToPose goal="{spot}"/>
  </Sequence>`);
  const options = { plugins: () => [navigation({ robots: { r1: simulatedBase() } })] };
  const scenario = await starterScenario(mission, options);
  expect(parse(scenario)).toEqual({
    version: 1,
    blackboard: { mode: 'auto' },
    leaves: { Find: { outputs: { pose: '1;0;0', score: 4 } } },
    expect: ['the mission can succeed'],
  });
  expect(scenario).toContain('#   outputs: { Find: { score: [ 3, 4, 2 ] } }');
  expect((await rehearse(mission, { ...options, scenario })).status).toBe('SUCCEEDED');
});
