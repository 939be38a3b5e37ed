import { join } from 'node:path';
import { createExecutor } from 'missiontree';
import { recovery } from 'missiontree/recovery';
import { recoveryServer, rosAssistance } from 'missiontree/ros';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { connect, missiontree, newNamespace, rclpy, ros2, until } from './harness.js';

const FAILS = '<Sequence name="job"><Sequence name="part"><AlwaysFailure name="broken"/></Sequence></Sequence>';

async function executorOn(ros, plugins) {
  const executor = await createExecutor({ clock: ros.clock, plugins });
  executor.on('log', () => {});
  onTestFinished(() => executor.close());
  return executor;
}

test('run --ros asks a Python server, heeds its monitors, and takes an answer from the ros2 command', async () => {
  const namespace = newNamespace();
  const folder = folderWith({
    'job.xml': missionOf(
      `<Sequence><Assisted>${FAILS}</Assisted><Choose question="Where?" choices="l;r" answer="{side}"/></Sequence>`,
    ),
    'job.recovery.yaml': `
      rules: [{strategies: [{do: ros, action: help}]}]
      monitors:
        - {watch: diagnostics, topic: diagnostics, response: hold}
        - {watch: threshold, name: hot, topic: heat, type: std_msgs/msg/Float64, field: data, max: 80, response: record}
        - {watch: heartbeat, name: silent, topic: heat, type: std_msgs/msg/Float64, timeout: 200ms, response: record}`,
  });
  const helper = await rclpy('helper.py', namespace);
  const ros = await connect(namespace);
  const trace: string[] = [];
  let items = [];
  const latched = { durability: 'transient_local', depth: 100 } as const;
  ros.subscribe(
    'missiontree_interfaces/msg/TraceEntry',
    'missiontree/trace',
    ({ name, event }) => trace.push(`${name} ${event}`),
    latched,
  );
  ros.subscribe('missiontree_interfaces/msg/Inbox', 'missiontree/inbox', (inbox) => ({ items } = inbox), latched);
  const run = missiontree([
    'run',
    join(folder, 'job.xml'),
    '--ros',
    '--json',
    '--ros-args',
    '-r',
    `__ns:=${namespace}`,
    '-r',
    '__node:=missiontree',
    '-p',
    'server_timeout_msec:=20000',
  ]);

  await until(
    () => items.length === 1,
    () => run.stderr,
  );
  expect(items[0]).toMatchObject({ kind: 'choose', text: 'Where?', choices: ['l', 'r'] });
  await helper.says(/asked failed \['job', 'part'\] broken/);

  helper.write('2');
  await until(() => items.length === 0 && trace.includes('lidar raised') && trace.includes('silent raised'));
  helper.write('0');
  await until(() => {
    ros.publisher('std_msgs/msg/Float64', 'heat').publish({ data: 95 });
    return items.length === 1 && trace.includes('hot raised') && trace.includes('silent cleared');
  });

  const refusal = await ros.service('missiontree_interfaces/srv/Answer', 'missiontree/answer').call({ answer: 'up' });
  expect(refusal).toEqual({ success: false, message: '"up" is not one of l, r.' });
  ros2(['service', 'call', `${namespace}/missiontree/answer`, 'missiontree_interfaces/srv/Answer', '{answer: r}']);
  expect(await run.exited).toBe(0);
  expect(JSON.parse(run.stdout).blackboard).toEqual({ helped: true, side: 'r' });
  expect(trace).toEqual(expect.arrayContaining(['broken raised', 'broken answered', 'lidar cleared']));
});

test("one executor's request reaches another's inbox, and a cancel withdraws it there", async () => {
  const namespace = newNamespace();
  const [desk, robot] = [await connect(namespace, { name: 'desk' }), await connect(namespace, { name: 'robot' })];
  const people = recovery();
  const { inbox } = people;
  await executorOn(desk, [people, recoveryServer(desk)]);
  const strategies = [rosAssistance(robot, { action: 'desk/request_assistance' })];
  const executor = await executorOn(robot, [recovery({ rules: [{ strategies }], wholeMissions: true })]);

  const answered = executor.start(missionOf(FAILS));
  const { id, request } = await until(() => inbox.list()[0]);
  expect(request).toMatchObject({
    missionId: answered.id,
    code: 'failed',
    node: { type: 'AlwaysFailure', name: 'broken' },
  });
  inbox.answer(id, { resume: 'next', level: 'job', set: { by: 'desk' } });
  expect(await answered.result).toMatchObject({ status: 'SUCCEEDED', blackboard: { by: 'desk' } });

  const canceled = executor.start(missionOf(FAILS));
  await until(() => inbox.list()[0]);
  expect((await canceled.cancel()).status).toBe('CANCELED');
  expect(inbox.list()).toEqual([]);

  const type = 'missiontree_interfaces/action/RequestAssistance';
  const bare = ros2([
    'action',
    'send_goal',
    `${namespace}/desk/request_assistance`,
    type,
    '{failure: {code: stuck, node: wheel}}',
  ]);
  inbox.answer((await until(() => inbox.list()[0])).id, 'again');
  await bare.says(/resume: 1/);
});
