import { TaskClient } from 'missiontree';
import { rosTransport } from 'missiontree/ros';
import { afterAll, describe, expect, test } from 'vitest';
import { cliPath, folderWith } from '../../cli-process.js';
import { CONTRACT_NODES, CONTRACT_TREES, describeTaskClient } from '../../mission/task-client-contract.js';
import { missionOf } from '../../run-tree.js';
import { connect, missiontree, newNamespace, rclpy, ros2, rosNode, start, until } from './harness.js';

const ros = await connect('', { shared: true });
const executors = new Map();
afterAll(() => Promise.all([ros.close(), ...[...executors.values()].map(({ node }) => node.stop())]));

async function executor(whenBusy = 'queue') {
  if (!executors.has(whenBusy)) {
    const namespace = newNamespace();
    const args = [CONTRACT_TREES, '--nodes', CONTRACT_NODES, '--when-busy', whenBusy];
    const node = await rosNode(namespace, args, { shared: true });
    executors.set(whenBusy, { namespace, node, transport: rosTransport(ros, `${namespace}/missiontree`) });
  }
  return executors.get(whenBusy);
}

describeTaskClient('over ROS 2', async (whenBusy) => (await executor(whenBusy)).transport);

describe('the generic leaves, against rclpy', () => {
  async function run(root: string, blackboard = {}) {
    return (await executor()).transport.submit({ missionPlan: missionOf(root), blackboard }).result;
  }

  test('call, send goals, and get and set parameters of each type', async () => {
    await rclpy('worker.py', (await executor()).namespace);
    const parameters = { speed: '2', tries: '4', label: '007', limits: '5;9007199254740993', flags: 'false;true' };
    const steps = Object.entries(parameters).map(
      ([name, value]) => `<RosSetParameter node_name="worker" parameter="${name}" value="${value}"/>
        <RosGetParameter node_name="worker" parameter="${name}" value="{${name}}"/>`,
    );
    const { reason, blackboard } = await run(`<Sequence>${steps.join('')}
      <RosService type="example_interfaces/AddTwoInts" service_name="add" request="a: 1, b: {tries}" field="sum" value="{sum}"/>
      <RosAction type="example_interfaces/Fibonacci" server_name="work" goal="{order: 5}" result="{result}"/>
      <RosGetParameter parameter="when_busy" value="{own}"/>
    </Sequence>`);
    expect(reason).toBeUndefined();
    const expected = { speed: 2, tries: 4, label: '007', limits: [5, '9007199254740993'], flags: [false, true] };
    expect(blackboard).toMatchObject({ ...expected, sum: 5, result: { sequence: [5] }, own: 'queue' });
    expect((await run('<RosGetParameter node_name="worker" parameter="sped"/>')).failure.code).toBe(
      'no-such-parameter',
    );
    expect((await run('<RosSetParameter parameter="when_busy" value="x"/>')).failure.code).toBe('parameter-refused');
  });

  test('hear what was latched before their first tick, and publish to a subscriber', async () => {
    const { namespace } = await executor();
    const latched = ['--qos-durability', 'transient_local', '--qos-reliability', 'reliable', '--keep-alive', '600'];
    await ros2([
      'topic',
      'pub',
      '-1',
      '-w',
      '0',
      ...latched,
      `${namespace}/door`,
      'std_msgs/String',
      'data: open',
    ]).says(/publishing #1/);
    // Fast DDS may take two seconds to find a process that has just started.
    await ros.clock.sleep(3000);
    const heard = [];
    ros.subscribe('std_msgs/String', `${namespace}/speech`, ({ data }) => heard.push(data));
    const { reason } = await run(`<Sequence>
      <RosCondition type="std_msgs/String" topic_name="door" equals="open"/>
      <RosWaitForMessage type="std_msgs/String" topic_name="door" value="{door}"/>
      <RosPublish type="std_msgs/String" topic_name="speech" message="data: {door}"/>
    </Sequence>`);
    expect(reason).toBeUndefined();
    expect(await until(() => heard[0])).toBe('open');
  });

  test.each([
    ['<RosPublish type="std_msgs/Int8" topic_name="x" message="data: many"/>', 'bad-message'],
    ['<RosPublish type="sensor_msgs/Imu" topic_name="y" message="orientation_covariance: [1, 2]"/>', 'bad-message'],
    ['<RosAction type="example_interfaces/Fibonacci" server_name="work" goal="order: [1]"/>', 'bad-message'],
    ['<RosAction type="door_msgs/Open" server_name="open"/>', 'unknown-type'],
    ['<RosService type="std_srvs/Trigger" service_name="1st"/>', 'bad-name'],
    ['<RosCondition type="std_msgs/Bool" topic_name="silent"/>', 'no-data'],
    ['<LookupTransform source_frame="camera" timeout_msec="50"/>', 'no-transform'],
  ])('%s fails with %s, and the node lives', async (root, code) => {
    expect((await run(root)).failure.code).toBe(code);
    expect((await run('<AlwaysSuccess/>')).status).toBe('SUCCEEDED');
  });
});

describe('ros-node', () => {
  test('answers its services and publishes its topics', async () => {
    const { namespace, transport } = await executor();
    const name = `${namespace}/missiontree`;
    const heard = { status: [], transitions: [], diagnostics: [] };
    const subscriptions = [
      ros.subscribe('missiontree_interfaces/ExecutorStatus', `${name}/status`, (now) => heard.status.push(now), {
        durability: 'transient_local',
      }),
      ros.subscribe('missiontree_interfaces/TransitionLog', `${name}/transitions`, (log) =>
        heard.transitions.push(...log.transitions),
      ),
      ros.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics', ({ status }) =>
        heard.diagnostics.push(...status),
      ),
    ];
    const call = (type, service, request = {}) =>
      ros.service(`missiontree_interfaces/${type}`, `${name}/${service}`).call(request);
    await until(() => heard.status.length > 0 && heard.diagnostics.some(({ hardware_id }) => hardware_id === name));
    const task = transport.submit({ missionPlan: missionOf('<Sleep name="nap" msec="600000"/>') });
    await until(() => heard.transitions.some(({ path, status }) => path === 'nap' && status === 'RUNNING'));
    expect((await call('ControlMission', 'pause', { id: task.id })).success).toBe(true);
    expect(await call('ListMissions', 'list')).toMatchObject({
      missions: [{ id: task.id, status: 'PAUSED' }],
      trees: ['Double'],
    });
    expect((await call('ControlMission', 'resume')).success).toBe(true);
    expect(await call('CheckMission', 'check', { mission_plan: { mission_plan: '<root>' } })).toMatchObject({
      ok: false,
    });
    task.cancel();
    await until(() => heard.status.at(-1).last.id === task.id);
    for (const subscription of subscriptions) subscription.close();
  });

  test('survives requests to its parameters that make no sense', async () => {
    const { namespace, transport } = await executor();
    const client = ros.service('rcl_interfaces/SetParameters', `${namespace}/missiontree/set_parameters`);
    const parameters = [{ name: '', value: { type: 77 } }];
    await expect(client.call({ parameters }, { timeoutMs: 1000 })).rejects.toMatchObject({ code: 'server-slow' });
    expect((await transport.submit({ missionPlan: missionOf('<AlwaysSuccess/>') }).result).status).toBe('SUCCEEDED');
  });

  test('is a managed node that survives invalid requests', async () => {
    const namespace = newNamespace();
    const name = `${namespace}/missiontree`;
    const node = await rosNode(namespace, ['--no-autostart', '--simulate', 'trees/three-goals.xml']);
    const change = async (transition) =>
      (await ros.service('lifecycle_msgs/ChangeState', `${name}/change_state`).call({ transition })).success;
    expect([await change({ id: 3 }), await change({ id: 200 }), await change({ label: 'fly' })]).toEqual([
      false,
      false,
      false,
    ]);
    await node.says(/The transition 3 is not possible while the node is unconfigured/);
    await ros2(['lifecycle', 'set', '--no-daemon', '--spin-time', '3', name, 'configure']).says(
      /Transitioning successful/,
    );
    const client = new TaskClient(rosTransport(ros, name));
    await client.sendCommand({ tree: 'ThreeGoals' });
    expect((await client.waitForResult()).failure.code).toBe('goal-refused');
    for (let round = 0; round < 2; round++) {
      expect(await change({ label: 'activate' })).toBe(true);
      const moving = new Promise((resolve) => client.once('feedback', resolve));
      await client.sendCommand({ tree: 'ThreeGoals' });
      await moving;
      expect([await change({ label: 'deactivate' }), (await client.waitForResult()).status]).toEqual([
        true,
        'CANCELED',
      ]);
      expect([await change({ label: 'cleanup' }), await change({ label: 'configure' })]).toEqual([true, true]);
      await ros.clock.sleep(500);
    }
    expect(await change({ label: 'shutdown' })).toBe(true);
    node.kill('SIGINT');
    expect(await node.exited).toBe(0);
  });

  test('starts from its launch file, with a name, a namespace, parameters and simulated time', async () => {
    const namespace = newNamespace();
    const script = `#!/bin/sh\nexec "${process.execPath}" "${cliPath}" "$@"\n`;
    const folder = folderWith({ 'hour.xml': missionOf('<Sleep msec="3600000"/>'), missiontree: script });
    await start('chmod', ['+x', `${folder}/missiontree`]).exited;
    const settings = {
      executable: `${folder}/missiontree`,
      name: 'pilot',
      namespace,
      trees: folder,
      use_sim_time: true,
    };
    const launch = ros2([
      'launch',
      'missiontree_interfaces',
      'missiontree.launch.py',
      ...Object.entries(settings).map((pair) => pair.join(':=')),
    ]);
    try {
      await launch.says(/Taking missions/);
      const client = new TaskClient(rosTransport(ros, `${namespace}/pilot`));
      await client.sendCommand({ tree: 'Main' });
      expect(await client.waitForResult(500)).toEqual({ status: 'RUNNING' });
      for (let clock = 1; (await client.waitForResult(20)).status === 'RUNNING'; clock += 600) {
        ros.publisher('rosgraph_msgs/Clock', '/clock').publish({ clock });
      }
      const { status, elapsedMs } = await client.waitForResult();
      expect([status, elapsedMs >= 3_600_000]).toEqual(['SUCCEEDED', true]);
    } finally {
      launch.kill('SIGINT');
      await launch.says(/process has finished cleanly/);
    }
  });

  test('says what is wrong with its arguments', async () => {
    const wrong = missiontree(['ros-node', '--ros-args', '-p', 'when_busy:=3']);
    expect([await wrong.exited, wrong.stderr]).toEqual([
      2,
      expect.stringContaining('when_busy error bad-parameter: It is 3.'),
    ]);
  });
});

test("an action's name can be remapped as a whole", async () => {
  const namespace = newNamespace();
  await rclpy('worker.py', namespace);
  const file = `${folderWith({ 'work.xml': missionOf('<Work/>') })}/work.xml`;
  const args = ['--nodes', 'test/ros/fixtures/worker-nodes.yaml', '--ros-args', '-r', `work:=${namespace}/work`];
  expect(await missiontree(['run', file, '--ros', ...args]).exited).toBe(0);
});

test('three executors in three processes carry out one fleet mission', async () => {
  const fleet = newNamespace();
  const nodes = await Promise.all(
    ['r1', 'r2', 'r3'].map((robot) => rosNode(`${fleet}/${robot}`, ['--simulate', 'trees/fleet.xml'])),
  );
  const run = missiontree(['run', 'trees/fleet.xml', '--ros', '--json', '--ros-args', '-r', `__ns:=${fleet}`]);
  expect([await run.exited, run.stderr]).toEqual([0, expect.any(String)]);
  const { r1_at, r2_at, r3_at } = JSON.parse(run.stdout).blackboard;
  expect([r1_at, r2_at, r3_at].map(({ position }) => Math.round(position.y))).toEqual([1, -1, 2]);
  for (const node of nodes) expect(node.stderr).toContain('Arrived.');
});

test("examples/ros-node.ts embeds an executor in the user's own node", async () => {
  const namespace = newNamespace();
  const nav2 = await rclpy('nav2.py', namespace);
  const folder = process.env.RCLNODEJS_DIR;
  const hook = folder ? ['--import', './test/ros/real/find-rclnodejs.js'] : [];
  const example = start(process.execPath, [
    '--import',
    'tsx',
    ...hook,
    'examples/ros-node.ts',
    '--ros-args',
    '-r',
    `__ns:=${namespace}`,
  ]);
  const heard = [];
  ros.subscribe('std_msgs/String', `${namespace}/speech`, ({ data }) => heard.push(data));
  await example.says(/Taking missions/);
  const missionPlan = missionOf(
    '<Sequence><Say text="Leaving."/><NavigateThroughPoses goals="3;0;0|-3;0;0|3;0;0"/></Sequence>',
  );
  const { result } = rosTransport(ros, `${namespace}/guide`).submit({ missionPlan });
  await nav2.says(/^goal/m);
  example.kill('SIGINT');
  expect([await example.exited, (await result).status, heard]).toEqual([0, 'CANCELED', ['Leaving.']]);
  expect(nav2.lines(/^canceled/)).toHaveLength(1);
});
