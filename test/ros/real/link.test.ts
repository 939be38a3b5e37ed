import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { findRclnodejs, findShared } from '../../../src/ros/rcl/load.js';
import { connect, newNamespace, rclpy, until } from './harness.js';

const FIBONACCI = 'example_interfaces/action/Fibonacci';

test('goals and calls reach an rclpy server, under the id that they were given', async () => {
  const namespace = newNamespace();
  const [server, ros] = await Promise.all([rclpy('worker.py', namespace), connect(namespace)]);
  const id = crypto.randomUUID();
  const heard = [];
  const client = ros.action(FIBONACCI, 'work');
  expect(await client.run({ order: 200 }, { id, onFeedback: (now) => heard.push(now) })).toEqual({ sequence: [200] });
  expect(heard).toEqual([{ sequence: [1] }]);
  await server.says(new RegExp(`succeed ${id.replaceAll('-', '')}`));
  await expect(client.run({ order: -1 })).rejects.toMatchObject({ code: 'goal-aborted' });
  const add = ros.service('example_interfaces/AddTwoInts', 'add');
  expect(await add.call({ a: 2, b: '3' })).toEqual({ sum: 5 });
  expect(await add.call({ a: 2n ** 62n, b: 1 })).toEqual({ sum: 2n ** 62n + 1n });
});

test('a goal that an earlier process left behind is found by its id and canceled', async () => {
  const namespace = newNamespace();
  const [server, earlier] = await Promise.all([rclpy('worker.py', namespace), connect(namespace)]);
  const ids = [crypto.randomUUID(), crypto.randomUUID()];
  const outcomes = ids.map((id) => earlier.action(FIBONACCI, 'work').send({ order: 99_000 }, { id }));
  await until(() => server.lines(/^start/).length === 2);
  const later = await connect(namespace, { name: 'later' });
  expect(await later.cancelLeftovers([ids[0]])).toEqual([`${namespace}/work`]);
  expect(await outcomes[0]).toMatchObject({ status: 'canceled' });
  expect(server.lines(/^canceled/)).toHaveLength(1);
});

test('a node keeps off the shared memory of Fast DDS, unless it is told otherwise', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const [given, taken] of [
    [undefined, 'UDPv4'],
    ['DEFAULT', 'DEFAULT'],
  ]) {
    vi.stubEnv('FASTDDS_BUILTIN_TRANSPORTS', given);
    await connect(newNamespace());
    expect(process.env.FASTDDS_BUILTIN_TRANSPORTS).toBe(taken);
  }
});

test('no mistake in a callback of ours ends the process', async () => {
  const ros = await connect(newNamespace());
  ros.serveAction(FIBONACCI, 'work', {
    accepts({ order }) {
      if (order === 0) throw new Error('A mistake in accepts, made on purpose.');
      return true;
    },
    async execute({ order }, { feedback }) {
      if (order === 1) throw new Error('A mistake in execute, made on purpose.');
      feedback({ sequence: ['wrong'] });
      return { status: order === 4 ? 'canceled' : 'succeeded', result: { sequence: order === 2 ? 'wrong' : [order] } };
    },
  });
  const client = ros.action(FIBONACCI, 'work');
  const ends = [];
  for (const order of [0, 1, 2, 3, 4]) ends.push(await client.run({ order }).catch(({ code }) => code));
  expect(ends).toEqual(['goal-refused', 'goal-aborted', 'goal-aborted', { sequence: [3] }, 'goal-canceled']);

  let heard = 0;
  const hear = () => {
    heard++;
    throw new Error('A mistake in a subscription, made on purpose.');
  };
  const latched = { durability: 'transient_local' } as const;
  ros.publisher('std_msgs/String', 'news', latched).publish({ data: 'hello' });
  ros.subscribe('std_msgs/String', 'news', hear, latched);
  await until(() => heard === 1);
});

test('every installed type agrees with the class that rclnodejs has for it', async () => {
  const ros = await connect(newNamespace());
  const parts = { msg: [''], srv: ['_Request', '_Response'], action: ['_Goal', '_Result', '_Feedback'] };
  const types = ['sensor_msgs', 'nav2_msgs', 'rcl_interfaces', 'example_interfaces', 'missiontree_interfaces'].flatMap(
    (name) =>
      readdirSync(findShared(name, process.env), { recursive: true }).flatMap((file) => {
        const [, kind, type] = /^(msg|srv|action)\/([A-Za-z0-9]+)\.\1$/.exec(`${file}`) ?? [];
        return kind ? parts[kind].map((part) => `${name}/${kind}/${type}${part}`) : [];
      }),
  );
  expect(types.length).toBeGreaterThan(100);
  expect(types.filter((type) => !ros.hasType(type))).toEqual([]);
});

test('a wrong name, type or field is refused with its cause', async () => {
  const ros = await connect(newNamespace());
  expect(() => ros.action(FIBONACCI, 'no spaces')).toThrow('"no spaces" is not a ROS name');
  expect(() => ros.action('door_msgs/Open', 'open')).toThrow('The type door_msgs/action/Open is not installed');
  await expect(ros.action(FIBONACCI, 'work').run({ order: 2 ** 31 })).rejects.toMatchObject({ code: 'bad-message' });
  await expect(ros.action(FIBONACCI, 'work').run({ ordre: 1 })).rejects.toThrow('Did you mean "order"?');
  expect(ros.hasType('missiontree_interfaces/action/ExecuteMission_Goal')).toBe(true);
});

test('a goal whose acknowledgement cannot be sent is stopped, and no lost answer ends the process', async () => {
  const ros = await connect(newNamespace(), { serverTimeoutMs: 3000 });
  const { default: addon } = await import(join(findRclnodejs(process.env.RCLNODEJS_DIR), 'lib/native_loader.js'));
  for (const send of ['actionSendGoalResponse', 'actionSendCancelResponse', 'actionSendResultResponse']) {
    const spy = vi.spyOn(addon, send).mockImplementationOnce(() => {
      throw new Error('client will not receive response');
    });
    onTestFinished(() => spy.mockRestore());
  }
  const wereStopped = [];
  ros.serveAction(FIBONACCI, 'work', {
    async execute(_, { signal }) {
      await ros.clock.sleep(200, signal).finally(() => wereStopped.push(signal.aborted));
      return { status: 'succeeded', result: { sequence: [1] } };
    },
  });
  const client = ros.action(FIBONACCI, 'work');
  await expect(client.run({ order: 1 })).rejects.toMatchObject({ code: 'server-slow' });
  expect([await client.run({ order: 1 }), wereStopped]).toEqual([{ sequence: [1] }, [true, false]]);
});
