import { GridPlanner, planarPose } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { bearing, wrapAngle } from '../../src/geometry/planar.js';
import { lengthOf } from '../../src/navigation/path.js';
import { costmapOf } from '../../src/navigation/planner/costmap.js';
import { withObstacles } from '../../src/navigation/simulator/overlays.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { atOnce } from '../../src/tree/slices.js';
import { floorPlan } from './floor-plans.js';
import { auditPlanner } from './plan-audit.js';

test('agrees with Dijkstra on random maps with any origin and radius', async () => {
  const random = seededRandom(1);
  for (let seed = 0; seed < 20; seed++) {
    const radius = [0, 0.1, 0.22][seed % 3];
    const density = radius === 0 ? 0.3 : 0.02;
    const data = Int8Array.from({ length: 30 * 20 }, () => (random() < density ? 100 : random() < 0.05 ? -1 : 0));
    const map = { width: 30, height: 20, resolution: 0.1, origin: { x: random(), y: -3, yaw: 6 * random() }, data };
    expect((await auditPlanner(map, { radius, starts: 2, goalsEach: 5, seed })).worstRatio).toBeLessThan(1.01);
  }
});

const walled = floorPlan(
  [0, 0, 8, 6],
  [
    [3, 0, 3.5, 3],
    [6, 0, 6.1, 6],
  ],
);

test.each([
  [
    [-1, 1],
    [1, 1],
    'The start (-1, 1) is outside the map, which reaches from (0, 0) to (8, 6) (203 START_OUTSIDE_MAP)',
  ],
  [[1, 1], [1, 6], '204 GOAL_OUTSIDE_MAP'],
  [[3.2, 1], [1, 1], 'The start (3.2, 1) lies in an obstacle (205 START_OCCUPIED)'],
  [[1, 1], [2.9, 1], "is nearer to an obstacle than the robot's radius of 0.22 m (206 GOAL_OCCUPIED)"],
  [[1, 1], [7, 1], '208 NO_VALID_PATH'],
])('tells why there is no path from %j to %j', async (start, goal, message) => {
  await expect(new GridPlanner(walled).plan(planarPose(...start), planarPose(...goal))).rejects.toThrow(message);
});

test('crosses open floor in a straight line', async () => {
  const path = await new GridPlanner(walled).plan(planarPose(0.5, 0.5), planarPose(2, 5, 1));
  expect(lengthOf(path)).toBeCloseTo(Math.hypot(1.5, 4.5), 3);
  expect(path.poses.at(-1)).toEqual(planarPose(2, 5, 1));
});

test('rounds a wall smoothly and with room to spare', async () => {
  const points = (await new GridPlanner(walled).plan(planarPose(1, 1), planarPose(5, 1))).poses.map(
    (pose) => pose.position,
  );
  const headings = points.slice(1).map((point, i) => bearing(points[i], point));
  expect(Math.max(...headings.slice(1).map((heading, i) => Math.abs(wrapAngle(heading - headings[i]))))).toBeLessThan(
    0.5,
  );
  expect(Math.max(...points.map(({ y }) => y))).toBeGreaterThan(3.45);
});

test('a door is open to a robot that fits through it', async () => {
  const map = floorPlan(
    [0, 0, 4, 3],
    [
      [2, 0, 2.1, 1],
      [2, 1.6, 2.1, 3],
    ],
  );
  const plan = (radius) => new GridPlanner(map, { radius }).plan(planarPose(1, 2), planarPose(3, 2));
  expect(lengthOf(await plan(0.25))).toBeLessThan(3);
  await expect(plan(0.35)).rejects.toThrow('208');
});

test('goes round unknown space where it can, and may be kept out of it', async () => {
  const patch = floorPlan([0, 0, 4, 3], [[1.5, 0.5, 2.5, 2.5]], -1);
  expect(lengthOf(await new GridPlanner(patch).plan(planarPose(1, 1.5), planarPose(3, 1.5)))).toBeGreaterThan(3);
  const wary = new GridPlanner(patch, { allowUnknown: false });
  await expect(wary.plan(planarPose(1, 1.5), planarPose(2, 1.5))).rejects.toThrow('lies in unknown space');
});

test('going on with the last search finds as good a path as a new one', async () => {
  const [random, planner, goal] = [seededRandom(2), new GridPlanner(walled), planarPose(5, 1)];
  for (let i = 0; i < 20; i++) {
    const start = planarPose(0.3 + 2 * random(), 0.3 + 5 * random());
    const fresh = lengthOf(await new GridPlanner(walled).plan(start, goal));
    expect(lengthOf(await planner.plan(start, goal)) / fresh).toBeCloseTo(1, 1);
  }
});

test('a failed search does not spoil the next to the same goal', async () => {
  const planner = new GridPlanner(walled);
  const lengthFrom = async (x, y) => lengthOf(await planner.plan(planarPose(x, y), planarPose(1, 1)));
  expect(await lengthFrom(1, 2)).toBeCloseTo(1);
  await expect(lengthFrom(7, 1)).rejects.toThrow('208');
  expect(await lengthFrom(1, 5)).toBeCloseTo(4);
});

test('a costmap with obstacles patched in is the one that the whole map gives', () => {
  const random = seededRandom(3);
  for (let run = 0; run < 30; run++) {
    const data = Int8Array.from({ length: 60 * 50 }, () => (random() < 0.003 ? 100 : random() < 0.05 ? -1 : 0));
    const map = { width: 60, height: 50, resolution: 0.1, origin: { x: 0, y: 0, yaw: run % 2 ? 0 : random() }, data };
    const footprint = { radius: 0.5 * random(), allowUnknown: run % 3 > 0 };
    const place = () => ({ x: 8 * random() - 2, y: 8 * random() - 1 });
    const obstacles = [
      { ...place(), radius: random() },
      { ...place(), width: 3 * random(), height: 0.01 },
      { x: 100, y: -100, radius: 1 },
    ];
    const patched = atOnce(withObstacles(atOnce(costmapOf(map, footprint)), obstacles));
    expect(patched.weights.join()).toBe(atOnce(costmapOf(patched.map, footprint)).weights.join());
  }
});

test.each(['plant.yaml', Promise.resolve(walled), { ...walled, width: 3 }, { ...walled, origin: { x: 0, y: 0 } }])(
  'what is not a map is refused at the call (%#)',
  (map) => {
    expect(() => new GridPlanner(map)).toThrow('map must be a map, as "await readMap(file)" gives');
  },
);
