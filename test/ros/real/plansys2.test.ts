import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { connect, missiontree, newNamespace, rclpy, rosNode } from './harness.js';

const PDDL = [
  '--plansys2',
  ...['domain', 'problem'].flatMap((kind) => [`--${kind}`, `test/ros/fixtures/errands.${kind}.pddl`]),
];

const planOf = (...actions: string[]) => ({
  plan: { items: actions.map((action, i) => ({ time: 5.001 * i, action, duration: 5 })) },
});

test('a performer written in rclpy carries out the action of a plan that a mission made', async () => {
  const namespace = newNamespace();
  const performer = await rclpy('performer.py', namespace);
  const file = `${folderWith({ 'errand.xml': missionOf('<AchieveGoal/>') })}/errand.xml`;
  const run = missiontree(['run', file, '--ros', ...PDDL, '--ros-args', '-r', `__ns:=${namespace}`]);
  expect([await run.exited, run.stdout]).toEqual([0, expect.stringContaining('SUCCEEDED')]);
  expect(performer.lines(/^start/)).toEqual(['start r1 hall kitchen']);
});

test('execute_plan runs plans on that performer to success, failure and cancel, and notices its death', async () => {
  const namespace = newNamespace();
  const [performer, ros] = await Promise.all([
    rclpy('performer.py', namespace),
    connect(namespace),
    rosNode(namespace, PDDL),
  ]);
  const client = ros.action('plansys2_msgs/ExecutePlan', 'execute_plan');
  const heard = [];
  const onFeedback = ({ action_execution_status }) => heard.push(action_execution_status[0]);
  expect(await client.run(planOf('(move r1 hall kitchen)', '(move r1 kitchen hall)'), { onFeedback })).toMatchObject({
    success: true,
    action_execution_status: [
      { status: 4, action_full_name: '(move r1 hall kitchen):0', action: 'move', arguments: ['r1', 'hall', 'kitchen'] },
      { status: 4, action_full_name: '(move r1 kitchen hall):5001', duration: { sec: 5 } },
    ],
  });
  expect(heard).toContainEqual(expect.objectContaining({ status: 2, message_status: 'driving' }));

  expect(await client.run(planOf('(move r1 hall cellar)'))).toMatchObject({
    success: false,
    action_execution_status: [{ status: 3, message_status: expect.stringContaining('The door is locked') }],
  });

  const controller = new AbortController();
  const endless = client.send(planOf('(move r1 hall attic)'), { signal: controller.signal });
  await performer.says(/^start r1 hall attic/m);
  controller.abort();
  expect(await endless).toMatchObject({ status: 'canceled', result: { action_execution_status: [{ status: 5 }] } });
  expect(performer.lines(/^canceled/)).toHaveLength(1);

  const doomed = client.run(planOf('(move r2 hall attic)'));
  await performer.says(/^start r2/m);
  await performer.stop();
  expect((await doomed).action_execution_status[0].message_status).toContain('mover vanished');
});
