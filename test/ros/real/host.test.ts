import { resolve } from 'node:path';
import { TaskClient } from 'missiontree';
import { rosTransport } from 'missiontree/ros';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { call } from '../../console/served.js';
import { missionOf } from '../../run-tree.js';
import { connect, missiontree, newNamespace, rclpy, until } from './harness.js';

const HOST = `
executors:
  base: { navigator: navigator.xml }
  desk: {}
`;

const NAVIGATOR = missionOf(`<Sequence>
  <ComputePathToPose goal="{goal}" path="{path}"/>
  <FollowPath path="{path}"/>
</Sequence>`);

async function site(files) {
  const namespace = newNamespace();
  const args = ['serve', 'missiontree.yaml', '--ros', '--port', '0', '--ros-args', '-r', `__ns:=${namespace}`];
  const host = missiontree(args, { cwd: folderWith(files) });
  const [nav2, ros, [, url]] = await Promise.all([
    rclpy('nav2.py', namespace, files['navigator.xml'] ? ['--no-navigator'] : []),
    connect(namespace),
    host.says(/console is at (http:[^\s,]*\d)/),
  ]);
  const api = async (line: string, body?) => (await call(url, line, body)).json;
  const reaches = (id: string, status: string) =>
    until(async () => (await api(`GET /api/missions/${id}`)).status === status, undefined, 30_000);
  return { namespace, host, nav2, ros, api, reaches };
}

test('the console shows a real robot, and pauses and cancels its goal', async () => {
  const { host, nav2, api, reaches } = await site({ 'missiontree.yaml': 'version: 1' });
  expect(await api('GET /api/info')).toMatchObject({ real: true });
  const missionPlan = missionOf('<NavigateThroughPoses goals="3;0;0|-3;0;0|3;0;0|-3;0;0|3;0;0|-3;0;0"/>');
  expect(await api('POST /api/rehearse', { xml: missionPlan })).toMatchObject({ status: 'SUCCEEDED' });
  expect(nav2.lines(/^goal/)).toEqual([]);
  const { id } = await api('POST /api/missions', { missionPlan });
  await until(async () => (await api('GET /api/executors')).executors[0].robots[0].pose?.x > 0.1, undefined, 30_000);
  expect(await api(`POST /api/missions/${id}/pause`)).toMatchObject({ status: 'PAUSED' });
  await nav2.says(/^canceled/m);
  await api(`POST /api/missions/${id}/resume`);
  await api(`POST /api/missions/${id}/cancel`);
  await reaches(id, 'CANCELED');
  host.kill('SIGTERM');
  expect(await host.exited).toBe(0);
});

test('a host serves each executor and a navigator, and a pause reaches a RemoteMission', async () => {
  const { ros, api, reaches } = await site({ 'missiontree.yaml': HOST, 'navigator.xml': NAVIGATOR });
  await ros.action('nav2_msgs/NavigateToPose', 'navigate_to_pose').run({ pose: '1;0;0' });
  const desk = new TaskClient(rosTransport(ros, 'missiontree', { executor: 'desk' }));
  await desk.sendCommand({ missionPlan: missionOf('<AlwaysSuccess/>') });
  expect((await desk.waitForResult()).status).toBe('SUCCEEDED');

  const { id } = await api('POST /api/missions', {
    missionPlan: missionOf('<RemoteMission executor="missiontree/desk" mission="{xml}"/>'),
    blackboard: { xml: missionOf('<Sleep msec="600000"/>') },
  });
  const isAtDesk = ({ executor, status }) => executor === 'desk' && status === 'RUNNING';
  const remote = await until(async () => (await api('GET /api/missions')).missions.find(isAtDesk), undefined, 30_000);
  for (const [verb, status] of Object.entries({ pause: 'PAUSED', resume: 'RUNNING', cancel: 'CANCELED' })) {
    await api(`POST /api/missions/${id}/${verb}`);
    await reaches(remote.id, status);
  }
});

test("a host's executor with plansys2 hands the actions of execute_plan to a performer", async () => {
  const [domain, problem] = ['domain', 'problem'].map((kind) => resolve(`test/ros/fixtures/errands.${kind}.pddl`));
  const executors = { floor: { domain, problem, plansys2: true } };
  const { namespace, ros } = await site({ 'missiontree.yaml': JSON.stringify({ executors }) });
  const performer = await rclpy('performer.py', namespace);
  const plan = { items: [{ time: 0, action: '(move r1 hall kitchen)', duration: 5 }] };
  expect(await ros.action('plansys2_msgs/ExecutePlan', 'execute_plan').run({ plan })).toMatchObject({ success: true });
  expect(performer.lines(/^start/)).toEqual(['start r1 hall kitchen']);
});
