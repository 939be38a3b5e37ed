import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cliPath, folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { newStoreFile, open, storeRig } from './store-rig.js';

/** Starts the command, sends it a signal once it has said this, and gives how it ended. */
async function signalWhen(pattern: RegExp, signal: NodeJS.Signals, args: string[], cwd = '.') {
  const child = spawn(process.execPath, [cliPath, ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let said = '';
  child.stderr.on('data', (text) => {
    said += text;
    if (!child.killed && pattern.test(said)) child.kill(signal);
  });
  const [code] = await once(child, 'close');
  return { code, said };
}

const historyOf = (file: string) => open(file, { readOnly: true }).history;

test('SIGTERM leaves a run resumable, and the stored definition is what goes on', async () => {
  const root =
    '<Finally><Sequence><Log message="off"/><NavigateToPose goal="500;0;0"/></Sequence><Script code="home := 1"/></Finally>';
  const cwd = folderWith({ 'm.xml': missionOf(root) });
  const { code, said } = await signalWhen(/\boff\b/, 'SIGTERM', ['run', 'm.xml', '--store', 'robot.db'], cwd);
  expect([code, said]).toEqual([130, expect.stringContaining('missiontree resume --store robot.db')]);
  writeFileSync(join(cwd, 'm.xml'), missionOf('<AlwaysFailure/>'));
  const resumed = await missiontree(['resume', '--store', 'robot.db', '--virtual', '--json'], { cwd });
  expect([resumed.code, JSON.parse(resumed.stdout)]).toMatchObject([
    0,
    { status: 'SUCCEEDED', blackboard: { home: 1 } },
  ]);
  expect(resumed.stderr).not.toMatch(/\boff\b/);
});

/** A module whose plugin kills its process when so many actions have begun, after the journal has them. */
const cutAfter = (begins: number) => `export default { name: 'power', setup(executor) {
  let left = ${begins};
  executor.on('start', (mission) => mission.on('action', ({ node, phase }) => {
    if (phase === 'begin' && node.type === 'NavigateToPose' && --left === 0) process.kill(process.pid, 'SIGKILL');
  }));
} };`;

test.each([
  ['plan', ['run', 'trees/assembly.xml'], [], 8, { replans: 1 }],
  [
    'workflow',
    ['workflow', 'run', 'trees/workflows/deliveries.yaml', '--batches', '1'],
    ['--map', 'trees/maps/plant.yaml', '--locations', 'trees/locations.yaml', '--start', 'dock'],
    4,
    { report: { failed: [] } },
  ],
])('a %s in progress goes on after a SIGKILL', async (_, command, floor, begins, blackboard) => {
  const folder = folderWith({ 'cut.mjs': cutAfter(begins) });
  const file = join(folder, 'robot.db');
  const options = ['--store', file, '--virtual', '--json', ...floor];
  expect((await missiontree([...command, ...options, '--nodes', join(folder, 'cut.mjs')])).code).toBeNull();
  const history = historyOf(file);
  const [{ id, status }] = history.list();
  const ended = history.get(id).executions.filter((each) => each.status !== 'RUNNING');
  const { stdout } = await missiontree(['resume', ...options]);
  expect([status, JSON.parse(stdout)]).toMatchObject(['INTERRUPTED', { status: 'SUCCEEDED', blackboard }]);
  expect(history.get(id).executions).toEqual(expect.arrayContaining(ended));
});

test('resume asks which of several, and --discard ends one', async () => {
  const { store, start, executor } = await storeRig();
  for (const id of ['first', 'second']) start('<Drive/>', { id });
  await executor.suspend();
  store.close();
  const asked = await missiontree(['resume', '--store', store.file]);
  expect([asked.code, asked.stderr]).toEqual([2, expect.stringContaining('Name one: first (Main), second (Main).')]);
  await missiontree(['resume', 'sec', '--discard', '--store', store.file]);
  expect(
    historyOf(store.file)
      .list()
      .map(({ status }) => status),
  ).toEqual(['CANCELED', 'INTERRUPTED']);
});

test('history lists, shows, sums up and exports beside a writer, and sets the limits after it', async () => {
  const { store, record } = await storeRig();
  await record('<Drive name="go"/>', { id: 'good' });
  await record('<Drive name="go" ends="failed"/>', { id: 'bad' });
  const history = async (...args) => (await missiontree(['history', '--store', store.file, ...args])).stdout;
  const [btlog, svg] = [`${store.file}.btlog`, `${store.file}.svg`];
  const printed = await Promise.all([
    history(),
    history('last'),
    history('--stats'),
    history('--export', 'csv'),
    history('good', '-o', btlog, '--gantt', svg),
  ]);
  expect(printed).toEqual([
    expect.stringMatching(/\nbad .* FAILED .*go is stuck.*\ngood .* SUCCEEDED +0\.10 s\n$/),
    expect.stringMatching(/ 100 +go +FAILURE +takes=100 .*stuck: go is stuck/),
    expect.stringMatching(/What fails most:\n.*\ngo +1 +2 +1 +200 /),
    expect.stringContaining('good,Main,default,SUCCEEDED,1970-01-01T00:00:00.000Z,1970-01-01T00:00:00.100Z,100,'),
    '',
  ]);
  expect([btlog, svg].map((file) => readFileSync(file, 'latin1'))).toEqual([
    expect.stringMatching(/^BTCPP4/),
    expect.stringContaining('<svg'),
  ]);
  store.close();
  expect(JSON.parse(await history('--keep-days', '7', '--json'))).toEqual({ keepDays: 7, maxMegabytes: 256 });
});

test('library adds, lists, shows and deletes', async () => {
  const file = newStoreFile();
  const library = (...args) => missiontree(['library', ...args, '--store', file]);
  await library('add', 'trees/patrol.xml');
  const [listed, shown] = await Promise.all([library('list', '--json'), library('show', 'patrol')]);
  expect(JSON.parse(listed.stdout).missions).toMatchObject([{ name: 'patrol' }]);
  expect(shown.stdout).toBe(readFileSync('trees/patrol.xml', 'utf8'));
  await library('delete', 'patrol');
  expect(open(file).library.list()).toEqual([]);
});

test('what init writes runs and is served, and SIGTERM leaves the host resumable', async () => {
  const cwd = join(folderWith(), 'robot');
  await missiontree(['init', cwd]);
  expect(await missiontree(['init', cwd])).toMatchObject({ code: 2, stderr: expect.stringContaining('file-exists') });
  expect(JSON.parse(readFileSync(join(cwd, 'missiontree.schema.json'), 'utf8')).properties).toHaveProperty('executors');
  const run = ['run', 'missions/inspect.xml', '--nodes', 'nodes.mjs', '--store', 'missiontree.db'];
  await signalWhen(/Running/, 'SIGTERM', run, cwd);
  const served = await signalWhen(/Serving/, 'SIGTERM', ['serve', '--resume'], cwd);
  expect([served.code, served.said]).toEqual([0, expect.stringMatching(/"resumed".*CANCELED: suspended/s)]);
  const hosted = ['--host', 'missiontree.yaml', '--json'];
  const hurried = await missiontree(['resume', ...hosted, '--virtual'], { cwd });
  expect([hurried.code, hurried.stderr]).toEqual([2, expect.stringMatching(/other-time.*your own ReadGauge/)]);
  expect(JSON.parse((await missiontree(['resume', ...hosted, '--discard'], { cwd })).stdout).status).toBe('CANCELED');
  const again = await missiontree(['run', 'missions/inspect.xml', ...hosted, '--virtual'], { cwd });
  expect(JSON.parse(again.stdout)).toMatchObject({ status: 'SUCCEEDED', blackboard: { pressure: 1.8 } });
});
