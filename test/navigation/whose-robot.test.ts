import { checkMission, createExecutor, parseMission } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { describe, expect, test } from 'vitest';
import { robotsUsedBy } from '../../src/mission/robots-used.js';
import { missionOf } from '../run-tree.js';
import { drive } from './drive.js';

const threeRobots = () => Object.fromEntries([0, 1, 2].map((i) => [`r${i + 1}`, simulatedBase({ start: [0, 5 * i] })]));
const SPIN = '<Spin spin_dist="1"/>';
const nested = (main, job = '<SubTree ID="Go"/>', go = SPIN) =>
  missionOf(main, `<BehaviorTree ID="Job">${job}</BehaviorTree><BehaviorTree ID="Go">${go}</BehaviorTree>`);
const FOR_R2 = '<SubTree ID="Job" robot="r2"/>';

describe.each([
  ['a subtree’s robot holds for all that it calls', nested(FOR_R2), {}, 'r2'],
  ['and through autoremap', nested(FOR_R2, '<SubTree ID="Go" _autoremap="true"/>'), {}, 'r2'],
  ['and as an editor writes the port', nested(FOR_R2, undefined, '<Spin spin_dist="1" robot="{robot}"/>'), {}, 'r2'],
  ['the nearest call decides', nested('<SubTree ID="Job"/>', '<SubTree ID="Go" robot="r3"/>'), { robot: 'r2' }, 'r3'],
  ['the node’s own port decides', nested('<Spin spin_dist="1" robot="r1"/>'), { robot: 'r2' }, 'r1'],
  ['the mission’s key holds for every tree', nested('<SubTree ID="Job"/>'), { robot: 'r3' }, 'r3'],
  ['a call may take it from a key', nested('<SubTree ID="Job" robot="{who}"/>'), { who: 'r2' }, 'r2'],
  ['outside any robot’s tree it is the first', nested('<SubTree ID="Job"/>'), {}, 'r1'],
])('%s', (_, xml, blackboard, robot) => {
  test('that robot moves, and the checker has no complaint', async () => {
    const robots = threeRobots();
    await drive(xml, { robots, blackboard });
    expect(Object.keys(robots).filter((name) => robots[name].pose().orientation.z !== 0)).toEqual([robot]);
    expect(checkMission(xml, { plugins: [navigation({ robots })], given: Object.keys(blackboard) })).toEqual([]);
  });

  test('and is known beforehand', async () => {
    const executor = await createExecutor({ plugins: [navigation({ robots: threeRobots() })] });
    expect(robotsUsedBy(executor, parseMission(xml), { blackboard })).toEqual([robot]);
  });
});

test.each([
  nested('<SubTree ID="Job" robot="{who}"/>'),
  nested(FOR_R2, '<SubTree ID="Go" robot="{who}"/>'),
  nested(FOR_R2, undefined, '<Spin spin_dist="1" robot="{who}"/>'),
])('a robot that is named by an unset key is no robot (%#)', async (xml) => {
  const { failure, steps } = await drive(xml, { robots: threeRobots() });
  expect(failure).toMatchObject({ code: 'unset-input', message: expect.stringContaining('"who"') });
  expect(steps).toEqual([]);
});

test('a misspelt robot is refused before anything moves, however deep its nodes are', async () => {
  await expect(drive(nested('<SubTree ID="Job" robot="r9"/>'), { robots: threeRobots() })).rejects.toThrow(
    /no robot "r9"/,
  );
});

test('a robot that the mission chooses as it runs may be any', async () => {
  const xml = nested(`<Sequence><Script code="robot := 'r2'"/><SubTree ID="Job"/></Sequence>`);
  const robots = threeRobots();
  const executor = await createExecutor({ plugins: [navigation({ robots: threeRobots() })] });
  expect(robotsUsedBy(executor, parseMission(xml))).toEqual(['r1', 'r2', 'r3']);
  await drive(xml, { robots });
  expect(robots.r2.pose().orientation.z).not.toBe(0);
});
