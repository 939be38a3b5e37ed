import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

const fetchPart = (...args: string[]) => missiontree(['rehearse', 'trees/fetch-part.xml', ...args]);

test('it prints the stand-ins, the timeline and the verdicts, and expectations decide the exit status', async () => {
  const { code, stdout, stderr } = await fetchPart('--scenario', 'trees/scenarios/slippery-part.yaml');
  expect(stderr).toContain('simulated robot');
  expect(stdout).toMatch(/^Stood in for, by their models: Undock, IsBumperClear \(condition\)/);
  expect(stdout).toMatch(/24\.000 s {2}grip +FAILURE: The part slipped\.\n/);
  expect(stdout).toMatch(/met +whenever Grasp succeeded.*CANCELED after 36\.8 s/s);
  expect(code).toBe(0);
});

test('what --explore saves replays the broken expectation', async () => {
  const folder = join(folderWith(), 'found');
  const found = await fetchPart('--scenario', 'trees/scenarios/ordinary-day.yaml', '--save', folder, '--json');
  const { message } = JSON.parse(found.stdout).verdicts[1];
  const replay = await fetchPart('--scenario', join(folder, 'expectation-2.yaml'), '--json');
  expect(JSON.parse(replay.stdout).verdicts).toMatchObject([{ outcome: 'broken', message }]);
  expect([found.code, replay.code]).toEqual([1, 1]);
});

test('each of many runs has a new simulated robot', async () => {
  const cwd = folderWith({ 'm.xml': missionOf('<NavigateToPose goal="3;0;0"/>') });
  const { stdout } = await missiontree(['rehearse', 'm.xml', '--runs', '3', '--json'], { cwd });
  const { successRate, durationsMs } = JSON.parse(stdout);
  expect([successRate, durationsMs.min]).toEqual([1, durationsMs.max]);
  expect(durationsMs.min).toBeGreaterThan(5000);
});

test('a mission that reaches the time limit has the exit status 1, and can be plotted', async () => {
  const cwd = folderWith({ 'm.xml': missionOf('<NavigateToPose goal="30;0;0"/>') });
  const { code, stdout } = await missiontree(['rehearse', 'm.xml', '--time-limit', '5s', '--plot', 'p.svg'], { cwd });
  expect([code, stdout]).toEqual([1, expect.stringContaining('UNFINISHED after 5 s')]);
  expect(readFileSync(join(cwd, 'p.svg'), 'utf8')).toContain('UNFINISHED');
});

test("a user's actions are stood in for, unless they are pure or are asked for", async () => {
  const cwd = folderWith({
    'm.xml': missionOf('<Sequence><Valve/><Add/></Sequence>'),
    'real.yaml': 'leaves: { Valve: real }',
    'nodes.mjs': `import { action, syncAction } from 'missiontree';
      export const Valve = action('Valve', { async run(_, { log }) { log('info', 'opened'); } });
      export const Add = syncAction('Add', { pure: true, run(_, { log }) { log('info', 'added'); } });`,
  });
  const said = async (...flags) => {
    const { stdout } = await missiontree(['rehearse', 'm.xml', '--nodes', 'nodes.mjs', '--json', ...flags], { cwd });
    return JSON.parse(stdout).timeline.flatMap(({ event, detail }) => (event === 'log' ? [detail] : []));
  };
  expect(await Promise.all([said(), said('--real'), said('--scenario', 'real.yaml')])).toEqual([
    ['added'],
    ['opened', 'added'],
    ['opened', 'added'],
  ]);
});

test('each rehearsal begins with the knowledge that an exported planning plugin had', async () => {
  const cwd = folderWith({
    'm.xml': missionOf('<AchieveGoal/>', '<BehaviorTree ID="Go"><Sleep msec="5"/></BehaviorTree>'),
    'plans.mjs': `import { planning } from 'missiontree/planning';
      export default planning({ actions: { go: { effect: '(there)', body: 'Go' } }, problem: { goal: '(there)' } });`,
  });
  const { stdout } = await missiontree(['rehearse', 'm.xml', '--nodes', 'plans.mjs', '--runs', '2', '--json'], { cwd });
  const { successRate, durationsMs } = JSON.parse(stdout);
  expect([successRate, durationsMs.min >= 5, durationsMs.max]).toEqual([1, true, durationsMs.min]);
});
