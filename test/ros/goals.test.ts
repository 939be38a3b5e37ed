import { describe, expect, test } from 'vitest';
import { laterGoalId } from '../../src/ros/messages/goal-id.js';
import { seededRandom } from '../../src/tree/seeded-random.js';
import { LEASE_MS, StandInRos } from './stand-in/network.js';

const FIBONACCI = 'example_interfaces/action/Fibonacci';

/** A server whose goals take `order` milliseconds, and a client of it. */
function rig({ stopsInMs = 100, accepts = true, serves = true } = {}) {
  const network = new StandInRos();
  const { clock } = network;
  const running = new Set();
  const serve = () => {
    const node = network.node('server');
    node.serveAction(FIBONACCI, 'work', {
      accepts: () => accepts,
      async execute({ order }, { id, signal, feedback }) {
        running.add(id);
        feedback({ sequence: [1] });
        const status = await clock.sleep(Math.abs(order), signal).then(
          () => (order < 0 ? 'aborted' : 'succeeded'),
          () => clock.sleep(stopsInMs).then(() => 'canceled'),
        );
        running.delete(id);
        return { status, result: { sequence: [order] } };
      },
    });
    return node;
  };
  const server = serves ? serve() : undefined;
  const ros = network.node();
  const client = ros.action(FIBONACCI, 'work');
  /** Gives the result or the error, and when it came. */
  const run = async (order, { haltAt = Infinity, ...options } = {}) => {
    const controller = new AbortController();
    clock.setTimer(haltAt, () => controller.abort('halted'));
    const end = await client.run({ order }, { signal: controller.signal, ...options }).catch((error) => error);
    return { end, at: clock.now() };
  };
  return { network, clock, server, serve, ros, client, running, run };
}

describe('a goal, on the stand-in for ROS', () => {
  test('gives feedback and its result, and may take as long as it likes', async () => {
    const { run, clock } = rig();
    const heard = [];
    const { end } = await run(120_000, { onFeedback: (feedback) => heard.push(feedback) });
    expect([end, heard]).toEqual([{ sequence: [120_000] }, [{ sequence: [1] }]]);
    expect(clock.pendingTimers).toBe(1);
  });

  test('fails with a reason of its own when it is aborted, refused or has no server', async () => {
    expect((await rig().run(-5)).end).toMatchObject({ code: 'goal-aborted', details: { result: { sequence: [-5] } } });
    expect((await rig({ accepts: false }).run(5)).end).toMatchObject({ code: 'goal-refused' });
    expect(await rig({ serves: false }).run(5)).toMatchObject({ end: { code: 'server-absent' }, at: 5000 });
  });

  test('waits for a server that is late', async () => {
    const { run, clock, serve } = rig({ serves: false });
    clock.setTimer(3000, serve);
    expect((await run(5)).end).toEqual({ sequence: [5] });
  });

  test('a halt before the acceptance cancels by the id, and settles when the server has stopped', async () => {
    const { run, network, server, running } = rig();
    network.delay(server, 300);
    expect(await run(9000, { haltAt: 10 })).toEqual({ end: 'halted', at: 604 });
    expect([running.size, new Set(network.cancels).size]).toEqual([0, 1]);
  });

  test('a halt waits for a deaf server, unless the goal moves nothing', async () => {
    expect(await rig({ stopsInMs: 60_000 }).run(9000, { haltAt: 10 })).toEqual({ end: 'halted', at: 60_012 });
    expect(await rig({ stopsInMs: 60_000 }).run(9000, { haltAt: 10, moves: false })).toEqual({
      end: 'halted',
      at: 510,
    });
  });

  test('a late acceptance is canceled, and is a plain failure if that is confirmed in time', async () => {
    const { run, network, server, running } = rig();
    network.delay(server, 1500);
    expect((await run(9000, { timeoutMs: 1000 })).end).toMatchObject({ code: 'server-slow' });
    expect(running.size).toBe(0);
  });

  test('with no acknowledgement the outcome is unknown, and a still later one is canceled all the same', async () => {
    const { run, network, server, clock, running } = rig();
    network.delay(server, 20_000);
    const unknown = { code: 'unknown-outcome', details: { cause: 'server-slow' } };
    expect(await run(99_000)).toMatchObject({ end: unknown, at: 10_000 });
    await clock.sleep(11_000);
    expect(running.size).toBe(1);
    await clock.sleep(4500);
    expect(running.size).toBe(0);
  });

  test.each([12_000, 900_000])(
    'a goal whose acknowledgement is lost is canceled when its server is back after %i ms',
    async (stallMs) => {
      const { run, network, server, client, clock, running } = rig();
      network.stall(server, stallMs);
      expect((await run(2e9)).end).toMatchObject({ code: 'unknown-outcome' });
      await clock.sleep(stallMs - clock.now() + 1);
      expect([running.size, client.hasGoals]).toEqual([1, true]);
      await clock.sleep(500);
      expect([running.size, client.hasGoals]).toEqual([0, false]);
    },
  );

  test('a goal that never reached its server is a plain failure, once that has denied it for a second', async () => {
    const { run, network, server, client, clock } = rig();
    network.cut(server);
    clock.setTimer(100, () => network.restore(server));
    expect(await run(9000)).toMatchObject({ end: { code: 'server-slow' }, at: 6002 });
    expect(client.hasGoals).toBe(false);
  });

  test.each([false, true])('a killed server means an unknown outcome (restarted at once: %s)', async (restarts) => {
    const { run, network, server, serve, clock } = rig();
    clock.setTimer(100, () => network.cut(server));
    if (restarts) clock.setTimer(200, serve);
    const { end, at } = await run(99_000);
    expect(end).toMatchObject({ code: 'unknown-outcome', details: { cause: 'server-lost', server: '/work' } });
    expect(at).toBeLessThan(LEASE_MS + 6000);
  });

  test('a lost server is a plain failure if the goal moves nothing, or the link is back in time to cancel', async () => {
    for (const moves of [false, true]) {
      const { run, network, server, clock, running } = rig();
      clock.setTimer(100, () => network.cut(server));
      clock.setTimer(LEASE_MS + 2000, () => network.restore(server));
      expect((await run(99_000, { moves })).end).toMatchObject({ code: 'server-lost' });
      await clock.sleep(3000);
      expect(running.size).toBe(0);
    }
  });

  test('no cancel at any moment leaves a goal running', async () => {
    const { run, running } = rig({ stopsInMs: 3 });
    const random = seededRandom(5);
    for (let i = 0; i < 500; i++) {
      await run(8, { haltAt: random() * 12 });
      expect(running.size).toBe(0);
    }
  });

  test('closing the node cancels its goals first', async () => {
    const { run, ros, clock, running } = rig();
    clock.setTimer(50, () => ros.close());
    expect((await run(9000)).end).toMatchObject({ code: 'goal-canceled' });
    expect(running.size).toBe(0);
    expect((await run(1)).end).toMatchObject({ code: 'ros-closed' });
  });

  test('after a restart, the goals of an attempt are found and canceled, and no others', async () => {
    const { network, ros, client, clock, running } = rig();
    const [id, other] = [crypto.randomUUID(), crypto.randomUUID()];
    const ids = [id, laterGoalId(id, 3), other];
    const outcomes = Promise.allSettled(ids.map((each) => client.send({ order: 99_000 }, { id: each })));
    await clock.sleep(10);
    network.cut(ros);
    expect(await network.node('again').cancelLeftovers([id, crypto.randomUUID()])).toEqual(['/work']);
    expect([...running]).toEqual([other]);
    await ros.close();
    await outcomes;
  });

  test('a leftover that will not stop is an unknown outcome', async () => {
    const { network, client, clock } = rig({ stopsInMs: 20_000 });
    const id = crypto.randomUUID();
    client.send({ order: 99_000 }, { id });
    await clock.sleep(10);
    await expect(network.node('again').cancelLeftovers([id])).rejects.toMatchObject({ code: 'unknown-outcome' });
  });
});

describe('a service call, on the stand-in for ROS', () => {
  const ADD = 'example_interfaces/srv/AddTwoInts';

  test('a slow server is a failure, or an unknown outcome if the call moves something', async () => {
    const network = new StandInRos();
    network.node('server').serveService(ADD, 'add', ({ a, b }) => network.clock.sleep(a).then(() => ({ sum: a + b })));
    const client = network.node().service(ADD, 'add');
    expect(await client.call({ a: 2, b: '3' })).toEqual({ sum: 5 });
    await expect(client.call({ a: 6000 })).rejects.toMatchObject({ code: 'server-slow' });
    await expect(client.call({ a: 6000 }, { moves: true })).rejects.toMatchObject({ code: 'unknown-outcome' });
  });

  test("a server's throw or wrong response is logged, and the client is answered", async () => {
    const network = new StandInRos();
    network.node('server').serveService(ADD, 'add', () => ({ sum: 'many' }));
    expect(await network.node().service(ADD, 'add').call()).toEqual({ sum: 0 });
    expect(network.log).toEqual([expect.stringContaining('The field sum (int64)')]);
  });
});
