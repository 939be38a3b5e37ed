import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { missiontree, newNamespace, rclpy, until } from './harness.js';

const work = (order: number) =>
  `<RosAction server_name="work" type="example_interfaces/action/Fibonacci" goal="order: ${order}"/>`;

/** Kills the real command while its goal runs on an rclpy server. */
async function killedWithGoal() {
  const namespace = newNamespace();
  const cwd = folderWith({
    'm.xml': missionOf(`<Fallback>${work(99_000)}${work(10)}</Fallback>`),
    'missiontree.yaml': 'store: robot.db',
  });
  const server = await rclpy('worker.py', namespace);
  const onRos = (...args: string[]) =>
    missiontree([...args, '--ros', '--ros-args', '-r', `__ns:=${namespace}`, '-p', 'server_timeout_msec:=20000'], {
      cwd,
    });
  const first = onRos('run', 'm.xml', '--store', 'robot.db');
  const [, goal] = await until(
    () => /^start (\w+)/m.exec(server.stdout),
    () => `the first goal:\n${first.stderr}${server.stdout}${server.stderr}`,
  );
  await first.stop();
  return { cwd, server, onRos, goal };
}

test('resume cancels the goal that a killed process left running, before it sends another', async () => {
  const { cwd, server, onRos, goal } = await killedWithGoal();
  const simulated = missiontree(['resume', '--store', 'robot.db'], { cwd });
  expect([await simulated.exited, simulated.stderr]).toEqual([2, expect.stringContaining('Resume it with --ros')]);
  const resumed = onRos('resume', '--store', 'robot.db', '--json');
  await resumed.exited;
  expect(JSON.parse(resumed.stdout).status).toBe('SUCCEEDED');
  expect(
    server.lines(/^(start|canceled|succeed) /).map((line) => line.replace(goal, 'old').replace(/ \w{32}/, ' new')),
  ).toEqual(['start old', 'canceled old', 'start new', 'succeed new']);
});

test('resume --discard cancels it and sends nothing', async () => {
  const { server, onRos, goal } = await killedWithGoal();
  expect(await onRos('resume', '--store', 'robot.db', '--discard').exited).toBe(0);
  await server.says(new RegExp(`canceled ${goal}`));
  expect(server.lines(/^start/)).toHaveLength(1);
});

test('serve cancels it too, logs to ROS, and resumes nothing unasked', async () => {
  const { server, onRos, goal } = await killedWithGoal();
  const host = onRos('serve');
  await host.says(/Serving/);
  await server.says(new RegExp(`canceled ${goal}`));
  host.kill('SIGTERM');
  expect([await host.exited, server.lines(/^start/).length]).toEqual([0, 1]);
  expect(host.stderr).toMatch(/\[WARN\].*Unfinished missions in the store: 1/);
});
