import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';

const bakery = `resources: { oven: {}, arm: { capacity: 2 } }
tasks:
  - { name: load, resource: arm, duration: 30 }
  - { name: bake, resource: oven, duration: 600, after: [load] }`;

test('workflow plan prints JSON and draws a chart', async () => {
  const cwd = folderWith({ 'w.yaml': bakery });
  const args = ['workflow', 'plan', 'w.yaml', '--time-limit', '5', '--batches', '2', '--gantt', 'w.svg', '--json'];
  const { code, stdout } = await missiontree(args, { cwd });
  const { makespan, tasks } = JSON.parse(stdout);
  expect([code, makespan, tasks.length]).toEqual([0, 1230, 4]);
  expect(tasks[0]).toEqual({ name: 'load#1', resource: 'arm', start: 0, end: 30 });
  expect(readFileSync(join(cwd, 'w.svg'), 'utf8')).toContain('w.yaml: 20 min 30 s');
});

test('workflow check names a cycle and a missing tree', async () => {
  const cwd = folderWith({ 'w.yaml': bakery.replace('duration: 30', 'duration: 30, after: bake, tree: Load') });
  const { code, stdout } = await missiontree(['workflow', 'check', 'w.yaml'], { cwd });
  expect(code).toBe(1);
  expect(stdout).toMatch(/w.yaml:3:13 error cycle: "load" waits for "bake".*unknown-tree/s);
});

test('workflow run drives a simulated robot through the shipped deliveries', async () => {
  const args = [
    'workflow',
    'run',
    'trees/workflows/deliveries.yaml',
    '--map',
    'trees/maps/plant.yaml',
    '--locations',
    'trees/locations.yaml',
    '--start',
    'dock',
  ];
  const { code, stdout } = await missiontree([...args, '--batches', '1', '--virtual', '--json']);
  const { report } = JSON.parse(stdout).blackboard;
  expect([code, report.moves.map(({ to }) => to)]).toEqual([0, ['lathe', 'paint_booth', 'racks']]);
});

test('rota check finds a clash, and rota show gives the assignments', async () => {
  const cwd = folderWith({ 'r.yaml': 'f:\n  1:00: { a: dock }\n  2:00: { a: x, b: y }\n  23:00: { b: dock }' });
  const checked = await missiontree(['rota', 'check', 'r.yaml', '--json'], { cwd });
  expect([checked.code, JSON.parse(checked.stdout).diagnostics[0].code]).toEqual([1, 'charger-clash']);
  const shown = await missiontree(['rota', 'show', 'r.yaml', '--at', '1:30'], { cwd });
  expect(shown.stdout).toBe('fleet  robot  waypoint  mode\nf      a      dock      charge\n');
});

test('examples/scheduling.ts', () => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/scheduling.ts'], { encoding: 'utf8' });
  expect(output.match(/\d\dT\d\d:\d\d(?=.* SUCCEEDED)/g)).toEqual(['25T06:30', '26T06:30', '29T05:30']);
});
