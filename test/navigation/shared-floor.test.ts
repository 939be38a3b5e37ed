import { createExecutor, VirtualClock } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { describe, expect, test } from 'vitest';
import { planarDistance } from '../../src/geometry/planar.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { missionOf } from '../run-tree.js';
import { floorPlan } from './floor-plans.js';

const HALL = floorPlan([-2, -4, 14, 8]);
/** From x = 3 to 7 only a corridor along y = 0 is open, in which two robots cannot pass. */
const CORRIDOR = floorPlan(
  [-2, -4, 14, 8],
  [
    [3, -4, 7, -0.4],
    [3, 0.4, 7, 4],
  ],
);
const TWO_CORRIDORS = floorPlan(
  [-2, -4, 14, 8],
  [
    [3, -4, 7, -0.4],
    [3, 0.4, 7, 3],
  ],
);

const go = (robot, goal) => `<NavigateToPose robot="${robot}" goal="${goal}"/>`;
const drive = (robot, goal) => `<PipelineSequence>
      <RateController hz="1"><ComputePathToPose robot="${robot}" goal="${goal}" path="{${robot}}"/></RateController>
      <FollowPath robot="${robot}" path="{${robot}}"/></PipelineSequence>`;
const atOnce = (...nodes) => `<ParallelAll>${nodes.join('')}</ParallelAll>`;
const SWAP = atOnce(go('a', '10;0'), go('b', '0;0'));
const FACING = { a: '0;0;0', b: '10;0;3.1416' };

/** `nearest` is the least distance between two robots' centres. */
async function run(root, starts, map) {
  const robots = Object.fromEntries(
    Object.entries(starts).map(([name, start]) => [name, simulatedBase({ map, start })]),
  );
  const executor = await createExecutor({ clock: new VirtualClock(), plugins: [navigation({ robots })] });
  const mission = executor.start(missionOf(`<Timeout msec="300000">${root}</Timeout>`));
  const places = () => Object.values(robots).map((robot) => robot.pose().position);
  let nearest = Infinity;
  mission.on('progress', () => {
    const all = places();
    for (const [i, a] of all.entries())
      for (const b of all.slice(0, i)) nearest = Math.min(nearest, planarDistance(a, b));
  });
  const result = await mission.result;
  await executor.close();
  return { ...result, nearest, places: places() };
}

describe.each([
  ['an empty floor', undefined],
  ['a map', HALL],
])('on %s', (_, map) => {
  test('two robots that meet head-on pass each other, the same way in every run', async () => {
    const { status, nearest, elapsedMs, places } = await run(SWAP, FACING, map);
    expect([status, nearest > 0.44, elapsedMs < 30_000]).toEqual(['SUCCEEDED', true, true]);
    expect((await run(SWAP, FACING, map)).places).toEqual(places);
  });

  test('a tree that plans and follows goes round too', async () => {
    const { status, nearest } = await run(atOnce(drive('a', '10;0'), drive('b', '0;0')), FACING, map);
    expect([status, nearest > 0.44]).toEqual(['SUCCEEDED', true]);
  });

  test('a goal that another robot stands on is waited for, and then given up', async () => {
    const { failure, nearest } = await run(go('a', '10;0'), FACING, map);
    expect([failure.message, nearest > 0.44]).toEqual([expect.stringContaining('blocked by "b"'), true]);
    const leaving = `<Delay delay_msec="25000">${go('b', '10;3')}</Delay>`;
    expect((await run(atOnce(go('a', '10;0'), leaving), FACING, map)).status).toBe('SUCCEEDED');
  });

  test('a straight move stops at a robot, from where a drive still gets round it', async () => {
    const push = '<Inverter><DriveOnHeading robot="a" dist_to_travel="2" speed="0.5"/></Inverter>';
    const { status, nearest } = await run(
      `<Sequence>${push}${go('a', '3;0')}</Sequence>`,
      { a: '0;0;0', b: '1;0;0' },
      map,
    );
    expect([status, nearest]).toEqual(['SUCCEEDED', expect.closeTo(0.44, 2)]);
  });

  test('robots that begin on one spot part', async () => {
    expect((await run(atOnce(go('a', '3;0'), go('b', '3;2')), { a: '0;0;0', b: '0;0;0' }, map)).status).toBe(
      'SUCCEEDED',
    );
  });

  test.each(Array.from({ length: Number(process.env.RUNS ?? 2) }, (_, i) => i))(
    'five robots cross a circle, from seed %d',
    async (seed) => {
      const random = seededRandom(seed + 1);
      const onCircle = (turns) => `${5 + 3 * Math.cos(2 * Math.PI * turns)};${3 * Math.sin(2 * Math.PI * turns)}`;
      const turns = [0, 1, 2, 3, 4].map((i) => (i + 0.6 * random()) / 5);
      const starts = Object.fromEntries(turns.map((turn, i) => [`r${i}`, `${onCircle(turn)};${7 * random()}`]));
      const { status, nearest } = await run(
        atOnce(...turns.map((turn, i) => go(`r${i}`, onCircle(turn + 0.5)))),
        starts,
        map,
      );
      expect([status, nearest >= 0.44]).toEqual(['SUCCEEDED', true]);
    },
  );
});

describe('in a corridor that takes one robot', () => {
  test.each([SWAP, atOnce(drive('a', '10;0'), drive('b', '0;0'))])('two that meet fail (%#)', async (root) => {
    const { failure, nearest } = await run(root, FACING, CORRIDOR);
    expect([failure.code, nearest > 0.44]).toEqual(['failed-to-make-progress', true]);
  });

  test('a Lock gets both through', async () => {
    const locked = (node) => `<Lock resource="corridor">${node}</Lock>`;
    expect((await run(atOnce(locked(go('a', '10;2')), locked(go('b', '0;0'))), FACING, CORRIDOR)).status).toBe(
      'SUCCEEDED',
    );
  });

  test('one follows the other', async () => {
    expect((await run(atOnce(go('a', '10;2'), go('b', '10;-2')), { a: '0;0;0', b: '1;0;0' }, CORRIDOR)).status).toBe(
      'SUCCEEDED',
    );
  });

  test('one turns back if there is another way', async () => {
    expect((await run(SWAP, FACING, TWO_CORRIDORS)).status).toBe('SUCCEEDED');
  });
});
