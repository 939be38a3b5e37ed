import { createExecutor, VirtualClock } from 'missiontree';
import { GridPlanner, navigation, planarPose, simulatedBase } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { drive } from './drive.js';
import { BOX, floorPlan } from './floor-plans.js';

// A search for a way into the box looks at all of these 640,000 cells.
const hall = floorPlan([-20, -20, 40, 40], [[3, -19, 3.2, 19]]);
const nextTurn = () => new Promise(setImmediate);

/** How many turns the event loop gets until the promise settles. */
async function turnsDuring(promise) {
  let [turns, isSettled] = [0, false];
  promise.catch(() => {}).then(() => (isSettled = true));
  for (; !isSettled; turns++) await nextTurn();
  return turns;
}

test.each([
  '<ComputePathToPose goal="15;0"/>',
  '<ComputePathThroughPoses goals="15;0;0"/>',
  '<NavigateToPose goal="15;0"/>',
])('another mission runs to its end during the search of %s, and a cancel ends the search', async (node) => {
  const robots = { r1: simulatedBase({ map: floorPlan([-20, -20, 80, 80]), obstacles: BOX }) };
  const clock = new VirtualClock();
  const executor = await createExecutor({ clock, plugins: [navigation({ robots })] });
  const searching = executor.start(missionOf(node));
  await new Promise((resolve) => searching.on('action', resolve));
  expect((await executor.start(missionOf('<AlwaysSuccess/>')).result).status).toBe('SUCCEEDED');
  expect([searching.status, clock.now()]).toEqual(['RUNNING', 0]);
  expect(await turnsDuring(searching.cancel())).toBeLessThan(10);
  expect(searching.status).toBe('CANCELED');
  await executor.close();
});

test('working out where the robot fits leaves the event loop its turns', async () => {
  const base = simulatedBase({ map: { ...hall }, keepOut: hall });
  expect(await turnsDuring(base.connect({ name: 'r1', clock: new VirtualClock() }))).toBeGreaterThan(10);
});

test('a long search takes no mission time, and the first run is like the second', async () => {
  const base = {
    map: { ...hall },
    maxSpeed: 5,
    acceleration: 5,
    obstacles: [{ x: 3, y: 19.5, radius: 1, fromMs: 999 }],
  };
  const run = async () => {
    const { status, steps, track } = await drive(
      '<Sequence><ComputePathToPose goal="6;1"/><NavigateToPose goal="6;1"/></Sequence>',
      { base },
    );
    return { status, steps, track };
  };
  const first = await run();
  expect(first.status).toBe('SUCCEEDED');
  expect(first.steps).toContain('0 NavigateToPose begin');
  expect(first.track[0]).toMatchObject({ time: 50 });
  expect(await run()).toEqual(first);
});

test('plans that overlap, and one after an abort, are those that a new planner gives', async () => {
  const goals = [planarPose(6, 5), planarPose(6, -5)];
  const plan = (planner, goal, signal?) => planner.plan(planarPose(0, 0), goal, { signal });
  const alone = await Promise.all(goals.map((goal) => plan(new GridPlanner(hall), goal)));
  const planner = new GridPlanner(hall);
  const controller = new AbortController();
  const aborted = plan(planner, planarPose(6, 0), controller.signal);
  controller.abort(new Error('enough'));
  await expect(aborted).rejects.toThrow('enough');
  expect(await Promise.all(goals.map((goal) => plan(planner, goal)))).toEqual(alone);
});
