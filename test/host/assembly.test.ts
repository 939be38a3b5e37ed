import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { action, decorator, parseMission } from 'missiontree';
import { readHostFile, readMission } from 'missiontree/host';
import { expect, test } from 'vitest';
import { parametersOf, withParameterOptions } from '../../src/cli/options/ros-parameters.js';
import { executorFrom, withSettingOptions } from '../../src/cli/options/setting-options.js';
import { createProgram } from '../../src/cli/program.js';
import { wire } from '../../src/host/assembly/assemble.js';
import { completeFor } from '../../src/host/assembly/complete-settings.js';
import { checkHostSettings } from '../../src/host/host-file.js';
import { watchForRestart } from '../../src/host/restart-watch.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

const ALL = (await wire()).plugins.map(({ name }) => name);
const own = { nodes: [action('Beep', { async run() {} }), decorator('Wrap', { tick: () => 'SUCCESS' })] };

test.each([
  ['<Sequence><Sleep msec="1"/><Beep/></Sequence>', {}, []],
  ['<Spin/>', {}, ['navigation']],
  ['<OpenGripper/>', {}, ['navigation', 'kinematics']],
  ['<Beep/>', { start: [1, 2, 0] }, ['navigation']],
  ['<RunMission mission="other"/>', {}, ALL],
  ['<Wrap><Beep/></Wrap>', {}, ALL],
  ['<Beep/>', { assist: true }, ALL],
  ['<Spinn/>', {}, ALL],
])('%s with %o gets the plugins that it can need', async (root, settings, names) => {
  const { plugins } = await wire(settings, { mission: parseMission(missionOf(root)), own });
  expect(plugins.map(({ name }) => name)).toEqual(names);
});

test('a mission brings its files and robots, and a robot that only has a start does not become the default', async () => {
  const folder = folderWith({
    'm.xml': missionOf('<Sequence><Spin robot="a"/><Spin robot="b"/></Sequence>'),
    'm.recovery.yaml': '',
    'm.arms.yaml': '',
    'locations.yaml': '',
  });
  const mission = await readMission(join(folder, 'm.xml'));
  const settings = completeFor({ arms: 'mine.yaml', robots: { b: { start: 'dock' } } }, mission);
  expect(settings).toMatchObject({ arms: 'mine.yaml', recovery: join(folder, 'm.recovery.yaml') });
  expect(settings.locations).toBe(join(folder, 'locations.yaml'));
  expect(JSON.stringify(settings.robots)).toBe('{"a":{},"b":{"start":"dock"}}');
  expect(Object.keys(completeFor({ robots: { b: {} } }, mission).robots)).toEqual(['b', 'a']);
});

const flagsOf = (line) => withSettingOptions(new Command(), 'run').parse(line.split(' '), { from: 'user' }).opts();

test("flags change a host's executor, and give settings that the schema takes", async () => {
  const folder = folderWith({
    'host.yaml': `executors:
      lab: {}
      floor: { nodes: [a.mjs], radius: 1, battery: { level: 0.5 }, robots: { r1: { start: dock }, r2: { namespace: x } } }`,
  });
  const host = `--host ${join(folder, 'host.yaml')}`;
  const flags = '--nodes b.mjs --radius 2 --battery-life 1m --start 1,1,0 --start r2=bay --map m.yaml --obstacle 1,2,3';
  const chosen = await executorFrom(flagsOf(`${host} --executor floor ${flags} --no-assist`));
  expect(chosen.settings).toEqual({
    nodes: [join(folder, 'a.mjs'), 'b.mjs'],
    radius: 2,
    battery: { level: 0.5, lifeMs: 60_000 },
    start: '1;1;0',
    robots: { r1: { start: '1;1;0' }, r2: { namespace: 'x', start: 'bay' } },
    map: 'm.yaml',
    obstacles: [{ x: 1, y: 2, radius: 3, fromMs: 0 }],
    assist: false,
  });
  expect(checkHostSettings(chosen.host).executors).toEqual({ lab: {}, floor: chosen.settings });
  await expect(executorFrom(flagsOf(`${host} --executor flor`))).rejects.toThrow('Did you mean "floor"?');
});

test('a ROS parameter wins over its flag, and both give the same settings', async () => {
  const line = '--robot a --robot b=/x --when-busy refuse --map flag.yaml --plansys2 --concurrency 3';
  const flags = withParameterOptions(new Command()).parse(line.split(' '), { from: 'user' }).opts();
  const settingsWith = async (given) => {
    const ros = { parameter: (name, fallback) => given[name] ?? fallback };
    return (await executorFrom({ ...flags, ...parametersOf(ros, flags) })).settings;
  };
  const robots = { a: {}, b: { namespace: '/x' } };
  expect(await settingsWith({})).toEqual({
    robots,
    whenBusy: 'refuse',
    map: 'flag.yaml',
    plansys2: true,
    concurrency: 3,
  });
  const given = { robots: ['c'], when_busy: 'preempt', map: '', plansys2: false, concurrency: 2 };
  expect(await settingsWith(given)).toEqual({ robots: { c: {} }, whenBusy: 'preempt', concurrency: 2 });
  await expect(settingsWith({ when_busy: 'wait' })).rejects.toThrow(/when_busy.*"wait".*queue, refuse, preempt/);
});

test('every command that has --nodes or --subtrees has --host', async () => {
  const all = (command) => [command, ...command.commands.flatMap(all)];
  const has = (command, ...names) => command.options.some(({ long }) => names.includes(long));
  const lacking = all(await createProgram()).filter(
    (each) => has(each, '--nodes', '--subtrees') && !has(each, '--host'),
  );
  expect(lacking.map((command) => command.name())).toEqual([]);
});

test("run and rehearse have a host's places, subtrees and library, and a rehearsal opens no store", async () => {
  const cwd = folderWith({
    'host.yaml': 'store: no/such/folder.db\nmissions: [lib]\nsubtrees: [sub]\nexecutors: {e: {locations: places.yaml}}',
    'places.yaml': 'bay: [1, 0, 0]',
    'lib/errand.xml': missionOf('<NavigateToPose goal="bay"/>'),
    'sub/s.xml':
      '<root BTCPP_format="4"><BehaviorTree ID="Errand"><RunMission mission="errand"/></BehaviorTree></root>',
    'm.xml': missionOf('<SubTree ID="Errand"/>'),
  });
  const results = await Promise.all([
    missiontree(['rehearse', 'm.xml', '--host', 'host.yaml', '--json'], { cwd }),
    missiontree(['run', 'm.xml', '--host', 'host.yaml', '--store', 'r.db', '--virtual', '--json'], { cwd }),
  ]);
  const [rehearsed, ran] = results.map(({ stdout }) => JSON.parse(stdout));
  expect([rehearsed.status, ran.status]).toEqual(['SUCCEEDED', 'SUCCEEDED']);
  expect(ran.elapsedMs).toBeGreaterThan(2000);
});

test('the settings and the files that need a restart are named', async () => {
  const folder = folderWith({
    'a.yaml': 'schedules: s.yaml\nexecutors: {e: {nodes: [n.mjs], radius: 1, robots: {r1: }}}',
    'b.yaml': 'schedules: s.yaml\nresume: true\nexecutors: {e: {nodes: [n.mjs], radius: 2, robots: {r1: , r2: }}}',
    's.yaml': '',
    'n.mjs': '',
  });
  const changed = watchForRestart(await readHostFile(join(folder, 'a.yaml')));
  expect(changed(await readHostFile(join(folder, 'a.yaml')))).toEqual([]);
  for (const file of ['s.yaml', 'n.mjs']) utimesSync(join(folder, file), 1, 1);
  expect(changed(await readHostFile(join(folder, 'b.yaml')))).toEqual([
    'executors.e.radius',
    'executors.e.robots.r2',
    join(folder, 'n.mjs'),
  ]);
});
