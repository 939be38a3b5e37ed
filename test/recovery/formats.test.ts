// A file in fixtures/ stands for what users have written or stored. It is never changed: make the code open it.
import { readFileSync } from 'node:fs';
import { askPerson, parseDatabase, planLoop, retry } from 'missiontree/recovery';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { assistedRig, nextItem } from './rig.js';

const textOf = (name: string) => readFileSync(`test/recovery/fixtures/${name}`, 'utf8');

test('a task that waited for a person in a snapshot of format 1 goes on', async () => {
  const { definition, snapshot } = JSON.parse(textOf('waiting-1.json'));
  const { executor, inbox, steps, beliefs } = await assistedRig({
    rules: [{ strategies: [retry({ times: 1 }), askPerson({ timeoutMs: Infinity })] }],
  });
  const mission = await executor.restore(definition, snapshot);
  const { id, request } = await nextItem(inbox);
  expect([request.attempts.length, beliefs.get('lit')]).toEqual([1, 1]);
  expect(request.trace.at(-1)).toMatchObject({ event: 'failed', recordedAt: 1000 });
  inbox.answer(id, 'again');
  expect([(await mission.result).blackboard['var.made'], steps]).toEqual([[1, 2], ['x']]);
});

test('a plan loop that was paused at a question, in a snapshot of format 1, goes on with the rest of its time', async () => {
  const { definition, snapshot } = JSON.parse(textOf('plan-loop-1.json'));
  const plugins = [planLoop('Solve', { workers: ['mover', 'asker'], plan: () => 'mover: wrong' })];
  const { executor, inbox, steps } = await assistedRig({ plugins });
  const mission = await executor.restore(definition, snapshot);
  mission.resume();
  const { id, text, askedAt, expiresAt } = await nextItem(inbox);
  expect([text, expiresAt - askedAt]).toEqual(['Sure?', 40_000]);
  inbox.answer(id, 'yes');
  const { history } = (await mission.result).blackboard;
  expect([steps, history.map(({ status }) => status)]).toEqual([['c'], ['FAILURE', 'SUCCESS', 'SUCCESS', 'SUCCESS']]);
});

test('a database of version 1 gives each kind of value, and a newer one is refused', () => {
  const database = parseDatabase(textOf('data-1.yaml'));
  const names = ['locations.kitchen', 'waypoints.office', 'gripper_poses.above_table', 'joint_poses.stowed'];
  expect(
    [...names, 'joint_poses.ready', 'trajectories.wave', 'parts.bolt'].map((name) => database.get(name)),
  ).toMatchObject([
    { position: { x: -2, y: 1 } },
    [{ position: { x: 2, y: 0 } }, { position: { y: 2 }, frame: 'odom' }],
    { frame: 'base_link', position: { z: 0.9 }, orientation: { y: 1, w: 0 } },
    [0, -0.9],
    { elbow: 1.5 },
    [
      [0, 0.5],
      [0, -0.5],
    ],
    { length: 0.04 },
  ]);
  expect(() => parseDatabase('version: 2\nlocations: []')).toThrow('newer-format');
});

test('a recovery file of version 1 gives its strategies their turns, and a newer one is refused', async () => {
  const cwd = folderWith({
    'm.xml': missionOf(
      '<Sequence name="Pick"><Grasp name="grasp"/><Photo name="photo"/></Sequence>',
      '<BehaviorTree ID="Regrasp"><Script code="@tried := side"/></BehaviorTree>',
    ),
    'm.recovery.yaml': textOf('recovery-1.yaml'),
    'newer.yaml': 'version: 2\npolicies: []',
    's.yaml': 'leaves:\n  Grasp: { takes: 0, result: failure, code: stuck }\n  Photo: { takes: 0, result: failure }',
  });
  const rehearse = (...more) => missiontree(['rehearse', 'm.xml', '--scenario', 's.yaml', '--json', ...more], { cwd });
  // Two retries wait 2 s and 5 s, and nobody comes within 10 s.
  expect(JSON.parse((await rehearse()).stdout)).toMatchObject({
    status: 'SUCCEEDED',
    elapsedMs: 17_000,
    blackboard: { tried: 'left', taken: false },
  });
  expect((await rehearse('--recovery', 'newer.yaml')).stderr).toContain('newer-format');
});
