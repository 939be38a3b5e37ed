import { setTimeout as sleep } from 'node:timers/promises';
import { createExecutor } from 'missiontree';
import { readRosNodes, rosPlugin, rosTransport } from 'missiontree/ros';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/tree/seeded-random.js';
import { folderWith } from '../../cli-process.js';
import { missionOf } from '../../run-tree.js';
import { connect, missiontree, newNamespace, rclpy, rosNode, until } from './harness.js';

const NODES = 'test/ros/fixtures/worker-nodes.yaml';
const LONG = '<Work takes="600000"/>';

/** An executor in this process. `serve` starts its rclpy server with these options. */
async function rig(graceMs = 5000) {
  const namespace = newNamespace();
  const ros = await connect(namespace, { graceMs });
  const executor = await createExecutor({ plugins: [rosPlugin(ros), await readRosNodes(NODES, { ros })], graceMs });
  async function serve(...options: string[]) {
    const server = await rclpy('worker.py', namespace, options);
    await ros.action('example_interfaces/action/Fibonacci', 'work').waitForServer();
    return server;
  }
  return { namespace, ros, serve, start: (root: string) => executor.start(missionOf(root)) };
}

describe('a server that is', () => {
  test('absent fails the node, and one that is late is waited for', async () => {
    const { start, serve, namespace } = await rig();
    const { failure, elapsedMs } = await start('<Work server_timeout="300"/>').result;
    expect(failure).toMatchObject({ code: 'server-absent', message: expect.stringContaining(`${namespace}/work`) });
    expect(elapsedMs).toBeLessThan(15_000);
    const { result } = start('<Work server_timeout="60000" takes="7" took="{took}"/>');
    await serve();
    expect(await result).toMatchObject({ status: 'SUCCEEDED', blackboard: { took: 7 } });
  });

  test('refusing fails the node, so that a retry asks again', async () => {
    const { start, serve } = await rig();
    const server = await serve('--refuse');
    const { failure } = await start('<RetryUntilSuccessful num_attempts="3"><Work/></RetryUntilSuccessful>').result;
    expect(failure.code).toBe('goal-refused');
    await until(() => server.lines(/^asked/).length === 3);
  });

  test.each([
    [20_000, 'server-slow'],
    [200, 'unknown-outcome'],
  ])('slow to acknowledge has its goal canceled all the same (grace %i ms: %s)', async (graceMs, code) => {
    const { start, serve } = await rig(graceMs);
    const server = await serve('--acknowledge-after', '2');
    expect((await start('<Work takes="600000" server_timeout="200"/>').result).failure.code).toBe(code);
    await server.says(/^canceled/m);
  });

  test('slow to acknowledge is waited for by a cancel that comes before the acceptance', async () => {
    const { start, serve } = await rig(20_000);
    const server = await serve('--acknowledge-after', '1');
    const mission = start(LONG);
    await server.says(/^asked/m);
    expect(server.lines(/^start/)).toEqual([]);
    expect((await mission.cancel()).status).toBe('CANCELED');
    await server.says(/^canceled/m);
  });

  test.each([false, true])(
    'killed mid-goal ends the mission with an unknown outcome (restarted: %s)',
    async (restarts) => {
      const { start, serve } = await rig(500);
      const server = await serve();
      const { result } = start(`<Fallback>${LONG}<AlwaysSuccess/></Fallback>`);
      await server.says(/^start/m);
      await sleep(200);
      await server.stop();
      if (restarts) await serve();
      const { failure, elapsedMs } = await result;
      expect(failure).toMatchObject({ code: 'unknown-outcome', details: { cause: 'server-lost' } });
      expect(elapsedMs).toBeLessThan(60_000);
    },
  );

  test('deaf to cancel ends the mission as not stopped', async () => {
    const { start, serve } = await rig(500);
    const server = await serve('--deaf');
    const mission = start(LONG);
    await server.says(/^start/m);
    expect(await mission.cancel()).toMatchObject({ status: 'FAILED', failure: { code: 'not-stopped' } });
  });
});

test('500 cancels at seeded moments leave no goal running', async () => {
  const { start, serve } = await rig(20_000);
  const server = await serve();
  const random = seededRandom(500);
  const running = () => server.lines(/^start/).length - server.lines(/^(succeed|canceled)/).length;
  const ends = { SUCCEEDED: 0, CANCELED: 0 };
  for (let i = 0; i < 500; i++) {
    // Half of the goals would run on. The others end at about the time of their cancel.
    const mission = start(i % 2 ? LONG : `<Work takes="${Math.floor(15 * random())}"/>`);
    const delay = 30 * random() ** 2;
    await (delay < 1 ? new Promise(setImmediate) : sleep(delay));
    ends[(await mission.cancel()).status]++;
  }
  await sleep(500);
  expect(running()).toBe(0);
  expect(ends.SUCCEEDED + ends.CANCELED).toBe(500);
  expect(server.lines(/^canceled/).length).toBeGreaterThan(150);
});

describe.each(['SIGINT', 'SIGTERM'] as const)('%s cancels the live goal before the exit of', (signal) => {
  test('run --ros', async () => {
    const namespace = newNamespace();
    const server = await rclpy('worker.py', namespace);
    const file = `${folderWith({ 'long.xml': missionOf(LONG) })}/long.xml`;
    const run = missiontree(['run', file, '--ros', '--nodes', NODES, '--ros-args', '-r', `__ns:=${namespace}`]);
    await server.says(/^start/m);
    run.kill(signal);
    expect([await run.exited, run.stdout]).toEqual([130, expect.stringContaining('CANCELED')]);
    expect(server.lines(/^canceled/)).toHaveLength(1);
  });

  test('ros-node, whose client gets CANCELED', async () => {
    const namespace = newNamespace();
    const [server, node, ros] = await Promise.all([
      rclpy('worker.py', namespace),
      rosNode(namespace, ['--nodes', NODES]),
      connect(namespace),
    ]);
    const { result } = rosTransport(ros, 'missiontree').submit({ missionPlan: missionOf(LONG) });
    await server.says(/^start/m);
    node.kill(signal);
    expect([await node.exited, (await result).status]).toEqual([0, 'CANCELED']);
    expect(server.lines(/^canceled/)).toHaveLength(1);
  });
});
