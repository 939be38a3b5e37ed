import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { migrateMission } from '../../src/xml/migrate/migrate-mission.js';
import { replay } from '../conformance/replay.js';
import { missionXml } from './outline.js';

// Random trees, and what BehaviorTree.CPP 3.8.8 did with each.
const recorded = readFileSync(new URL('fixtures/version-3-traces.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

test('200 trees of version 3 tick as they do on BehaviorTree.CPP 3.8, and so do their migrations', async () => {
  expect(recorded).toHaveLength(200);
  for (const each of recorded) {
    expect(await replay(each), each.name).toEqual(each.expect);
    expect(await replay({ ...each, xml: migrateMission(each.xml).xml }), `${each.name}, migrated`).toEqual(each.expect);
  }
});

const act = (name, plan) => `<Act name="${name}" plan="${plan}"/>`;
const cond = (name, plan) => `<Cond name="${name}" plan="${plan}"/>`;

test.each([
  [
    'Sequence asks its conditions again, but not the actions that have succeeded',
    `<Sequence>${cond('c', 'SSF')}${act('a', 'S')}${act('b', 'R')}</Sequence>`,
    ['RUNNING c?S a+S b+R', 'RUNNING c?S b.R', 'FAILURE c?F b!'],
  ],
  [
    'Sequence leaves a later child running while an earlier one runs',
    `<Sequence><ForceSuccess>${act('a', 'SRS')}</ForceSuccess>${act('b', 'RS')}</Sequence>`,
    ['RUNNING a+S b+R', 'RUNNING a+R', 'SUCCESS a.S b.S'],
  ],
  [
    'Fallback asks its conditions again',
    `<Fallback>${cond('c', 'FS')}${act('a', 'R')}</Fallback>`,
    ['RUNNING c?F a+R', 'SUCCESS c?S a!'],
  ],
  [
    'ParallelNode starts again a child that has ended',
    `<ParallelNode threshold="2">${act('a', 'S')}${act('b', 'RS')}</ParallelNode>`,
    ['RUNNING a+S b+R', 'SUCCESS a+S b.S'],
  ],
  [
    'ParallelNode fails only when success is out of reach',
    `<ParallelNode threshold="1">${act('a', 'F')}${act('b', 'RF')}</ParallelNode>`,
    ['RUNNING a+F b+R', 'FAILURE a+F b.F'],
  ],
  [
    'BlackboardCheck with * needs only that the key is set',
    `<SequenceStar><SetBlackboard key="k" value="x"/>
      <BlackboardCheckString key="k" expected="*">${act('a', 'S')}</BlackboardCheckString>
      <BlackboardCheckString key="unset" expected="*">${act('b', 'S')}</BlackboardCheckString>
    </SequenceStar>`,
    ['FAILURE a+S'],
  ],
])('version 2: %s', async (_, body, lines) => {
  const xml = missionXml(body, { format: 2 });
  const { steps } = await replay({ xml, steps: 't'.repeat(lines.length), expect: { blackboard: {} } });
  expect(steps).toEqual(lines);
});
