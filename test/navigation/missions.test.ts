import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMission } from 'missiontree/host';
import { readLocations, readMap, simulatedBase, TripLog } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { drive } from './drive.js';
import { BOX, twoCorridors } from './floor-plans.js';

const PLANT = 'trees/maps/plant.yaml';
const map = await readMap(PLANT);
const locations = await readLocations('trees/locations.yaml');

test('the patrol docks when its battery is low, and then carries on where it left off', async () => {
  const base = { map, battery: { lifeMs: 300_000, chargeMs: 120_000 } };
  const visits = [];
  const note = (mission) =>
    mission.on('action', ({ node, status }) => {
      if (node.name === 'visit' && status === 'SUCCESS') visits.push(mission.blackboard.get('place'));
    });
  const { status, begins } = await drive(await readMission('trees/patrol.xml'), { base, locations, at: { 0: note } });
  expect(visits).toEqual(Array(4).fill(['goods_in', 'paint_booth', 'lathe', 'fire_exit', 'racks']).flat());
  expect([status, begins('dock').length]).toEqual(['SUCCEEDED', 2]);
});

test('two robots take the door one after the other', async () => {
  const from = (name) => simulatedBase({ map, start: locations.get(name) });
  const robots = { r1: from('goods_in'), r2: from('lathe') };
  const { status, steps } = await drive(await readMission('trees/shared-door.xml'), { robots, locations });
  const atDoor = steps
    .filter((step) => /to_door SUCCESS|through_door/.test(step))
    .map((step) => step.replace(/^\S+ /, ''));
  expect(status).toBe('SUCCEEDED');
  expect(atDoor).toEqual([
    ...['to_door SUCCESS', 'through_door begin', 'to_door SUCCESS', 'through_door SUCCESS'],
    ...['through_door begin', 'through_door SUCCESS'],
  ]);
});

test('a plot shows goals, paths, obstacles and recoveries, and names stay text', async () => {
  const trips = new TripLog();
  const tree = `
    <Sequence>
      <NavigateToPose goal="0.4;0;0"/>
      <RecoveryNode>
        <ComputePathToPose goal="&lt;b>"/>
        <Sequence><ClearEntireCostmap/><Spin/><Wait/><BackUp/></Sequence>
      </RecoveryNode>
    </Sequence>`;
  await drive(tree, { base: { map: twoCorridors, obstacles: BOX }, trips, locations: { '<b>': [10, 0] } });
  const texts = [...trips.draw().matchAll(/<text[^>]*>([^<]*)/g)].map(([, text]) => text);
  const legend = ['driven', 'planned', 'start', 'goal reached', 'goal failed', 'recovery', 'obstacle'];
  expect(texts).toEqual(expect.arrayContaining([...legend, '&lt;b&gt;', 'clear, spin, wait, back up']));
});

test('run takes a waypoint file, asks before each next goal, and plots', async () => {
  const folder = folderWith({ 'round.csv': 'x,y,yaw\n1,0,0\n2,0,0\n3,0,0\n' });
  const plot = join(folder, 'out.svg');
  const args = ['run', join(folder, 'round.csv'), '--virtual', '--json', '--map', PLANT, '--start', '-0.5,0,0'];
  const { code, stdout, stderr } = await missiontree([...args, '--confirm', '--plot', plot], { input: 'y\nwhat\nn\n' });
  expect([code, JSON.parse(stdout).blackboard.reached]).toEqual([130, 2]);
  expect(stderr.match(/Go on to waypoint/g)).toHaveLength(3);
  expect(readFileSync(plot, 'utf8')).toContain('round.csv: CANCELED');
});

test('run refuses a bad waypoint file that a node names, before anything moves', async () => {
  const mission = missionOf('<Sequence><Spin/><FollowWaypoints file="round.csv"/></Sequence>');
  const cwd = folderWith({ 'm.xml': mission, 'round.csv': '1,2,0\n1,inf,0\n' });
  const { code, stderr } = await missiontree(['run', 'm.xml', '--plot', 'out.svg'], { cwd });
  expect([code, existsSync(join(cwd, 'out.svg'))]).toEqual([2, false]);
  expect(stderr).toMatch(/^\S*round\.csv:2 error bad-pose/);
});

test('examples/navigation.ts', () => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/navigation.ts'], { encoding: 'utf8' });
  expect(output).toMatch(/^SUCCEEDED after \d+ s, at \(5\.0, 5\.2\)/m);
});
