import { navigation, simulatedBase } from 'missiontree/navigation';
import { rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { twoCorridors } from './floor-plans.js';

function rehearseOn(map, root, scenario) {
  const plugins = () => [navigation({ robots: { r1: simulatedBase({ map }) }, locations: { desk: [3, 3, 0] } })];
  return rehearse(missionOf(root), { plugins, scenario });
}

test('obstacles come and go at their times', async () => {
  const door = (y, times) => `  - {x: 6.5, y: ${y}, width: 0.3, height: 2, ${times}}\n`;
  const go = (until) =>
    rehearseOn(twoCorridors, '<NavigateToPose goal="10;0;0"/>', `obstacles:\n${door(0, 'from: 2')}${door(3, until)}`);
  expect((await go('until: 8 s')).status).toBe('SUCCEEDED');
  const { reason, elapsedMs, timeline } = await go('until: 1 min');
  expect(reason).toContain('208 NO_VALID_PATH');
  expect(Math.round(elapsedMs / 1000)).toBe(12);
  expect(JSON.stringify(timeline)).toContain('An obstacle appears at (6.5, 0).');
});

test('the goal moves, and the battery drops', async () => {
  const tree = `
    <Sequence>
      <Wait wait_duration="2"/>
      <GoalUpdater input_goal="1;0;0" output_goal="{goal}"><IsBatteryLow min_battery="0.2"/></GoalUpdater>
    </Sequence>`;
  const scenario = 'goal_updates: [{at: 1, goal: desk}]\nbattery: [{level: 0.9}, {at: 1.5, level: 0.1, robot: r1}]';
  expect(await rehearseOn(undefined, tree, scenario)).toMatchObject({
    status: 'SUCCEEDED',
    blackboard: { goal: { name: 'desk' } },
  });
});

test.each([
  [undefined, 'obstacles: [{x: 1, y: 1, radius: 1}]', 'need a map'],
  [twoCorridors, 'obstacles: [{x: 1, y: 1, width: 1}]', 'a width and a height'],
  [twoCorridors, 'obstacles: [{x: 1, y: 1, radius: 1, from: 5, until: 2}]', 'later than'],
  [undefined, 'goal_updates: [{at: 1, goal: dsek}]', 'Did you mean "desk"?'],
  [undefined, 'battery: [{level: 0.5, robot: r2}]', 'r1'],
])('a bad section is refused (%#)', async (map, scenario, message) => {
  await expect(rehearseOn(map, '<Wait/>', scenario)).rejects.toThrow(message);
});
