import { checkMission, createExecutor } from 'missiontree';
import { rosPlugin } from 'missiontree/ros';
import { describe, expect, test } from 'vitest';
import { messageFrom } from '../../src/ros/messages/field-path.js';
import { missionOf } from '../run-tree.js';
import { doorRig } from './rig.js';

const LATCHED = { durability: 'transient_local' } as const;
const open = (rest: string) => `<RosAction type="door_msgs/OpenDoor" server_name="open_door" ${rest}/>`;

describe('RosAction, on the stand-in for ROS', () => {
  test('takes fields from text and from the blackboard, and writes the result', async () => {
    const { run, goals } = await doorRig();
    const node = open(
      'goal="door_id: {door}, label: 007, manner: GENTLY, at: 1;2;0" field="angle" value="{angle}" feedback="{f}"',
    );
    expect((await run(node, { door: 3 })).blackboard).toMatchObject({ angle: 1.5, f: { so_far: 0.5 } });
    expect(goals).toMatchObject([
      { door_id: 3, label: '007', manner: 1, at: { header: { frame_id: 'map' }, pose: { position: { y: 2 } } } },
    ]);
  });

  test.each([
    '{door_id: 3}',
    'json:{&quot;door_id&quot;: 3}',
    '{whole}',
    'door_id: {@door}, at.pose.position.x: 1',
    "label: '{x}', door_id: 3",
  ])('reads the goal %s', async (goal) => {
    const { run, goals } = await doorRig();
    expect((await run(open(`goal="${goal}"`), { whole: { door_id: 3 }, door: '3' })).reason).toBeUndefined();
    expect(goals).toMatchObject([{ door_id: 3 }]);
  });

  test.each([
    ['door_id: 9', 'goal-aborted', 'aborted the goal with error code 7: It jams.'],
    ['door_id: 8', 'reported-failure', 'answered that it did not succeed'],
    [
      'door_id: three',
      'bad-message',
      'door_id (uint8) of door_msgs/action/OpenDoor_Goal is wrong: "three" is not a whole',
    ],
    ['door_id: 256', 'bad-message', '256 is outside 0 to 255'],
    ['dor_id: 1', 'bad-message', 'Did you mean "door_id"?'],
    ['door_id: {door}', 'unset-input', 'needs the key "door"'],
    ['{door}', 'unset-input', 'needs the key "door"'],
  ])('fails for %s with %s', async (goal, code, message) => {
    const { failure } = await (await doorRig()).run(open(`goal="${goal}"`));
    expect(failure).toMatchObject({ code, message: expect.stringContaining(message) });
  });

  test('a wrong type or list of fields is found by the checker, with no ROS', () => {
    const messages = (root) => checkMission(missionOf(root), { plugins: [rosPlugin()] }).map(({ message }) => message);
    expect(messages(open('goal="3"'))).toEqual([expect.stringContaining('"3" has no value')]);
    expect(messages(open(`goal="a: ${'['.repeat(5000)}"`))).toEqual([
      expect.stringContaining('nested more than 32 deep'),
    ]);
    expect(messages('<RosService type="Trigger" service_name="x"/>')).toEqual([
      expect.stringContaining('std_srvs/srv/Trigger'),
    ]);
  });

  test('says so when it is run with no ROS', async () => {
    const executor = await createExecutor({ plugins: [rosPlugin()] });
    expect((await executor.start(missionOf(open(''))).result).failure.code).toBe('no-ros');
  });
});

describe('topics, on the stand-in for ROS', () => {
  const isTrue = (rest = '') => `<RosCondition type="std_msgs/Bool" topic_name="ok" ${rest}/>`;

  test('a latched message is there at the first tick, whatever the QoS', async () => {
    for (const qos of ['auto', 'latched']) {
      const { run, peer } = await doorRig();
      peer.publisher('std_msgs/Bool', 'ok', LATCHED).publish({ data: true });
      expect((await run(isTrue(`qos="${qos}"`))).status).toBe('SUCCEEDED');
    }
  });

  test('no data is a reason of its own, and can be made the alarm or a fault', async () => {
    const { run } = await doorRig();
    expect(await run(isTrue())).toMatchObject({ failure: { code: 'no-data' }, elapsedMs: 2000 });
    expect((await run(isTrue('if_no_data="success"'))).status).toBe('SUCCEEDED');
    expect((await run(`<Inverter>${isTrue('if_no_data="stop"')}</Inverter>`)).failure.code).toBe('no-data');
  });

  test('a guard halts the work when its best-effort sensor falls silent', async () => {
    const { run, peer, clock } = await doorRig();
    const sensor = peer.publisher('std_msgs/Bool', 'ok', { reliability: 'best_effort' });
    for (let at = 50; at <= 1000; at += 50) clock.setTimer(at, () => sensor.publish({ data: true }));
    const { failure, elapsedMs } = await run(
      `<ReactiveSequence>${isTrue('max_age_msec="200"')}<Sleep msec="9000"/></ReactiveSequence>`,
    );
    expect([failure.message, elapsedMs]).toEqual(['The last message on /ok is over 200 ms old.', 1210]);
  });

  test.each([
    ['field="percentage" equals="0.1"', 'SUCCEEDED'],
    ['field="percentage" above="0.05" below="0.2"', 'SUCCEEDED'],
    ['field="percentage" above="0.2"', 'FAILED'],
    ['field="power_supply_status" equals="POWER_SUPPLY_STATUS_CHARGING"', 'SUCCEEDED'],
    ['field="header.frame_id" equals="7"', 'FAILED'],
    ['max_age_msec="1000"', 'FAILED'],
  ])('%s gives %s', async (ports, status) => {
    const { run, peer, clock } = await doorRig();
    await clock.sleep(5000);
    const battery = { header: { frame_id: '007', stamp: 1 }, percentage: 0.1, power_supply_status: 1 };
    peer.publisher('sensor_msgs/BatteryState', 'battery', LATCHED).publish(battery);
    expect((await run(`<RosCondition type="sensor_msgs/BatteryState" topic_name="battery" ${ports}/>`)).status).toBe(
      status,
    );
  });

  test('a wait takes the first new message that fits, or runs out of time', async () => {
    const { run, peer, clock } = await doorRig();
    const wait =
      '<RosWaitForMessage type="std_msgs/Float64" topic_name="level" above="2" value="{level}" timeout_msec="900"/>';
    for (const data of [1, 2, 3])
      clock.setTimer(100 * data, () => peer.publisher('std_msgs/Float64', 'level').publish({ data }));
    expect(await run(wait)).toMatchObject({ blackboard: { level: 3 }, elapsedMs: 301 });
    expect(await run(wait)).toMatchObject({ failure: { code: 'no-data' }, elapsedMs: 900 });
  });

  test('a first message waits for a subscriber that is being found, and is stamped', async () => {
    const { run, peer, clock } = await doorRig();
    const heard = [];
    clock.setTimer(1000, () => peer.subscribe('geometry_msgs/PoseStamped', 'here', (message) => heard.push(message)));
    await run('<RosPublish type="geometry_msgs/PoseStamped" topic_name="here" message="{pose}"/>', {
      pose: { x: 1, y: 2, yaw: 0 },
    });
    await clock.sleep(10);
    expect(heard).toMatchObject([{ header: { frame_id: 'map', stamp: { sec: 1 } }, pose: { position: { x: 1 } } }]);
  });

  test('a transform is looked up through static and moving links, either way', async () => {
    const { run, peer, clock } = await doorRig();
    const link = (frame_id, child_frame_id, translation, rotation = '0;0;0;1') => ({
      header: { frame_id },
      child_frame_id,
      transform: { translation, rotation },
    });
    peer
      .publisher('tf2_msgs/TFMessage', '/tf_static', LATCHED)
      .publish({ transforms: [link('base', 'camera', '1;0;0'), link('/map', 'dock', '0;5;0')] });
    clock.setTimer(100, () =>
      peer.publisher('tf2_msgs/TFMessage', '/tf').publish({ transforms: [link('map', 'base', '2;0;0', '0;0;1;1')] }),
    );
    const { pose } = (await run('<LookupTransform target_frame="dock" source_frame="camera" pose="{pose}"/>'))
      .blackboard;
    expect(pose).toMatchObject({ frame: 'dock', position: { x: expect.closeTo(2), y: expect.closeTo(-4) } });
    expect((await run('<LookupTransform source_frame="camrea"/>')).reason).toContain('Did you mean "camera"?');
    expect((await run('<LookupTransform source_frame="camera" max_age_msec="500"/>')).failure.code).toBe('no-data');
  });
});

test('with use_sim_time, waits follow /clock through a pause and a reset, on the stand-in for ROS', async () => {
  const { run, peer, clock } = await doorRig(undefined, { namespace: '/r1', parameters: { use_sim_time: true } });
  const times = { 10: 500, 20: 530, 60000: 2, 60010: 31, 60020: 32 };
  for (const [at, seconds] of Object.entries(times))
    clock.setTimer(+at, () => peer.publisher('rosgraph_msgs/Clock', '/clock').publish({ clock: seconds }));
  expect(await run('<Sleep msec="60000"/>')).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 60_000 });
  expect(clock.now()).toBe(60_021);
});

test('fields by their paths are merged in order, and what was given is left as it was', () => {
  const pose = Object.freeze({ position: Object.freeze({ x: 1, y: 2 }) });
  const fields = { pose, 'pose.position.x': 3, 'a.b': 1, a: { c: 2 }, n: 1, 'n.m': 2, 'gone.too': undefined };
  expect(messageFrom(Object.entries(fields))).toEqual({
    pose: { position: { x: 3, y: 2 } },
    a: { b: 1, c: 2 },
    n: { m: 2 },
  });
  expect(Object.keys(messageFrom(Array.from({ length: 50_000 }, (_, i) => [`a.k${i}`, i])).a)).toHaveLength(50_000);
});
