import { readFileSync } from 'node:fs';
import { createExecutor, TaskClient, VirtualClock } from 'missiontree';
import { navigation, simulatedBase, yawOf } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { cancel, pause, resume } from '../run-tree.js';
import { drive } from './drive.js';
import { twoCorridors } from './floor-plans.js';

const FIRST_NAV2_MISSION = `
  <root main_tree_to_execute="MainTree">
    <BehaviorTree ID="MainTree">
      <SequenceStar name="root">
        <NavigateToPose position="10;11;0.0" orientation="0.7071;0;0.7071;0"/>
        <NavigateToPose position="20;21;0.0" orientation="0.7071;0;0.7071;0"/>
        <NavigateToPose position="30;31;0.0" orientation="0.7071;0;0.7071;0"/>
      </SequenceStar>
    </BehaviorTree>
  </root>`;

test("the example of Nav2's first mission executor runs, with one warning about its headings", async () => {
  const { status, log, distanceTo, clock } = await drive(FIRST_NAV2_MISSION);
  expect(status).toBe('SUCCEEDED');
  expect(distanceTo(30, 31)).toBeLessThan(0.05);
  expect(log.filter((line) => line.includes('any final heading'))).toHaveLength(1);
  expect(clock.pendingTimers).toBe(0);
});

test('it runs through a task client too', async () => {
  const plugins = [navigation({ robots: { r1: simulatedBase() } })];
  const executor = await createExecutor({ clock: new VirtualClock(), plugins });
  executor.on('log', () => {});
  const client = new TaskClient(executor);
  await client.sendCommand({ missionPlan: FIRST_NAV2_MISSION });
  expect((await client.waitForResult()).status).toBe('SUCCEEDED');
});

test('trees/three-goals.xml comes home', async () => {
  const { status, distanceTo } = await drive(readFileSync('trees/three-goals.xml', 'utf8'));
  expect([status, distanceTo(0, 0) < 0.1]).toEqual(['SUCCEEDED', true]);
});

test.each([
  'goal="3;4;1.5708"',
  'goal="0;map;3;4;0;0;0;0.7071;0.7071"',
  `goal='json:{"pose":{"position":{"x":3,"y":4},"orientation":{"z":1,"w":1}}}'`,
  'position="3;4;0" orientation="0;0;0.7071;0.7071"',
  'goal="desk"',
  'goal="7"',
  'goal="{target}"',
  'goal="0;base_link;4;-2;0;0;0;0;1"',
])('%s is a goal', async (ports) => {
  const { robot, distanceTo } = await drive(`<NavigateToPose ${ports}/>`, {
    base: { start: [1, 0, Math.PI / 2] },
    locations: { desk: [3, 4, 1.5708], 7: [3, 4, 1.5708] },
    blackboard: { target: { x: 3, y: 4, yaw: 1.5708 } },
  });
  expect(distanceTo(3, 4)).toBeLessThan(0.05);
  expect(yawOf(robot.pose().orientation)).toBeCloseTo(1.57);
});

test.each([
  ['goal="dsek"', 'There is no location "dsek". Did you mean "desk"?'],
  ['goal="1;NaN;0"', 'y must be a finite number'],
  ['orientation="0;0;0;1"', '"goal" or "position"'],
  ['position="1;2"', 'Write x;y;z.'],
  ['goal="desk" robot="r2"', 'There is no robot "r2"'],
])('%s is refused before anything moves', async (ports, message) => {
  await expect(drive(`<NavigateToPose ${ports}/>`, { locations: { desk: [3, 4] } })).rejects.toThrow(message);
});

test('reports the distance that is left', async () => {
  const left = (await drive('<NavigateToPose goal="5;0;0"/>')).track.map((report) => report.distanceRemaining);
  expect(left).toEqual(left.toSorted((a, b) => b - a));
  expect([Math.round(left[0]), Math.round(left.at(-1))]).toEqual([5, 0]);
});

test('a cancel brakes the robot before it is reported', async () => {
  const { status, elapsedMs, speedAtEnd } = await drive('<NavigateToPose goal="9;0;0"/>', { at: { 3000: cancel } });
  expect([status, speedAtEnd]).toEqual(['CANCELED', 0]);
  expect(elapsedMs).toBeGreaterThan(3900);
  expect(elapsedMs).toBeLessThan(4100);
});

test('two robots drive at once, and two goals for one robot wait their turn', async () => {
  const { begins } = await drive(
    `<Parallel>
      <NavigateToPose name="a" goal="2;0;0"/>
      <NavigateToPose name="b" goal="0;2;0" robot="r2"/>
      <NavigateToPose name="c" goal="0;0;0" robot="r1"/>
    </Parallel>`,
    { robots: { r1: simulatedBase(), r2: simulatedBase() } },
  );
  expect([...begins('a'), ...begins('b')]).toEqual([0, 0]);
  expect(begins('c')[0]).toBeGreaterThan(4000);
});

test('among several robots, the key "robot" chooses', async () => {
  const robots = { r1: simulatedBase(), r2: simulatedBase() };
  await drive('<NavigateToPose goal="2;0;0"/>', { robots, blackboard: { robot: 'r2' } });
  expect([robots.r1, robots.r2].map((robot) => Math.round(robot.pose().position.x))).toEqual([0, 2]);
});

test("a failure has Nav2's code in its ports and its details", async () => {
  const tree = '<NavigateToPose goal="6;1.5;0" error_code_id="{code}" error_msg="{why}"/>';
  const { failure, blackboard } = await drive(tree, { base: { map: twoCorridors } });
  expect(failure).toMatchObject({ code: 'goal-occupied', details: { errorCode: 206 } });
  expect(blackboard).toEqual({ code: 206, why: 'The goal (6, 1.5) lies in an obstacle' });
});

test('after a pause, NavigateThroughPoses does not go back to the goals that it has passed', async () => {
  const { track, distanceTo } = await drive('<NavigateThroughPoses goals="2;0|4;0|4;3"/>', {
    at: { 7000: pause, 20000: resume },
  });
  expect(Math.min(...track.filter(({ time }) => time > 20_000).map(({ x }) => x))).toBeGreaterThan(3);
  expect(distanceTo(4, 3)).toBeLessThan(0.1);
});

test('bases that were connected are disconnected when a later one fails', async () => {
  const calls = [];
  const required = { pose() {}, async navigateToPose() {} };
  const r1 = { ...required, connect: () => {}, disconnect: () => calls.push('r1') };
  const r2 = { ...required, connect: () => Promise.reject(new Error('no link')), disconnect: () => calls.push('r2') };
  await expect(createExecutor({ plugins: [navigation({ robots: { r1, r2 } })] })).rejects.toThrow('no link');
  expect(calls).toEqual(['r1']);
});

test('a heading that a goal overrules gets a warning', async () => {
  const { log } = await drive('<NavigateToPose goal="1;0" orientation="0;0;1;0"/>');
  expect(log).toEqual([expect.stringContaining('"orientation" have no effect')]);
});
