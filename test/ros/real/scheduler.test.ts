import { serveScheduler } from 'missiontree/ros';
import { Scheduler } from 'missiontree/scheduling';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { standInMissions } from '../../scheduling/stand-in-missions.js';
import { schedulerContract } from '../scheduler-contract.js';
import { connect, missiontree, newNamespace, ros2, until } from './harness.js';

schedulerContract(async () => {
  const namespace = newNamespace();
  return { server: await connect(namespace, { name: 'server' }), client: await connect(namespace), until };
});

test("ROS's own command line creates a schedule and runs it", async () => {
  const namespace = newNamespace();
  const missions = standInMissions(undefined, async () => {});
  const scheduler = new Scheduler({ missions }).start();
  const face = serveScheduler(await connect(namespace), scheduler);
  onTestFinished(() => face.close());
  onTestFinished(() => scheduler.stop());
  const [prefix, types] = [`${namespace}/mission_scheduler`, 'clearpath_mission_scheduler_msgs'];
  const request = '{name: früh, start_time: {hour: 7, minute: 5}, mission_ids: [patrol], min_battery: 0.0}';
  await ros2(['service', 'call', `${prefix}/create_schedule`, `${types}/srv/CreateSchedule`, request]).says(
    /uuid='[\w-]{36}'/,
  );
  const { id, when } = scheduler.get('früh');
  expect(when).toMatchObject({ mode: 'daily', at: '07:05', zone: 'UTC' });
  await ros2(['action', 'send_goal', `${prefix}/run_now`, `${types}/action/RunScheduleByUuid`, `{uuid: "${id}"}`]).says(
    /success: true/,
  );
});

test('serve --ros offers the scheduler and the rota, and a schedule outlives a SIGKILL', async () => {
  const namespace = newNamespace();
  const cwd = folderWith({
    'missiontree.yaml': `store: s.db\nmissions: [nap.xml]\nrota: { file: rota.yaml }\nros: { namespace: ${namespace} }`,
    'nap.xml': missionOf('<Sleep msec="50"/>'),
    'rota.yaml': 'f: { 0:00: { r1: dock } }',
  });
  const [client, types] = [await connect(namespace), 'clearpath_mission_scheduler_msgs'];
  const first = missiontree(['serve', '--ros'], { cwd });
  await first.says(/Serving/);
  const create = client.service(`${types}/srv/CreateSchedule`, 'mission_scheduler/create_schedule');
  const { result } = await create.call({ name: 'nap', mission_ids: ['nap'] });
  await first.stop();

  const second = missiontree(['serve', '--ros'], { cwd });
  await second.says(/Serving/);
  const [heard, latched] = [[], { durability: 'transient_local' }];
  client.subscribe(`${types}/msg/StorageState`, 'mission_scheduler/state', (state) => heard.push(state), latched);
  client.subscribe('rmf_fleet_msgs/msg/ChargingAssignments', 'charging_assignments', (all) => heard.push(all), latched);
  await until(() => heard.length >= 2);
  expect(heard).toContainEqual({ schedules: [result] });
  expect(heard).toContainEqual({
    fleet_name: 'f',
    assignments: [{ robot_name: 'r1', waypoint_name: 'dock', mode: 0 }],
  });
  const goal = ['action', 'send_goal', `${namespace}/mission_scheduler/run_now`, `${types}/action/RunScheduleByUuid`];
  await ros2([...goal, `{uuid: "${result.uuid}"}`]).says(/success: true/);
  second.kill('SIGTERM');
  expect(await second.exited).toBe(0);
});
