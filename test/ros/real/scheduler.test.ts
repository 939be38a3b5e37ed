import { serveScheduler } from 'missiontree/ros';
import { Scheduler } from 'missiontree/scheduling';
import { expect, onTestFinished, test } from 'vitest';
import { schedulerContract } from '../scheduler-contract.js';
import { connect, newNamespace, ros2, until } from './harness.js';

schedulerContract(async () => {
  const namespace = newNamespace();
  return { server: await connect(namespace, { name: 'server' }), client: await connect(namespace), until };
});

test("ROS's own command line creates a schedule and runs it", async () => {
  const namespace = newNamespace();
  const missions = { has: () => true, run: async () => ({ status: 'SUCCEEDED' }) };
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
