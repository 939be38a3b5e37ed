import { readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VirtualClock } from 'missiontree';
import { openHost, readHostFile } from 'missiontree/host';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { copyOf } from '../store/store-rig.js';

const FILES = {
  'missiontree.yaml': `store: robot.db
missions: [missions]
log: { file: logs/host.log }
executors:
  floor:
    robots: { r1: { start: [1, 0, 0] } }
  lab:
`,
  'missions/go.xml': missionOf('<NavigateToPose goal="{goal}"/>'),
  'missions/nap.xml': missionOf('<Sequence><Log name="say" message="%s zzz"/><Sleep msec="1000"/></Sequence>'),
};

async function hostIn(folder: string, more = {}) {
  const clock = new VirtualClock();
  const host = await openHost({ ...(await readHostFile(join(folder, 'missiontree.yaml'))), ...more }, { clock });
  onTestFinished(() => host.close());
  const logged = () =>
    readFileSync(join(folder, 'logs/host.log'), 'utf8')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { host, clock, logged, folder };
}

const newHost = (files = {}) => hostIn(folderWith({ ...FILES, ...files }));
const go = (goal: string, rest = {}) => ({ tree: 'go', blackboard: { goal }, name: goal, ...rest });
const idle = async ({ host, clock }) => {
  while (host.executor().commands.list().length > 0) await clock.sleep(1000);
};
const endings = ({ store }) =>
  store.history
    .list()
    .sort((a, b) => a.endedAt - b.endedAt)
    .map(({ name, status }) => `${name} ${status}`);

test('executors run the library side by side, and each line of the log names its executor and mission', async () => {
  const { host, logged, folder } = await newHost();
  const tasks = [host.executor().submit(go('3;0;0')), host.executor('lab').submit({ tree: 'nap' })];
  await Promise.all(tasks.map(({ result }) => result));
  expect(host.executors[0].base.pose().position.x).toBeCloseTo(3, 0);
  expect(host.store.history.list()).toMatchObject([
    { name: 'nap', executor: 'lab' },
    { executor: 'floor', status: 'SUCCEEDED' },
  ]);
  const shared = { level: 'info', time: expect.any(String), executor: 'lab', mission: tasks[1].id, name: 'nap' };
  expect(logged().filter(({ executor }) => executor === 'lab')).toEqual([
    { ...shared, message: 'started' },
    { ...shared, message: '%s zzz', node: 'say' },
    { ...shared, message: 'SUCCEEDED' },
  ]);
  renameSync(join(folder, 'logs/host.log'), join(folder, 'logs/host.log.1'));
  await host.reload();
  host.log('warning', 'rotated');
  expect(logged()).toMatchObject([
    { message: 'Reloaded. Nothing was taken in.' },
    { level: 'warning', message: 'rotated' },
  ]);
});

test('an executor can have a log of its own', async () => {
  const { host, logged, folder } = await newHost();
  const file = join(folder, 'yard.log');
  const yard = await host.addExecutor('yard', { log: { file, level: 'debug' } });
  yard.log('debug', 'mud');
  await host.removeExecutor('yard');
  expect([logged(), JSON.parse(readFileSync(file, 'utf8'))]).toMatchObject([[], { executor: 'yard', message: 'mud' }]);
});

test('a host that is closed as a mission ends keeps its queue, and a command in it cannot be discarded', async () => {
  const { host, folder } = await newHost();
  const executor = host.executor();
  const [first, second] = [executor.submit({ tree: 'nap' }), executor.submit({ tree: 'nap' })];
  expect(() => host.store.discard(second.id)).toThrow(/Cancel it/);
  executor.once('end', () => host.close());
  await first.result;
  await host.close();
  expect((await hostIn(folder)).host.store.history.unfinished()).toMatchObject([{ id: second.id, status: 'QUEUED' }]);
});

test('executors are made and destroyed while the host runs', async () => {
  const { host } = await newHost();
  const heard = [];
  host
    .on('addExecutor', ({ name }) => heard.push(`+${name}`))
    .on('removeExecutor', ({ name }) => heard.push(`-${name}`));
  const yard = await host.addExecutor('yard');
  await expect(host.addExecutor('yard')).rejects.toThrow(/duplicate-executor/);
  await expect(host.addExecutor('roof', { map: 'none.yaml' })).rejects.toThrow(/none\.yaml/);
  expect(() => host.executor('yrad')).toThrow('Did you mean "yard"?');
  yard.submit({ tree: 'nap' });
  yard.submit({ tree: 'nap' });
  await host.removeExecutor('yard');
  expect([heard, endings(host)]).toEqual([
    ['+yard', '-yard'],
    ['nap CANCELED', 'nap CANCELED'],
  ]);
  expect(host.executors.map(({ name }) => name)).toEqual(['floor', 'lab']);
});

const beeper = (word: string) => `import { action } from 'missiontree';
export const Beep = action('Beep', { run: (_, { sleep, blackboard }) => sleep(10).then(() => blackboard.set('word', '${word}')) });`;

test('a module is loaded, refused while in use, unloaded, and loaded again as it is now', async () => {
  const { host, folder } = await newHost({ 'beeper.mjs': beeper('old') });
  const [file, lab] = [join(folder, 'beeper.mjs'), host.executor('lab')];
  const beep = () => lab.submit({ missionPlan: missionOf('<Beep/>') }).result;
  expect(await host.loadModule(file, 'lab')).toEqual(['beeper']);
  await expect(host.loadModule(file, 'lab')).rejects.toThrow(/duplicate-plugin/);
  expect([host.executor(), lab].map(({ plugins }) => plugins.some(({ name }) => name === 'beeper'))).toEqual([
    false,
    true,
  ]);

  lab.submit({ tree: 'nap' });
  const queued = beep();
  await expect(lab.unload('beeper')).rejects.toThrow(/plugin-in-use/);
  expect((await queued).blackboard.word).toBe('old');
  const running = beep();
  await expect(lab.unload('beeper')).rejects.toThrow(/plugin-in-use/);
  await running;
  await lab.unload('beeper');
  expect((await beep()).reason).toMatch(/Beep/);

  writeFileSync(file, beeper('new'));
  utimesSync(file, 1, 1);
  await host.loadModule(file, 'lab');
  expect((await beep()).blackboard.word).toBe('new');
});

test('of a module whose second plugin cannot be set up, nothing stays', async () => {
  const module = `export default [{ name: 'first', setup() {} }, { name: 'second', setup() { throw new Error('No device.'); } }];`;
  const { host, folder } = await newHost({ 'two.mjs': module });
  const before = host.executor().plugins;
  await expect(host.loadModule(join(folder, 'two.mjs'))).rejects.toThrow('No device.');
  expect(host.executor().plugins).toEqual(before);
});

/** A host with a mission that has made way for an urgent one, and two more in the queue. */
async function busyHost() {
  const made = await newHost();
  const executor = made.host.executor();
  executor.submit(go('5;0;0'));
  executor.submit(go('0;0;0'));
  executor.submit(go('0;2;0', { priority: 1 }));
  await made.clock.sleep(2000);
  executor.submit(go('1;3;0', { urgent: true }));
  await made.clock.sleep(3000);
  return made;
}

test.each(['closed', 'cut off'])(
  'a host that was %s moves nothing until asked, and then keeps every place',
  async (how) => {
    const { host, folder } = await busyHost();
    if (how === 'closed') await host.close();
    const store = copyOf(host.store);
    const waiting = await hostIn(folder, { store });
    expect([waiting.host.executor().missions, waiting.logged().at(-1).message]).toEqual([
      [],
      expect.stringMatching(/Unfinished missions in the store: 4/),
    ]);
    await waiting.host.close();

    const resumed = await hostIn(folder, { store, resume: true });
    await idle(resumed);
    expect(endings(resumed.host)).toEqual(['1;3;0', '5;0;0', '0;2;0', '0;0;0'].map((name) => `${name} SUCCEEDED`));
  },
);

test('a run is not resumed beside another on the same robot', async () => {
  const { host, folder, clock } = await newHost();
  const { id } = host.executor().submit(go('5;0;0'));
  await clock.sleep(1000);
  await host.close();
  const next = (await hostIn(folder)).host;
  const { result } = next.executor().submit({ tree: 'nap' });
  await expect(next.resume(id)).rejects.toThrow(/executor-busy.*nap/);
  await result;
  expect((await (await next.resume(id)).result).status).toBe('SUCCEEDED');
});

test('leftovers are canceled at every start, and while that fails nothing goes on', async () => {
  const link = (body: string) =>
    `export default { name: 'link', setup() {}, async cancelLeftovers([{ type }]) { ${body} } };`;
  const { host, folder, clock } = await newHost({
    'down.mjs': link("throw new Error('No answer on ' + type)"),
    'up.mjs': link(''),
  });
  for (const goal of ['5;0;0', '0;0;0']) host.executor().submit(go(goal));
  await clock.sleep(1000);
  const store = copyOf(host.store);
  const startWith = (module, resume) =>
    hostIn(folder, { store, resume, executors: { floor: { nodes: [join(folder, module)] } } });

  const blocked = await startWith('down.mjs', true);
  await blocked.clock.sleep(1000);
  expect([blocked.host.executor().missions, blocked.host.executor().queue]).toEqual([[], []]);
  expect(blocked.logged().at(-1)).toMatchObject({
    level: 'error',
    message: expect.stringContaining('No answer on NavigateToPose'),
  });
  await blocked.host.close();
  await (await startWith('up.mjs', false)).host.close();
  const resumed = await startWith('down.mjs', true);
  await resumed.clock.sleep(1000);
  expect(resumed.host.executor().missions).toHaveLength(1);
});

test('a mission that no executor can run is named at the start', async () => {
  const { logged } = await newHost({ 'missions/typo.xml': missionOf('<NavigateToPos goal="0;0;0"/>') });
  expect(logged()).toMatchObject([
    { level: 'warning', message: expect.stringMatching(/"typo" cannot run.*NavigateToPose/) },
  ]);
});

test.each([
  ['stor: robot.db', /missiontree\.yaml:1:1 .*Did you mean "store"/],
  ['# nothing\n', /empty-file/],
  ['version: 2', /newer-format/],
  ['history: { keepDays: 0 }', /:1:22 .*keepDays/],
  ['executors:\n  2nd: {}', /:2:.*Begin it with a letter/],
  ['executors:\n  a: { whenBusy: wait }', /:2:18 .*queue/],
  ['missions: [nowhere]', /nowhere.*no such file/],
  ['store: robot.db\nexecutors:\n  a: { nodes: [none.mjs] }', /none\.mjs.*no such module/],
])('%j is refused with its place, and leaves the store free', async (text, message) => {
  const folder = folderWith({ ...FILES, 'missiontree.yaml': text });
  await expect(hostIn(folder)).rejects.toThrow(message);
  await (await openHost({ store: join(folder, 'robot.db') })).close();
});
