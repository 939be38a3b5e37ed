import { expect, test } from 'vitest';
import { parsePose } from '../../src/geometry/read-pose.js';
import { pause, resume } from '../run-tree.js';
import { drive } from './drive.js';

const AHEAD = '0;base_link;2;0;0;0;0;0;1';
const replanning = (planner) =>
  `<PipelineSequence><RateController hz="1">${planner}</RateController><FollowPath path="{path}"/></PipelineSequence>`;
const toPose = (goal) => replanning(`<ComputePathToPose goal="${goal}" path="{path}"/>`);

test.each([
  ['in a key', toPose('{goal}'), { goal: AHEAD }],
  ['spelt out', toPose(AHEAD), {}],
  ['in a list', replanning('<ComputePathThroughPoses goals="{goals}" path="{path}"/>'), { goals: AHEAD }],
  [
    'behind a GoalUpdater',
    `<GoalUpdater input_goal="{goal}" output_goal="{now}">${toPose('{now}')}</GoalUpdater>`,
    { goal: AHEAD },
  ],
  ['of NavigateToPose', `<NavigateToPose goal="${AHEAD}"/>`, {}],
  ['of NavigateThroughPoses', `<NavigateThroughPoses goals="${AHEAD}"/>`, {}],
])('a goal ahead of the robot, %s, stays where it was through new plans and a pause', async (_, tree, blackboard) => {
  const at = { 2000: pause, 5000: resume };
  const { status, distanceTo } = await drive(`<Timeout msec="30000">${tree}</Timeout>`, {
    base: { start: '1;1;1.5708' },
    blackboard,
    at,
  });
  expect([status, distanceTo(1, 3) < 0.25]).toEqual(['SUCCEEDED', true]);
});

test('a goal that is spelt out is given anew once the robot has arrived', async () => {
  const { robot } = await drive(`<Repeat num_cycles="3">${toPose(AHEAD)}</Repeat>`);
  expect(robot.pose().position.x).toBeCloseTo(6, 0);
});

test('an update in a frame that moves is fixed when it is first seen', async () => {
  const tree = `<GoalUpdater input_goal="9;0;0" output_goal="{now}">${toPose('{now}')}</GoalUpdater>`;
  const { robot } = await drive(tree, { at: { 1: (_, base) => base.updateGoal(AHEAD) } });
  expect(robot.pose().position.x).toBeCloseTo(2, 0);
});

test('a pose keeps its stamp, also when it is read again', () => {
  const message = { header: { frame_id: 'base_link', stamp: { sec: 12, nanosec: 5e8 } }, pose: parsePose('1;0;0') };
  const poses = [message, parsePose(message), '12500000000;base_link;1;0;0;0;0;0;1', AHEAD].map((given) =>
    parsePose(given),
  );
  expect(poses.map(({ stampedAt }) => stampedAt)).toEqual([12_500, 12_500, 12_500, undefined]);
});
