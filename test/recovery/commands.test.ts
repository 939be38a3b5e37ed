import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkFiles, openHost, readMission } from 'missiontree/host';
import { recoveryOf } from 'missiontree/recovery';
import { rehearseMany } from 'missiontree/testing';
import { expect, onTestFinished, test } from 'vitest';
import { wire } from '../../src/host/assembly/assemble.js';
import { completeFor } from '../../src/host/assembly/complete-settings.js';
import { wireRehearsals } from '../../src/host/assembly/rehearsal-wiring.js';
import { readRecoveryFile } from '../../src/host/files/recovery-file.js';
import { readScenario } from '../../src/host/files/scenario-file.js';
import { isTaskFile } from '../../src/host/files/task-file.js';
import { cliPath, folderWith, missiontree } from '../cli-process.js';
import { missionOf, rig } from '../run-tree.js';

const FETCH = 'trees/fetch-and-deliver.xml';

test('a failed grasp is retried, recovered and put to a person; killed then, it asks again and succeeds', async () => {
  const options = ['--store', join(folderWith(), 'runs.db'), '--virtual'];
  const first = spawn(process.execPath, [cliPath, 'run', FETCH, ...options]);
  onTestFinished(() => void first.kill('SIGKILL'));
  let said = '';
  first.stderr.on('data', (text) => {
    said += text;
    if (said.includes('Type one of')) first.kill('SIGKILL');
  });
  expect(await once(first, 'close')).toEqual([null, 'SIGKILL']);
  expect(said).toMatch(/from retry: restart.*from tree Regrasp: restart Pick.*\? \S*grasp needs help/s);

  const { code, stdout, stderr } = await missiontree(['resume', ...options], { input: 'nxet\nnext\n' });
  expect(stderr).toMatch(/grasp needs help.*tried: retry, tree Regrasp.*Did you mean "next"\?.*release SUCCESS/s);
  expect(stderr).not.toMatch(/to_counter|grasp started/);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^SUCCEEDED/)]);
});

test('assistance saves the missions that one failure in ten would end', async () => {
  const definition = await readMission(FETCH);
  const scenario = await readScenario('trees/scenarios/one-in-ten.yaml');
  const rate = async (assist: boolean) => {
    const wiring = await wireRehearsals(completeFor({ assist }, definition), { mission: definition }, scenario);
    return (await rehearseMany(definition, { ...wiring, runs: 20 })).successRate;
  };
  expect(await rate(true)).toBe(1);
  expect(await rate(false)).toBeLessThan(0.6);
});

test('a task file drives and moves the arm by its database, asks, and migrates', async () => {
  const tasks = 'trees/tasks/errands.yaml';
  const run = await missiontree(['run', tasks, '--tree', 'visit', '--set', 'laps=2', '--virtual', '--json'], {
    input: '\n',
  });
  expect(JSON.parse(run.stdout)).toMatchObject({ status: 'SUCCEEDED', blackboard: { 'var.answer': 'nothing' } });
  expect(run.stderr.match(/MoveThroughJoints::\d+ SUCCESS/g)).toHaveLength(2);

  const output = join(folderWith(), 'errands.xml');
  expect((await missiontree(['migrate', tasks, '--tree', 'visit', '-o', output])).code).toBe(0);
  expect(readFileSync(output, 'utf8')).toContain('main_tree_to_execute="visit"');
  const beside = { data: 'trees/tasks/data.yaml', arms: 'trees/tasks/errands.arms.yaml', given: ['laps'] };
  expect((await checkFiles([output, tasks], beside)).diagnostics).toEqual([]);
});

test('check finds wrong references and recovery trees', async () => {
  const folder = folderWith({
    'a.xml': missionOf(
      '<Assisted><Sequence><NavigateToPose goal="locations.dsek"/>\n<NavigateToPose goal="waypoints.tour"/></Sequence></Assisted>',
      '<BehaviorTree ID="Mend"><Log message="{failure_code}"/></BehaviorTree>',
    ),
    'a.data.yaml': 'locations: {desk: [1, 2, 0]}\nwaypoints: {tour: [[1, 2, 0], [2, 2, 0]]}',
    'a.recovery.yaml': 'rules: [{strategies: [{do: tree, tree: Mned}]}]',
    'tasks.yaml':
      'tasks:\n  good: {steps: []}\n  bad:\n    steps:\n    - task: god\n    - action: Sleep\n      params: {msek: 1}',
  });
  const messages = async (file: string, options = {}) =>
    (await checkFiles([join(folder, file)], options)).diagnostics.map(({ line, message }) => `${line} ${message}`);
  expect(await messages('a.xml')).toEqual([
    expect.stringMatching(/^1 .*recovery tree "Mned".*"Mend"/),
    expect.stringMatching(/^1 .*no "dsek" among its locations. Did you mean "desk"/),
    expect.stringMatching(/^2 .*has 2 poses/),
  ]);
  expect(await messages('tasks.yaml')).toEqual([
    expect.stringMatching(/^5 There is no task "god"/),
    expect.stringMatching(/^7 .*"msek"/),
  ]);
  expect(await messages('tasks.yaml', { tree: 'good' })).toEqual([]);
});

test.each([
  ['rules:\n- strategies:\n  - {do: retyr}', /:3:\d+ .*retry/],
  ['rules:\n- strategies:\n  - {do: retry, answer: agian}', /:3:\d+ .*Did you mean "again"/],
  ['rules:\n- strategies:\n  - {do: ask, timout: 3}', /:3:\d+ .*Did you mean "timeout"/],
  ['monitors: [{watch: threshold, name: a, topic: b, type: c, field: d}]', /Give a min, a max or both/],
  ['version: 2', /newer-format/],
])('the recovery file %j is refused', async (text, message) => {
  await expect(readRecoveryFile(join(folderWith({ 'r.yaml': text }), 'r.yaml'))).rejects.toThrow(message);
});

test('a task file is told from a waypoint file whose waypoints have tasks', () => {
  const files = {
    'plain.yaml': '# Mine\r\n---\r\nanchors: {}\r\ntasks:\r\n  a: {steps: []}',
    'indented.YML': '  "tasks":\n    a: {steps: []}',
    'flow.yaml': '{\n  "tasks": {"a": {"steps": []}}}',
    'list.yaml': '- x: 1\n  y: 2\n  tasks: []',
    'nested.yaml': 'waypoints:\n  - x: 1\n    y: 2\n    tasks: []',
  };
  const folder = folderWith(files);
  expect(Object.keys(files).filter((name) => isTaskFile(join(folder, name)))).toEqual([
    'plain.yaml',
    'indented.YML',
    'flow.yaml',
  ]);
});

test('a taught trajectory goes on after a pause, and does not begin again', async () => {
  const wiring = await wire({ arms: 'trees/tasks/errands.arms.yaml', data: 'trees/tasks/data.yaml' });
  const { start, clock } = await rig(wiring);
  const stow = '<MoveJoints joints="joint_poses.stowed"/>';
  const wave = '<MoveThroughJoints waypoints="trajectories.wave"/>';
  const { elapsedMs } = await start(wave).result;
  await start(stow).result;
  const mission = start(wave);
  const durations = [];
  mission.on('progress', ({ values }) => durations.push(values.durationMs));
  await clock.sleep(0.8 * elapsedMs);
  await mission.pause();
  mission.resume();
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(durations[1]).toBeLessThan(durations[0] / 3);
});

test("a host's rules reach the missions of its clients", async () => {
  const folder = folderWith({
    'rules.yaml': 'wholeMissions: true\nrules: [{strategies: [{do: tree, tree: Mend, answer: next}]}]',
  });
  const host = await openHost({
    log: { level: 'error' },
    executors: { main: { recovery: join(folder, 'rules.yaml') } },
  });
  onTestFinished(() => host.close());
  const [{ executor }] = host.executors;
  const missionPlan = missionOf(
    '<AlwaysFailure/>',
    '<BehaviorTree ID="Mend"><SetBelief belief="mended"/></BehaviorTree>',
  );
  expect((await executor.submit({ missionPlan }).result).status).toBe('SUCCEEDED');
  expect(recoveryOf(executor).beliefs.get('mended')).toBe(1);
});
