// One example of each way in which a host could break its word. simulation.test.ts tries them in combination.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openHost } from 'missiontree/host';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { missionOf, standIns } from '../run-tree.js';
import { DiskClock } from '../store/disk-clock.js';
import { copyOf } from '../store/store-rig.js';
import { virtualDisk } from '../store/virtual-disk.js';

const drive = (name: string, rest = '') => `<Drive name="${name}" claims="r1" ${rest}/>`;
const LONG = drive('long', 'takes="60000"');
const onEvent = (name: string, missions: string[], rest = {}) => ({
  name,
  missions,
  when: { mode: 'event', event: name },
  ...rest,
});

/** A host on these missions and schedules. `crash` and `restart` give the next process's. */
async function hostWith(missions: Record<string, string>, schedules = [], executor = {}) {
  const files = Object.entries(missions).map(([name, root]) => [`m/${name}.xml`, missionOf(root)]);
  const folder = folderWith({ ...Object.fromEntries(files), 's.json': JSON.stringify({ schedules }) });
  const at = (file: string) => join(folder, file);
  async function open(store: string, resume = false, startAt = Date.UTC(2027, 0)) {
    const clock = new DiskClock({ startAt });
    const [log, said, disk] = [[], [], { delayMs: 0, isFull: false }];
    const settings = {
      store,
      resume,
      missions: [at('m')],
      schedules: at('s.json'),
      executors: { a: { graceMs: 500, ...executor } },
    };
    const placeOf = () => ({ own: { nodes: standIns(log, clock) } });
    const host = await openHost(settings, {
      clock,
      placeOf,
      disk: virtualDisk(clock, disk),
      onLog: (_, line) => said.push(line),
    });
    onTestFinished(() => host.close());
    const { commands } = host.executor();
    return {
      ...{ host, clock, log, said, disk, commands, at, scheduler: host.scheduler, library: host.store.library },
      starts: () => log.filter((line) => line.endsWith('start')).map((line) => line.split(' ')[1]),
      states: () => commands.list().map(({ name, status }) => `${name} ${status}`),
      history: () =>
        host.store.history
          .list()
          .map(({ name, status, reason }) => [name, status, reason].join(' ').trim())
          .reverse(),
      async run(tree: string, forMs: number, rest = {}) {
        const task = commands.submit({ tree, id: tree, ...rest });
        await clock.sleep(forMs);
        return task;
      },
      crash: (resume = false) => open(copyOf(host.store), resume, clock.date()),
      restart: (resume = false) => host.close().then(() => open(store, resume, clock.date())),
      open,
    };
  }
  return open(at('robot.db'));
}

test('a cancel of all is not acknowledged before the cancels that came before it are stored', async () => {
  const { commands, disk, crash } = await hostWith({ a: LONG });
  await commands.submit({ tree: 'a', id: 'later' }, { delayMs: 6000 }).accepted;
  disk.delayMs = 100;
  void commands.cancel('later');
  await commands.cancelAll();
  expect((await crash()).states()).toEqual([]);
});

test("a cancel's reason is in the history, whether the mission ran or waited", async () => {
  const { run, commands, history, clock } = await hostWith({ a: LONG, b: LONG });
  await run('a', 10);
  await run('b', 10);
  for (const id of ['b', 'a']) await commands.cancel(id, 'door blocked');
  await clock.sleep(10);
  expect(history()).toEqual(['a CANCELED door blocked', 'b CANCELED door blocked']);
});

test('after a cancel of all, no waiting run, no rest of a list and no delayed run starts', async () => {
  const missions = { a: `<Sequence><ScheduleMission mission="b" delay="5"/>${LONG}</Sequence>`, b: drive('b') };
  const schedules = [onEvent('one', ['a', 'b'], { onFailure: 'continue' }), onEvent('two', ['b'])];
  const { scheduler, commands, clock, starts } = await hostWith(missions, schedules);
  for (const event of ['one', 'two']) scheduler.trigger(event);
  scheduler.runNow('two', { delayMs: 9000 });
  await clock.sleep(100);
  await commands.cancelAll();
  await clock.sleep(60_000);
  expect([starts(), scheduler.runs().map(({ status }) => status)]).toEqual([['long'], Array(4).fill('CANCELED')]);
  expect(scheduler.list().map(({ name }) => name)).toEqual(['one', 'two']);
});

test.each(['crash', 'restart'])(
  'after a %s, runs and delayed runs wait in view, and then each happens once',
  async (how) => {
    const missions = {
      a: `<Sequence><ScheduleMission mission="off" delay="8"/>${drive('a', 'takes="3000"')}</Sequence>`,
      b: drive('b'),
      off: drive('off'),
    };
    const first = await hostWith(missions, [onEvent('one', ['a', 'b']), onEvent('two', ['b'])]);
    for (const event of ['one', 'two']) first.scheduler.trigger(event);
    await first.clock.sleep(1000);
    const waiting = await first[how]();
    await waiting.clock.sleep(1000);
    expect([waiting.starts(), waiting.states()]).toEqual([[], ['a INTERRUPTED', 'b QUEUED', 'off QUEUED']]);
    const { clock, log, scheduler } = await waiting[how](true);
    await clock.sleep(60_000);
    expect(log.filter((line) => line.endsWith('start'))).toEqual([
      '0 a start',
      '3000 b start',
      '3100 b start',
      '6000 off start',
    ]);
    expect(scheduler.runs().map(({ status }) => status)).toEqual(Array(3).fill('SUCCEEDED'));
  },
);

test('a run works through the list that it began with, with its payload, whatever is edited meanwhile', async () => {
  const missions = { a: drive('a', 'takes="3000"'), b: '<Drive name="b" takes="{payload}"/>', c: drive('c') };
  const first = await hostWith(missions, [onEvent('go', ['a', 'b'])]);
  first.scheduler.trigger('go', 70);
  await first.clock.sleep(100);
  first.scheduler.update('go', { missions: ['c', 'a'] });
  const { clock, log } = await first.crash(true);
  await clock.sleep(9000);
  expect(log).toEqual(['0 a start', '3000 a done', '3000 b start', '3070 b done']);
});

test('a run that waited is dropped if its schedule was disabled while the host was off', async () => {
  const first = await hostWith({ a: LONG, b: drive('b') }, [onEvent('later', ['b'])]);
  await first.run('a', 10);
  first.scheduler.trigger('later');
  await first.host.close();
  writeFileSync(first.at('s.json'), JSON.stringify({ schedules: [onEvent('later', ['b'], { enabled: false })] }));
  const { clock, starts, scheduler } = await first.restart(true);
  await clock.sleep(100_000);
  expect([starts(), scheduler.runs()]).toMatchObject([['long'], [{ status: 'CANCELED' }]]);
});

test('runs go side by side as far as the executor has room and they share no robot', async () => {
  const go = '<NavigateToPose goal="{goal}"/>';
  const runOf = (name, robot, goal) => ({
    ...onEvent(name, ['go'], { robot, inputs: { goal } }),
    when: { mode: 'event', event: 'now' },
  });
  const schedules = [runOf('a', 'r1', '3;0;0'), runOf('b', 'r1', '0;0;0'), runOf('c', 'r2', '3;5;0')];
  const robots = { r1: { start: [0, 0, 0] }, r2: { start: [0, 5, 0] } };
  const { scheduler } = await hostWith({ go }, schedules, { concurrency: 2, robots });
  const [a, b, c] = await Promise.all(scheduler.trigger('now').map(({ result }) => result));
  expect([a.status, b.status, c.status, c.startedAt, b.startedAt]).toEqual([
    ...Array(3).fill('SUCCEEDED'),
    a.startedAt,
    a.endedAt,
  ]);
});

test('an urgent command does not start when the mission that makes way does not stop', async () => {
  const { run, commands, starts } = await hostWith({
    a: drive('a', 'takes="9000" stopsIn="2000"'),
    b: '<Drive name="b"/>',
  });
  await run('a', 10);
  const { status, reason } = await commands.submit({ tree: 'b', urgent: true }).result;
  expect([status, reason, starts()]).toEqual(['CANCELED', expect.stringContaining('unknown outcome'), ['a']]);
});

test.each([
  ['crash', drive('a', 'ends="lost"')],
  ['restart', drive('a', 'takes="9000" stopsIn="1e9"')],
])('a block outlasts a %s, holds back --resume, and ends when a person says so', async (how, a) => {
  const first = await hostWith({ a, b: drive('b') });
  await first.run('a', 200);
  first.commands.submit({ tree: 'b' }, { delayMs: 5000 });
  await first.clock.sleep(10);
  const { host, commands, starts, clock } = await first[how](true);
  await clock.sleep(9000);
  expect([host.executor().blocks, starts(), host.store.history.find('a').status]).toMatchObject([
    [{ resource: 'r1', missionId: 'a' }],
    [],
    'FAILED',
  ]);
  expect((await commands.submit({ tree: 'b' }).result).failure.code).toBe('resource-blocked');
  host.executor().unblock('r1');
  expect((await commands.submit({ tree: 'b' }).result).status).toBe('SUCCEEDED');
});

test.each([
  ['its Lock', 'restart', `<Lock resource="r1"><Sleep msec="9000"/></Lock>`],
  ['what a cut-off action had claimed', 'crash', '<ForceSuccess><Work claims="r1" takes="9000"/></ForceSuccess>'],
])('an interrupted mission keeps %s, and can go on before the one that waits for it', async (_, how, a) => {
  const first = await hostWith({ a, b: drive('b') });
  await first.run('a', 100);
  const { run, starts, commands } = await first[how]();
  const waiting = await run('b', 60_000);
  expect(starts()).toEqual([]);
  commands.resumeAll();
  expect([(await waiting.result).status, starts()]).toEqual(['SUCCEEDED', ['b']]);
});

test.each([
  ['cancel', 'restart', ['shut'], 'valve CANCELED canceled'],
  ['cancel', 'crash', ['shut'], 'valve CANCELED canceled'],
  ['discard', 'crash', [], 'valve CANCELED discarded'],
])('a %s after a %s runs the cleanups %j', async (act, how, cleanups, ending) => {
  const first = await hostWith({ valve: `<Finally>${LONG}<Work name="shut"/></Finally>` });
  await first.run('valve', 100);
  const { commands, starts, history } = await first[how]();
  const { result } = commands.find('valve');
  await commands[act]('valve');
  await result;
  expect([starts(), history()]).toEqual([cleanups, [ending]]);
});

test('on a full disk the cleanup runs and is recorded, and new work is refused until there is room', async () => {
  const valve = `<Finally><Repeat num_cycles="9">${drive('pour')}</Repeat><Work name="shut"/></Finally>`;
  const { run, disk, starts, commands, crash } = await hostWith({ valve, b: drive('b') });
  const { result } = await run('valve', 150);
  disk.isFull = true;
  expect([(await result).failure.code, starts()]).toEqual(['journal-error', ['pour', 'pour', 'shut']]);
  expect((await commands.submit({ tree: 'b' }).result).reason).toMatch(/cannot be stored.*ENOSPC/);
  expect((await crash()).history()).toEqual([expect.stringMatching(/^valve FAILED .*journal-error/)]);
  disk.isFull = false;
  expect((await commands.submit({ tree: 'b' }).result).status).toBe('SUCCEEDED');
});

test('a slow disk delays an action, and neither a guard nor a cancel', async () => {
  const guarded = `<ReactiveSequence><Before time="1000"/>${LONG}</ReactiveSequence>`;
  const { run, disk, log, commands, clock } = await hostWith({ guarded, b: LONG });
  disk.delayMs = 200;
  await (await run('guarded', 0)).result;
  const start = clock.now();
  await run('b', 1000);
  await commands.cancel('b');
  expect(log.filter((line) => !line.endsWith('stopped'))).toEqual([
    '600 long start',
    '1000 long abort',
    `${start + 600} long start`,
    `${start + 1000} long abort`,
  ]);
});

test('a store that has lost its log is not resumed, however often it is opened', async () => {
  const first = await hostWith({ a: LONG });
  await first.run('a', 100);
  const second = await first.restart(true);
  await second.clock.sleep(100);
  const copy = copyOf(second.host.store);
  rmSync(`${copy}-wal`);
  const third = await first.open(copy, true);
  expect(third.said.join()).toMatch(/its log .*-wal is gone/);
  const { commands, starts, history } = await third.restart(true);
  await expect(commands.resume('a')).rejects.toThrow('lost-log');
  await expect(commands.cancelAll()).rejects.toThrow('discard the run');
  await commands.discard('a');
  expect([starts(), history()]).toEqual([[], ['a CANCELED discarded']]);
});

test("an edit and a delete of a file's mission hold until that file changes", async () => {
  const first = await hostWith({ a: drive('a'), b: drive('b') });
  first.library.save('a', missionOf(drive('edited')));
  first.library.delete('b');
  const { library, host, at, said } = await first.restart();
  expect([library.get('a').xml, library.get('b')]).toEqual([missionOf(drive('edited')), undefined]);
  for (const name of ['a', 'b']) writeFileSync(at(`m/${name}.xml`), missionOf(drive('new')));
  await host.reload();
  expect([library.get('a').xml, library.get('b').xml]).toEqual(Array(2).fill(missionOf(drive('new'))));
  expect(said.join('\n')).toMatch(/a.xml has changed, and replaces the edit.*Reloaded. Missions taken in: a, b\./s);
});

test("a delete and a disable of a file's schedule hold, and a mission that a schedule runs stays", async () => {
  const schedules = [onEvent('gone', ['a']), onEvent('off', ['b'])];
  const first = await hostWith({ a: drive('a'), b: drive('b') }, schedules);
  expect(() => first.library.delete('a')).toThrow(/s\.json.*The schedule "gone" runs "a"/);
  first.scheduler.delete('gone');
  first.library.delete('a');
  first.scheduler.enable('off', false);
  const write = (change) =>
    writeFileSync(first.at('s.json'), JSON.stringify({ schedules: [schedules[0], { ...schedules[1], ...change }] }));
  write({ timeout: 60 });
  const { scheduler, host } = await first.restart();
  expect(scheduler.list()).toMatchObject([{ name: 'off', enabled: false, timeout: 60 }]);
  write({ timeout: 60, enabled: true });
  await host.reload();
  expect(scheduler.list()).toMatchObject([{ name: 'off', enabled: true }]);
});

test('a file with a mistake replaces no mission, at a reload or at a start', async () => {
  const first = await hostWith({ a: drive('a') });
  const good = readFileSync(first.at('m/a.xml'), 'utf8');
  writeFileSync(first.at('m/a.xml'), good.replace('Drive', 'Drvie'));
  await first.host.reload();
  const second = await first.restart();
  expect([first.said.join(), second.said.join()]).toEqual([
    expect.stringMatching(/stay as they were.*Drvie/),
    expect.stringMatching(/"a" stays as it was.*Drvie/),
  ]);
  expect(second.library.get('a').xml).toBe(good);
});

test('a reload says what needs a restart', async () => {
  const { host, said, at } = await hostWith({ a: drive('a') });
  await host.reload(async () => ({
    store: at('robot.db'),
    missions: [at('m')],
    schedules: at('s.json'),
    executors: { a: { graceMs: 900 } },
  }));
  expect(said).toEqual(['Reloaded. Nothing was taken in.', 'Changed, and needs a restart: executors.a.graceMs.']);
});

test('an edit that cannot be stored is taken back', async () => {
  const { scheduler, library, disk } = await hostWith({ a: drive('a') }, [onEvent('go', ['a'])]);
  disk.isFull = true;
  await expect(scheduler.edit(() => scheduler.delete('go')).stored).rejects.toThrow('ENOSPC');
  await expect(library.edit([library.saving('a', missionOf(drive('b')))])).rejects.toThrow('ENOSPC');
  expect([scheduler.list().length, library.get('a').xml]).toEqual([1, missionOf(drive('a'))]);
});
