import { createExecutor, VirtualClock } from 'missiontree';
import { navigation, planarPose } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';

async function onLeastBase(node) {
  let here = planarPose(0, 0, 0);
  const base = {
    connect() {},
    pose: () => here,
    async navigateToPose({ goal }) {
      here = goal;
    },
  };
  const executor = await createExecutor({ clock: new VirtualClock(), plugins: [navigation({ robots: { base } })] });
  executor.on('log', () => {});
  const { status, failure } = await executor.start(missionOf(node)).result;
  await executor.close();
  return failure?.code ?? status;
}

test.each([
  '<Sequence><NavigateToPose goal="1;2;0"/><GoalReached goal="1;2"/></Sequence>',
  '<FollowWaypoints goals="1;0|2;0"/>',
  '<ClearEntireCostmap/>',
  '<IsBatteryLow/>',
  '<PlannerSelector default_planner="grid" selected_planner="{planner}"/>',
  '<GoalUpdater input_goal="1;0" output_goal="{goal}"><NavigateToPose goal="{goal}"/></GoalUpdater>',
])('a base with only the three required members runs %s', async (node) => {
  expect(await onLeastBase(node)).toBe('SUCCEEDED');
});

test.each([
  '<NavigateThroughPoses goals="1;0|2;0"/>',
  '<ComputePathToPose goal="1;0"/>',
  '<ComputePathThroughPoses goals="1;0|2;0"/>',
  '<IsPathValid path="0;0|1;0"/>',
  '<FollowPath path="0;0|1;0"/>',
  '<Spin/>',
  '<BackUp/>',
  '<DriveOnHeading/>',
  '<CancelSpin/>',
  '<DockRobot dock_id="dock"/>',
  '<UndockRobot/>',
])('%s fails on a base that lacks its call, and a Fallback goes on', async (node) => {
  expect(await onLeastBase(node)).toBe('unsupported');
  expect(await onLeastBase(`<Fallback>${node}<AlwaysSuccess/></Fallback>`)).toBe('SUCCEEDED');
});

test('what is no base is refused at the call', () => {
  expect(() => navigation({ robots: { r1: Promise.resolve() } })).toThrow('"r1" needs a base with connect, pose and');
});
