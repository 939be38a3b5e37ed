import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VirtualClock } from 'missiontree';
import { openHost, readHostFile } from 'missiontree/host';
import { openStore } from 'missiontree/store';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { HOUR, MINUTE } from '../scheduling/scheduler-rig.js';

const schedules = (at = '01:00') =>
  `schedules:\n- { name: night, missions: [nap, quick], when: { mode: daily, at: ${at} }, missed: run }`;

function project(more = {}) {
  const folder = folderWith({
    'missiontree.yaml':
      'store: s.db\nmissions: [m]\nschedules: schedules.yaml\nlog: { file: log }\nhistory: { keepDays: 99999 }',
    'schedules.yaml': schedules(),
    'm/nap.xml': missionOf('<Sleep msec="600000"/>'),
    'm/quick.xml': missionOf('<AlwaysSuccess/>'),
    ...more,
  });
  const open = async (date, settings = {}) =>
    openHost(
      { ...(await readHostFile(join(folder, 'missiontree.yaml'))), ...settings },
      { clock: new VirtualClock({ startAt: Date.parse(date) }) },
    );
  /** Serves for a while, and gives what the store then holds. */
  async function serve(date, ms, settings = {}) {
    const host = await open(date, settings);
    await host.clock.sleep(ms);
    const seen = {
      list: host.scheduler.list(),
      history: host.store.history
        .list()
        .map(({ name, status }) => `${name} ${status}`)
        .reverse(),
    };
    await host.close();
    const store = openStore(join(folder, 's.db'), { readOnly: true });
    const runs = store.schedules
      .runs()
      .map(({ status }) => status)
      .reverse();
    store.close();
    return { ...seen, runs };
  }
  return { folder, open, serve };
}

test('a host runs its schedules, leaves a mission that it stops resumable, and never repeats the run', async () => {
  const { serve, folder } = project();
  expect(await serve('2026-06-01T00:00Z', HOUR + MINUTE)).toMatchObject({
    runs: ['INTERRUPTED'],
    history: ['nap RUNNING'],
  });
  expect(await serve('2026-06-01T00:59Z', HOUR, { resume: true })).toMatchObject({
    runs: ['SUCCEEDED'],
    history: ['nap SUCCEEDED', 'quick SUCCEEDED'],
  });
  expect(await serve('2026-06-04T12:00Z', HOUR)).toMatchObject({
    runs: ['SUCCEEDED', 'MISSED', 'SUCCEEDED'],
    history: ['nap SUCCEEDED', 'quick SUCCEEDED', 'nap SUCCEEDED', 'quick SUCCEEDED'],
  });
  expect(readFileSync(join(folder, 'log'), 'utf8')).toContain('Schedule \\"night\\": MISSED');
});

test('an entry of the file is applied when it changes, and an edit made since outlasts a restart', async () => {
  const { open, serve, folder } = project();
  const host = await open('2026-06-01T12:00Z');
  host.scheduler.enable('night', false);
  host.scheduler.clone('night', 'own');
  await host.close();
  expect((await serve('2026-06-01T12:00Z', 1)).list).toMatchObject([{ enabled: false }, { name: 'own' }]);
  writeFileSync(join(folder, 'schedules.yaml'), schedules('2:00'));
  expect((await serve('2026-06-01T12:00Z', 1)).list).toMatchObject([
    { enabled: false, when: { at: '02:00' } },
    { name: 'own' },
  ]);
  writeFileSync(join(folder, 'schedules.yaml'), schedules('25:00'));
  await expect(open('2026-06-01T12:00Z')).rejects.toThrow(/schedules.yaml:2:\d+ error bad-value/);
  expect((await serve('2026-06-01T12:00Z', 1, { schedules: undefined })).list).toMatchObject([{ name: 'own' }]);
});

test('a mission that leaves the library leaves every schedule, with or without a host', async () => {
  const { open, folder } = project();
  const host = await open('2026-06-01T12:00Z', { schedules: undefined });
  for (const name of ['a', 'b']) host.store.library.save(name, missionOf('<AlwaysSuccess/>'));
  host.scheduler.create({ name: 'own', missions: ['a', 'b'], when: { mode: 'daily', at: '1:00' } });
  host.store.library.delete('a');
  expect(host.scheduler.get('own').missions).toEqual(['b']);
  await host.close();
  expect(readFileSync(join(folder, 'log'), 'utf8')).toMatch(/"a.*was deleted, and has left the schedule .*own/);
  const store = openStore(join(folder, 's.db'));
  store.library.delete('b');
  expect(store.schedules.load()).toMatchObject([{ schedule: { missions: [], enabled: false } }]);
  store.close();
});

test('the store keeps the latest 1,000 runs, and a change that fails leaves nothing', () => {
  const store = openStore(join(folderWith(), 's.db'));
  store.schedules.write({ runs: Array.from({ length: 1200 }, (_, id) => ({ id: String(id) })) });
  expect(() => store.schedules.write({ put: [{ schedule: { id: 'a' }, ledger: {} }], runs: [{}] })).toThrow();
  expect([store.schedules.runs().length, store.schedules.runs()[0], store.schedules.load()]).toEqual([
    1000,
    { id: '1199' },
    [],
  ]);
  store.close();
});

test('the shipped host sends its robot where the rota wants it, and a clashing rota is refused', async () => {
  const settings = { ...(await readHostFile('trees/schedules/missiontree.yaml')), log: { level: 'error' } };
  const clock = new VirtualClock({ startAt: 7 * HOUR });
  const host = await openHost(settings, { clock, schedules: false });
  host.scheduler.update('follow the rota', { minBattery: 0.5 });
  expect(await host.scheduler.runNow('follow the rota').result).toMatchObject({ status: 'SUCCEEDED' });
  const { x, y } = host.executors[0].base.pose().position;
  expect(Math.hypot(x - 8.8, y)).toBeLessThan(0.3);
  await host.close();
  const file = join(folderWith({ 'r.yaml': 'f: { 0:00: { a: dock, b: dock } }' }), 'r.yaml');
  await expect(openHost({ rota: { file } })).rejects.toThrow('charger-clash');
});

test('the schedule command edits, exports, refuses a bad import, and runs', async () => {
  const { folder: cwd } = project({ 'bad.txt': 'e30=' });
  const schedule = (...args) => missiontree(['schedule', ...args, '--json'], { cwd });
  const added = await schedule(
    'add',
    'day',
    'quick',
    '--at',
    '7:05',
    '--runs',
    '2',
    '--interval',
    '1h',
    '--min-battery',
    '30%',
  );
  expect(JSON.parse(added.stdout)).toMatchObject({
    minBattery: 0.3,
    when: { mode: 'loop', at: '07:05', interval: 3600 },
  });
  expect((await schedule('import', 'bad.txt')).code).toBe(2);
  const { data } = JSON.parse((await schedule('export')).stdout);
  expect(JSON.parse(atob(data)).schedules.map(({ name }) => name)).toEqual(['night', 'day']);
  expect(JSON.parse((await schedule('run', 'day')).stdout)).toMatchObject({ status: 'SUCCEEDED', mission: 'quick' });
});
