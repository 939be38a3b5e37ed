import { expect, test } from 'vitest';
import { connect, newNamespace } from './harness.js';

const FRAMES = ['map', '', 'étage/2'];

/** Every field differs from every other, so that one at a wrong offset shows. */
const pathOf = (length: number) => ({
  header: { stamp: { sec: 1, nanosec: 2 }, frame_id: 'map' },
  poses: Array.from({ length }, (_, i) => ({
    header: { stamp: { sec: -i - 1, nanosec: 4_000_000_000 + i }, frame_id: FRAMES[i % 3] },
    pose: {
      position: { x: i + 0.1, y: i + 0.2, z: i + 0.3 },
      orientation: { x: i + 0.4, y: i + 0.5, z: i + 0.6, w: i + 0.7 },
    },
  })),
});

// The servers use rclnodejs's own conversion, and the clients ours.
test.each([0, 1, 500])('a path of %i poses is the same after a result, a goal and a request', async (length) => {
  const ros = await connect(newNamespace());
  const path = pathOf(length);
  const heard = [];
  ros.serveAction('nav2_msgs/ComputePathToPose', 'plan', {
    execute: async () => ({ status: 'succeeded', result: { path, planning_time: 7 } }),
  });
  ros.serveAction('nav2_msgs/FollowPath', 'follow', {
    async execute(goal) {
      heard.push(goal);
      return { status: 'succeeded', result: {} };
    },
  });
  ros.serveService('nav2_msgs/IsPathValid', 'valid', (request) => ({ is_valid: heard.push(request) > 0 }));
  const planned = await ros.action('nav2_msgs/ComputePathToPose', 'plan').run({});
  expect([planned.path, planned.planning_time.sec]).toEqual([path, 7]);
  const follow = ros.action('nav2_msgs/FollowPath', 'follow');
  await follow.run({ path, controller_id: 'slow' });
  await ros.service('nav2_msgs/IsPathValid', 'valid').call({ path });
  await follow.run({ path: { poses: [{}] } });
  await follow.run({});
  const still = { position: { x: 0, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };
  expect(heard).toMatchObject([
    { path, controller_id: 'slow' },
    { path },
    { path: { poses: [{ header: { frame_id: '' }, pose: still }] } },
    { path: { poses: [] } },
  ]);
});
