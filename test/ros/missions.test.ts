import { action, createExecutor, TaskClient, UnknownOutcomeError } from 'missiontree';
import { missionServer, rosPlugin, rosTransport } from 'missiontree/ros';
import { describe, expect, test } from 'vitest';
import { manageMissions } from '../../src/host/ros-node.js';
import { folderWith } from '../cli-process.js';
import { Work } from '../mission/fixtures/task-nodes.js';
import { contractExecutor, describeTaskClient } from '../mission/task-client-contract.js';
import { missionOf } from '../run-tree.js';
import { StandInRos } from './stand-in/network.js';

const LATCHED = { durability: 'transient_local' } as const;

async function rig(options = {}) {
  const network = new StandInRos();
  const robot = network.node('missiontree', { namespace: '/r1' });
  const executor = await contractExecutor({ clock: network.clock, plugins: [missionServer(robot)], ...options });
  const ros = network.node('central');
  const call = (type, name, request = {}) =>
    ros.service(`missiontree_interfaces/${type}`, `r1/missiontree/${name}`).call(request);
  const hear = (type, topic, qos = {}) => {
    const heard = [];
    ros.subscribe(type, topic, (message) => heard.push(message), qos);
    return heard;
  };
  return {
    network,
    clock: network.clock,
    robot,
    executor,
    ros,
    call,
    hear,
    transport: rosTransport(ros, '/r1/missiontree'),
  };
}

describeTaskClient('on the stand-in for ROS', async (whenBusy) => (await rig({ whenBusy })).transport);

describe('the mission server, on the stand-in for ROS', () => {
  test('serves a further executor of its node under its name', async () => {
    const { robot, ros, clock, executor: first } = await rig();
    const arm = await contractExecutor({ clock, plugins: [missionServer(robot, { executor: 'arm' })] });
    const { result } = rosTransport(ros, '/r1/missiontree', { executor: 'arm' }).submit({
      missionPlan: missionOf('<Sleep msec="1000"/>'),
    });
    await clock.sleep(500);
    expect([first.missions.length, arm.missions.length]).toEqual([0, 1]);
    expect((await result).status).toBe('SUCCEEDED');
  });

  test('unblocks what an unknown outcome has blocked', async () => {
    const Lose = action('Lose', { claims: () => 'arm', run: () => Promise.reject(new UnknownOutcomeError('Lost.')) });
    const { transport, call, executor } = await rig({ nodes: [Lose] });
    await transport.submit({ missionPlan: missionOf('<Lose/>') }).result;
    expect((await call('Unblock', 'unblock', { resource: 'leg' })).message).toBe('"leg" is not blocked. Blocked: arm.');
    expect(await call('Unblock', 'unblock', { resource: 'arm' })).toMatchObject({ success: true });
    expect(executor.claims).toEqual([]);
  });

  test('tells of a cleanup that failed after a cancel', async () => {
    const { transport, clock } = await rig();
    const task = transport.submit({
      missionPlan: missionOf('<Finally><Sleep msec="9000"/><AlwaysFailure name="stow"/></Finally>'),
    });
    await clock.sleep(1000);
    task.cancel();
    expect(await task.result).toMatchObject({ status: 'CANCELED', cleanupFailures: [{ node: 'stow' }] });
  });

  test('lists, pauses and resumes missions, and latches their status', async () => {
    const { transport, call, clock, hear } = await rig();
    const { id, result } = transport.submit({ missionPlan: missionOf('<Sleep msec="1000"/>') });
    await clock.sleep(100);
    expect(await call('ControlMission', 'pause', { id: 'other' })).toMatchObject({ success: false });
    expect(await call('ControlMission', 'pause')).toMatchObject({ success: true });
    expect(await call('ListMissions', 'list')).toMatchObject({
      missions: [{ id, name: 'Main', status: 'PAUSED' }],
      trees: ['Double'],
    });
    await clock.sleep(5000);
    await call('ControlMission', 'resume', { id });
    expect((await result).elapsedMs).toBeGreaterThan(6000);
    const status = hear('missiontree_interfaces/ExecutorStatus', 'r1/missiontree/status', LATCHED);
    await clock.sleep(10);
    expect(status).toMatchObject([{ missions: [], last: { id, status: 'SUCCEEDED' } }]);
  });

  test('checks a mission against its own nodes and trees', async () => {
    const { call } = await rig();
    const check = (root) => call('CheckMission', 'check', { mission_plan: { mission_plan: missionOf(root) } });
    expect(await check('<Sequence><Work/><SubTree ID="Double" given="1"/></Sequence>')).toEqual({
      ok: true,
      diagnostics: [],
    });
    expect(await check('<Wrok/>')).toMatchObject({ ok: false, diagnostics: [{ code: 'unknown-node', line: 1 }] });
    expect(await call('CheckMission', 'check', { tree: 'Nothing' })).toMatchObject({ ok: false });
  });

  test('publishes transitions, but not the same answer of a guard again', async () => {
    const { transport, hear, clock } = await rig();
    const logs = hear('missiontree_interfaces/TransitionLog', 'r1/missiontree/transitions');
    const guard = '<Inverter name="guard"><AlwaysFailure name="no"/></Inverter>';
    await transport.submit({
      missionPlan: missionOf(
        `<ReactiveSequence name="root">${guard}<Work name="work" takes="500"/></ReactiveSequence>`,
      ),
    }).result;
    await clock.sleep(10);
    expect(logs.map(({ transitions }) => transitions.map(({ path, status }) => `${path} ${status}`))).toEqual([
      ['root RUNNING', 'no FAILURE', 'guard SUCCESS', 'work RUNNING'],
      ['work SUCCESS', 'root SUCCESS'],
    ]);
  });

  test('takes inputs as YAML, and names what is wrong with others', async () => {
    const client = (await rig()).ros.action('missiontree_interfaces/ExecuteMission', 'r1/missiontree/execute_mission');
    const send = async (inputs) => (await client.send({ tree: 'Double', inputs })).result;
    expect(await send('given: 4')).toMatchObject({ status: 'SUCCEEDED', outputs: '{"given":4,"twice":8}' });
    for (const inputs of ['{given: 4', '4'])
      expect(await send(inputs)).toMatchObject({ status: 'FAILED', diagnostics: [{ file: 'inputs' }] });
  });

  test('an executor that is absent or lost gives FAILED, with the cause', async () => {
    const { network, robot, ros, transport, clock } = await rig();
    const absent = new TaskClient(rosTransport(ros, '/r2/missiontree'));
    expect(await absent.waitForServer(100)).toBe(false);
    await absent.sendCommand({ tree: 'Double' });
    expect(await absent.waitForResult()).toMatchObject({ status: 'FAILED', failure: { code: 'server-absent' } });
    clock.setTimer(100, () => network.cut(robot));
    const { result } = transport.submit({ missionPlan: missionOf('<Work takes="99000"/>') });
    expect(await result).toMatchObject({ status: 'FAILED', failure: { code: 'unknown-outcome' } });
  });
});

describe('RemoteMission, on the stand-in for ROS', () => {
  const Lose = action('Lose', { run: () => Promise.reject(new UnknownOutcomeError('The link broke.')) });
  const remote = '<RemoteMission executor="/r1/missiontree" mission="{xml}"/>';

  async function run(root, xml = '') {
    const { ros, clock, executor: far, hear } = await rig({ nodes: [Work, Lose] });
    const diagnostics = hear('diagnostic_msgs/DiagnosticArray', '/diagnostics');
    const near = await createExecutor({ clock, plugins: [rosPlugin(ros)] });
    const result = await near.start(missionOf(root), { blackboard: { xml: missionOf(xml), n: 21 } }).result;
    return { ...result, far, diagnostics };
  }

  test('passes inputs and takes outputs', async () => {
    const node =
      '<RemoteMission executor="/r1/missiontree" tree="Double" inputs="given: {n}" field="twice" value="{out}"/>';
    expect((await run(node)).blackboard.out).toBe(42);
  });

  test("fails with the other side's reason", async () => {
    const { failure } = await run(remote, '<Work jams="true"/>');
    expect(failure).toMatchObject({ code: 'remote-failed', message: expect.stringContaining('The drawer is stuck.') });
  });

  test("a halt waits for the other side's cleanup", async () => {
    const cleanup = '<Finally><Work takes="99000"/><Work takes="8000"/></Finally>';
    const { failure, elapsedMs, far } = await run(`<Timeout msec="1000">${remote}</Timeout>`, cleanup);
    expect([failure.code, far.missions]).toEqual(['timeout', []]);
    expect(elapsedMs).toBeGreaterThan(9000);
  });

  async function fleet(root) {
    const { ros, clock, executor: far, transport } = await rig();
    const near = await createExecutor({ clock, plugins: [rosPlugin(ros)] });
    const start = () => near.start(missionOf(root), { blackboard: { xml: missionOf('<Sleep msec="5000"/>') } });
    return { clock, far, transport, start, statuses: () => far.missions.map(({ status }) => status) };
  }

  test('is paused and resumed with its mission, and a cancel does not resume it', async () => {
    const { clock, far, start, statuses } = await fleet(remote);
    const mission = start();
    await clock.sleep(1000);
    const seen = [];
    far.missions[0].on('status', (status) => seen.push(status));
    await mission.pause();
    await clock.sleep(60_000);
    expect(statuses()).toEqual(['PAUSED']);
    mission.resume();
    await clock.sleep(1000);
    await mission.pause();
    await clock.sleep(1000);
    expect((await mission.cancel()).status).toBe('CANCELED');
    expect(seen.filter((status) => status !== 'STOPPING')).toEqual(['PAUSED', 'RUNNING', 'PAUSED', 'CANCELED']);
  });

  test('a pause resolves when the other side has stopped', async () => {
    const stopsSlowly = (_, { signal, clock }) => clock.sleep(99_000, signal).finally(() => clock.sleep(800));
    const { ros, clock } = await rig({ nodes: [action('Drive', { repeatable: true, run: stopsSlowly })] });
    const near = await createExecutor({ clock, plugins: [rosPlugin(ros)] });
    const mission = near.start(missionOf(remote), { blackboard: { xml: missionOf('<Drive/>') } });
    await clock.sleep(1000);
    const pausedAt = clock.now();
    await mission.pause();
    expect(clock.now() - pausedAt).toBe(802);
    await mission.cancel();
  });

  test('one that is queued over there is paused when its turn comes', async () => {
    const { clock, transport, start, statuses } = await fleet(remote);
    transport.submit({ missionPlan: missionOf('<Sleep msec="3000"/>') });
    await clock.sleep(500);
    const mission = start();
    await clock.sleep(500);
    await mission.pause();
    await clock.sleep(60_000);
    expect(statuses()).toEqual(['PAUSED']);
    mission.resume();
    expect((await mission.result).status).toBe('SUCCEEDED');
  });

  test('one in a cleanup ignores a pause', async () => {
    const { clock, start, statuses } = await fleet(`<Finally><AlwaysSuccess/>${remote}</Finally>`);
    const mission = start();
    await clock.sleep(1000);
    void mission.pause();
    await clock.sleep(1000);
    expect(statuses()).toEqual(['RUNNING']);
    await mission.cancel();
  });

  test('an unknown outcome over there lets no Fallback run here, and is an error on /diagnostics', async () => {
    const { status, failure, diagnostics } = await run(`<Fallback>${remote}<AlwaysSuccess/></Fallback>`, '<Lose/>');
    expect([status, failure.code]).toEqual(['FAILED', 'unknown-outcome']);
    expect(diagnostics.at(-1).status).toMatchObject([
      { level: 2, message: expect.stringContaining('The link broke.') },
    ]);
  });
});

describe('the managed node, on the stand-in for ROS', () => {
  function managed(files) {
    const network = new StandInRos();
    const settings = { executors: { default: { trees: [folderWith(files)] } } };
    const node = network.node();
    const lifecycle = manageMissions(node, settings, { simulate: true });
    const ros = network.node('manager');
    const change = async (transition) => {
      const client = ros.service('lifecycle_msgs/ChangeState', 'missiontree/change_state');
      return (await client.call({ transition })).success;
    };
    const state = async () =>
      (await ros.service('lifecycle_msgs/GetState', 'missiontree/get_state').call()).current_state.label;
    return {
      network,
      change,
      state,
      transport: rosTransport(ros, 'missiontree'),
      step: (name) => network.clock.hold(lifecycle.change(name)),
    };
  }

  test('takes goals only while active, cancels them when deactivated, and refuses invalid requests', async () => {
    const { network, change, state, transport, step } = managed({
      'a.xml': missionOf('<NavigateToPose goal="90;0;0"/>'),
    });
    expect([await change({ label: 'activate' }), await change({ id: 99 }), await state()]).toEqual([
      false,
      false,
      'unconfigured',
    ]);
    expect(network.log[0]).toContain(
      'activate is not possible while the node is unconfigured. Possible: configure, shutdown.',
    );
    await step('configure');
    expect((await transport.submit({ tree: 'Main' }).result).failure.code).toBe('goal-refused');
    expect(await change({ id: 3 })).toBe(true);
    const { result } = transport.submit({ tree: 'Main' });
    await network.clock.sleep(2000);
    expect([await change({ label: 'deactivate' }), (await result).status]).toEqual([true, 'CANCELED']);
    expect([await change({ label: 'cleanup' }), await change({ label: 'shutdown' }), await state()]).toEqual([
      true,
      true,
      'finalized',
    ]);
  });

  test('stays unconfigured if two files have one tree', async () => {
    const { state, step } = managed({ 'a.xml': missionOf('<AlwaysSuccess/>'), 'b.xml': missionOf('<AlwaysFailure/>') });
    await expect(step('configure')).rejects.toThrow(
      /b\.xml:1:\d+ error duplicate-tree: The tree "Main" is also at .*a\.xml/,
    );
    expect(await state()).toBe('unconfigured');
  });
});
