import { readdirSync } from 'node:fs';
import { readMission } from 'missiontree/host';
import { readMap, readWaypoints } from 'missiontree/navigation';
import { describe, expect, test } from 'vitest';
import { planarDistance } from '../../src/geometry/planar.js';
import { missiontree } from '../cli-process.js';
import { drive } from '../navigation/drive.js';
import { BOX, SHORT_CORRIDOR, twoCorridors } from '../navigation/floor-plans.js';
import { cancel, pause, resume } from '../run-tree.js';
import { corpusPath } from './corpus-path.js';

const TREES = corpusPath('corpus/trees/ros-navigation__navigation2');
const mapFile = (name) => corpusPath('corpus/maps', name);
const read = (name) => readMission(`${TREES}/${name}`);
const depot = await readMap(mapFile('nav2/depot.yaml'));

describe.each(['jazzy', 'humble'])("%s's trees on the depot", (release) => {
  const names = readdirSync(TREES).filter((name) => name.startsWith(release) && !name.includes('tree_nodes'));
  const base = { map: depot, start: '2;7.5;0' };
  const passes = (track, x, y, within) => track.some((point) => planarDistance(point, { x, y }) < within);

  test('there are 12', () => expect(names).toHaveLength(12));

  describe.each(names.filter((name) => !/follow_point|odometry/.test(name)))('%s', (name) => {
    const blackboard = name.includes('through_poses') ? { goals: '8;12;0|12;3;0|28;8;0' } : { goal: '28;8;0' };

    test('ends at its goal', async () => {
      const { status, reason, distanceTo, track, log } = await drive(await read(name), { base, blackboard });
      expect([status, reason, log]).toEqual(['SUCCEEDED', undefined, []]);
      expect(distanceTo(28, 8)).toBeLessThan(0.25);
      if (blackboard.goals) expect([passes(track, 8, 12, 0.7), passes(track, 12, 3, 0.7)]).toEqual([true, true]);
    });

    test('takes a new goal, and a pause, on the way', async () => {
      const redirect = ({ blackboard }) => {
        blackboard.set('goal', '3;3;0');
        blackboard.set('goals', '3;3;0');
      };
      const at = { 4000: pause, 9000: resume, 15000: redirect };
      const { status, distanceTo } = await drive(await read(name), { base, blackboard, at });
      expect([status, distanceTo(3, 3) < 0.25]).toEqual(['SUCCEEDED', true]);
    });
  });

  test('odometry_calibration drives three squares', async () => {
    const { status, track, begins, distanceTo } = await drive(await read(`${release}__odometry_calibration.xml`), {
      base,
    });
    expect([status, begins('DriveOnHeading').length]).toEqual(['SUCCEEDED', 12]);
    for (const [x, y] of [
      [4, 7.5],
      [4, 9.5],
      [2, 9.5],
    ])
      expect(passes(track, x, y, 0.01)).toBe(true);
    expect(distanceTo(2, 7.5)).toBeLessThan(0.01);
  });

  test('follow_point keeps a metre from a moving goal until it is canceled', async () => {
    const moveTo = (goal) => (_, robot) => robot.updateGoal(goal);
    const at = { 20000: moveTo('8;12;0'), 40000: moveTo('3;12;0'), 70000: cancel };
    const tree = await read(`${release}__follow_point.xml`);
    const { status, track, distanceTo } = await drive(tree, { base, blackboard: { goal: '8;7.5;0' }, at });
    expect([status, passes(track, 8, 7.5, 1.4), passes(track, 8, 12, 1.4)]).toEqual(['CANCELED', true, true]);
    expect(Math.abs(distanceTo(3, 12) - 1.1)).toBeLessThan(0.3);
  });
});

describe("Jazzy's default tree", async () => {
  const tree = await read('jazzy__navigate_to_pose_w_replanning_and_recovery.xml');
  const blackboard = { goal: '10;0;0' };

  test('takes a new route without a stop when the corridor is blocked', async () => {
    const base = { map: twoCorridors, obstacles: [{ ...SHORT_CORRIDOR, fromMs: 4000 }] };
    const { status, track, steps } = await drive(tree, { base, blackboard });
    expect(status).toBe('SUCCEEDED');
    expect(steps.filter((step) => step.includes('FollowPath'))).toHaveLength(2);
    expect(Math.max(...track.map(({ y }) => y))).toBeGreaterThan(2.4);
    expect(Math.min(...track.filter(({ x }) => x > 0.5 && x < 9.5).map(({ speed }) => speed))).toBeGreaterThan(0.2);
  });

  test("boxed in, it clears, spins, waits and backs up, and fails with the planner's reason", async () => {
    const { status, failure, steps } = await drive(tree, { base: { map: twoCorridors, obstacles: BOX }, blackboard });
    const recoveries = steps.flatMap((step) => /(ClearLocal|Spin|Wait|BackUp)\S* begin/.exec(step)?.[1] ?? []);
    expect(recoveries).toEqual(['ClearLocal', 'Spin', 'Wait', 'BackUp', 'ClearLocal', 'Spin']);
    expect(status).toBe('FAILED');
    expect(failure).toMatchObject({ code: 'no-valid-path', details: { errorCode: 208 } });
  });

  test('a cancel brakes the robot before CANCELED is reported', async () => {
    const result = await drive(tree, { base: { map: twoCorridors }, blackboard, at: { 5000: cancel } });
    expect(result).toMatchObject({ status: 'CANCELED', speedAtEnd: 0 });
    expect(result.elapsedMs).toBeGreaterThan(5900);
  });
});

describe("the Husky's waypoint lists", () => {
  const run = async (list, map) => {
    const args = ['run', mapFile(`husky/${list}`), '--virtual', '--json', '--map', mapFile(`husky/${map}`)];
    return JSON.parse((await missiontree(args)).stdout);
  };

  test.each(readdirSync(mapFile('husky')).filter((name) => /^roof.*json$/.test(name)))(
    '%s runs to its end',
    async (list) => {
      const { length } = await readWaypoints(mapFile(`husky/${list}`));
      expect(await run(list, 'roof_coords1.yaml')).toMatchObject({
        status: 'SUCCEEDED',
        blackboard: { reached: length },
      });
    },
  );

  test("the lab's second goal lies in an obstacle", async () => {
    const { status, reason } = await run('lab_waypoints.json', 'lab_coords.yaml');
    expect(status).toBe('FAILED');
    expect(reason).toMatch(/Waypoint 2 of 2 .* lies in an obstacle \(206 GOAL_OCCUPIED\)/);
  });
});
