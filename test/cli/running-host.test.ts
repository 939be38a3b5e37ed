import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { action, UnknownOutcomeError } from 'missiontree';
import { serveConsole } from 'missiontree/console';
import { openHost } from 'missiontree/host';
import { expect, onTestFinished, test } from 'vitest';
import { cliPath, folderWith, missiontree } from '../cli-process.js';
import { call } from '../console/served.js';
import { missionOf } from '../run-tree.js';

const FILES = {
  'missiontree.yaml': 'store: s.db\nmissions: [m]',
  'm/quick.xml': missionOf('<AlwaysSuccess/>'),
  'late.xml': missionOf('<AlwaysFailure/>'),
  'whole.xml':
    '<root BTCPP_format="4"><include path="late.xml"/><BehaviorTree ID="W"><SubTree ID="Main"/></BehaviorTree></root>',
  'tasks.yaml': 'tasks:\n  nap: {steps: [{action: Sleep, params: {msec: 1}}]}',
  'bad.yaml': 'schedules:\n- {name: x, missions: [quick], when: {mode: daily, at: 25:00}}',
  'new.yaml': 'schedules:\n- {name: new, missions: [quick], when: {mode: event, event: bell}}',
};

async function serve(cwd, ...args) {
  const child = spawn(process.execPath, [cliPath, 'serve', ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  let said = '';
  child.stderr.on('data', (data) => {
    said += data;
  });
  await expect.poll(() => said, { timeout: 50_000 }).toMatch(args.length > 0 ? /console is at/ : /Serving/);
  const end = (signal) => child.kill(signal) && once(child, 'close');
  return { url: /http:\S+\d/.exec(said)?.[0], end };
}

const jsonIn =
  (cwd) =>
  async (...args) => {
    const { code, stdout } = await missiontree([...args, '--json'], { cwd });
    return { code, ...JSON.parse(stdout) };
  };

test('schedule, library and history work on the host that holds their store', async () => {
  const cwd = folderWith(FILES);
  const { url, end } = await serve(cwd, '--port', '0');
  const [here, elsewhere] = [jsonIn(cwd), jsonIn(folderWith())];
  expect(await here('library', 'add', 'late.xml')).toEqual({ code: 0, names: ['late'] });
  expect(await here('schedule', 'add', 'day', 'quick', '--at', '7:05')).toMatchObject({ code: 0, name: 'day' });
  const [changed, tasks, whole, bad] = await Promise.all([
    elsewhere('schedule', 'add-mission', 'day', 'late', '--url', url),
    here('send', 'tasks.yaml', '--url', url),
    here('library', 'add', 'whole.xml'),
    here('schedule', 'import', 'bad.yaml'),
  ]);
  expect(changed).toMatchObject({ missions: ['quick', 'late'], when: { at: '07:05' } });
  expect(tasks).toMatchObject({ code: 0, status: 'SUCCEEDED' });
  expect(whole).toMatchObject({ code: 2, diagnostics: [{ message: expect.stringContaining('SIGHUP') }] });
  expect(bad).toMatchObject({ code: 2, diagnostics: [{ file: 'bad.yaml', line: 2 }] });
  expect(await here('schedule', 'run', 'day')).toMatchObject({ code: 1, status: 'FAILED', mission: 'late' });
  const [next, history, real] = await Promise.all([
    elsewhere('schedule', 'next', '--url', url),
    here('history'),
    here('schedule', 'run', 'day', '--ros'),
  ]);
  expect(new Date(next.dueAt).toISOString()).toContain('T07:05:00');
  expect(history.runs.map(({ status }) => status)).toEqual(['FAILED', 'SUCCEEDED', 'SUCCEEDED']);
  expect(real).toMatchObject({ code: 2, diagnostics: [{ message: expect.stringContaining('simulated robots') }] });
  expect(await here('schedule', 'import', 'new.yaml')).toMatchObject({ schedules: [{ name: 'new' }] });
  await end('SIGTERM');
  expect(existsSync(join(cwd, 's.db-url'))).toBe(false);
  expect(await here('schedule', 'list')).toMatchObject({ schedules: [{ name: 'new' }] });
}, 180_000);

test('a host with no port is not mistaken for the one that was killed before it', async () => {
  const cwd = folderWith(FILES);
  await (await serve(cwd, '--port', '0')).end('SIGKILL');
  await serve(cwd);
  expect(await jsonIn(cwd)('library', 'delete', 'quick')).toMatchObject({
    code: 2,
    diagnostics: [{ code: 'store-in-use', message: expect.stringContaining('--port') }],
  });
});

test('status names a resource that is blocked, and unblock frees it', async () => {
  const host = await openHost({ log: { file: join(folderWith(), 'log') } });
  onTestFinished(() => host.close());
  const Lift = action('Lift', {
    claims: () => 'crane',
    run: () => Promise.reject(new UnknownOutcomeError('No link.')),
  });
  await host.executor().load({ name: 'crane', nodes: [Lift] });
  await host.executor().submit({ missionPlan: missionOf('<Lift name="lift"/>') }).result;
  const { url } = await serveConsole(host);
  const call = jsonIn('.');
  expect((await call('status', '--url', url)).blocked).toMatchObject([
    { executor: 'default', resource: 'crane', node: 'lift' },
  ]);
  expect(await call('unblock', 'crane', '--url', url)).toEqual({ code: 0, executor: 'default', resource: 'crane' });
  expect(host.executor().claims).toEqual([]);
});

test('what a killed host left is in status, and resume, answer and cancel see to it', async () => {
  const ask = missionOf('<Choose question="Which shelf?" choices="A;B" answer="{shelf}"/>');
  const cwd = folderWith({ ...FILES, 'm/ask.xml': ask });
  const first = await serve(cwd, '--port', '0');
  for (const id of ['one', 'two', 'three']) await call(first.url, 'POST /api/missions', { id, tree: 'ask' });
  await first.end('SIGKILL');
  const { url } = await serve(cwd, '--port', '0');
  const say = async (...args) => (await missiontree([...args, '--url', url])).stdout;
  expect(await say('status')).toMatch(/one +ask +default +INTERRUPTED .*before the restart.*\ntwo .*QUEUED/s);
  expect(await say('cancel', 'two', '--discard')).toBe('ask (two) is CANCELED: discarded\n');
  expect((await missiontree(['resume', 'one', '--store', 's.db'], { cwd })).stdout).toBe('ask (one) is RUNNING.\n');
  expect(await say('status')).toContain('Waits for an answer: Which shelf? (missiontree answer A|B)');
  expect(await missiontree(['answer', 'C', '--url', url])).toMatchObject({ code: 2 });
  expect(await say('answer', 'b')).toBe('Which shelf? b\n');
  expect(await say('cancel', '--all')).toContain('ask (three) is CANCELED');
  expect((await call(url, 'GET /api/missions/one')).json.result.blackboard).toEqual({ shelf: 'B' });
});

test('a block is kept by run --store, and unblock frees it with no host', async () => {
  const nodes = `import { action, input, UnknownOutcomeError } from 'missiontree';
    export const Lift = action('Lift', { ports: { lost: input.boolean() }, claims: () => 'crane', async run({ lost }) { if (lost) throw new UnknownOutcomeError('No link.'); } });`;
  const cwd = folderWith({ 'n.mjs': nodes, 'lift.xml': missionOf('<Lift lost="{lost}"/>') });
  const lift = (lost) =>
    missiontree(['run', 'lift.xml', '--nodes', 'n.mjs', '--store', 's.db', '--set', `lost=${lost}`], { cwd });
  await lift(true);
  expect(await lift(false)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('missiontree unblock crane --store s.db'),
  });
  await missiontree(['unblock', 'crane', '--store', 's.db'], { cwd });
  expect((await lift(false)).code).toBe(0);
});
