import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { VirtualClock } from 'missiontree';
import { openHost, readHostFile } from 'missiontree/host';
import { recoveryOf } from 'missiontree/recovery';
import { expect, onTestFinished, test } from 'vitest';
import { planarDistance } from '../../src/geometry/planar.js';
import { fleetOf } from '../../src/navigation/plugin.js';
import { cliPath, folderWith } from '../cli-process.js';
import { copyOf } from '../store/store-rig.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const MONDAY_NOON = Date.parse('2026-01-05T12:00Z');
const EXAMPLE = await readHostFile(resolve('examples/warehouse/missiontree.yaml'));
const ON_THE_BENCH = { x: expect.closeTo(11.35), y: expect.closeTo(6), z: expect.closeTo(0.55) };
const newStore = () => join(folderWith(), 'warehouse.db');

/** The example in virtual time, with a person who answers each request after a minute. Unfinished missions go on. */
async function openWarehouse(store = newStore(), startAt = MONDAY_NOON) {
  const clock = new VirtualClock({ startAt });
  const host = await openHost({ ...EXAMPLE, store, resume: true, log: { level: 'error' } }, { clock });
  onTestFinished(() => host.close());
  const executor = host.executor();
  const { inbox } = recoveryOf(executor);
  const asked = [];
  const answer = ({ id, request }) => {
    asked.push(request.code);
    clock.setTimer(MINUTE, () => inbox.answer(id, 'restart'));
  };
  inbox.list().forEach(answer);
  inbox.on('open', answer);
  return { host, executor, clock, asked, robot: (name) => fleetOf(executor).get(name).base };
}

function expectDeliveryAndRound({ store: { history } }) {
  const [delivery, round] = ['delivery', 'round'].map((id) => history.get(id));
  expect(delivery).toMatchObject({ status: 'SUCCEEDED', blackboard: { replans: 1, can: { position: ON_THE_BENCH } } });
  expect(round).toMatchObject({ status: 'SUCCEEDED', blackboard: { missed: [{ waypoint: 3, errorCode: 206 }] } });
  return delivery;
}

test('a delivery that was canceled with the can in hand can be started again', async () => {
  const { executor, clock } = await openWarehouse();
  const first = executor.submit({ tree: 'deliver' });
  while (!executor.missions[0]?.runningLeaves.some(({ name }) => name === 'into_corridor')) await clock.sleep(1000);
  first.cancel();
  await first.result;
  const again = await executor.submit({ tree: 'deliver' }).result;
  expect(again).toMatchObject({ status: 'SUCCEEDED', blackboard: { can: { position: ON_THE_BENCH } } });
});

test('a week of patrols, changes at the charger and a delivery each evening', async () => {
  const { host, executor, clock, asked, robot } = await openWarehouse();
  const charging = () => ['porter', 'scout'].filter((name) => robot(name).battery().charging);
  let nearest = Infinity;
  const measure = () => {
    nearest = Math.min(nearest, planarDistance(robot('porter').pose().position, robot('scout').pose().position));
  };
  executor.on('start', (mission) => mission.on('progress', measure));
  for (let day = 0; day < 7; day++) {
    // The porter is still at work when the rota calls it to the charger, at 20:05.
    await clock.sleep(MONDAY_NOON + (24 * day + 8) * HOUR + 4 * MINUTE - clock.date());
    const delivery = await executor.submit({ tree: 'deliver' }).result;
    expect(delivery).toMatchObject({
      status: 'SUCCEEDED',
      blackboard: { replans: 1, can: { position: ON_THE_BENCH } },
    });
    await clock.sleep(7 * HOUR);
    expect(charging()).toEqual(['porter']);
    await clock.sleep(7 * HOUR);
    expect(charging()).toEqual(['scout']);
    expect(robot('scout').battery().level).toBe(1);
  }

  const tally = (texts) =>
    texts.reduce((counts, text) => Object.assign(counts, { [text]: (counts[text] ?? 0) + 1 }), {});
  expect(tally(host.store.history.list({ limit: 100 }).map(({ name, status }) => `${name} ${status}`))).toEqual({
    'deliver SUCCEEDED': 7,
    'follow-rota SUCCEEDED': 28,
    'patrol SUCCEEDED': 21,
    'visit SUCCEEDED': 7,
  });
  const atTen = host.scheduler.runs().filter(({ dueAt }) => dueAt % (24 * HOUR) === 22 * HOUR);
  expect(atTen.map(({ startedAt, dueAt }) => startedAt - dueAt)).toEqual(Array(14).fill(0));
  // The two meet, and keep their two radii apart.
  expect(nearest).toBeGreaterThanOrEqual(0.44);
  expect(nearest).toBeLessThan(1);
  expect(tally(asked)).toEqual({ 'empty-grasp': 7 });
  expect([executor.missions, executor.claims]).toEqual([[], []]);
});

test('killed while a person is asked, `serve --resume` asks again, and both missions end well', async () => {
  const store = newStore();
  const file = `${store}.yaml`;
  writeFileSync(file, JSON.stringify({ ...EXAMPLE, store }));
  expect(spawnSync(process.execPath, ['test/examples/killed-warehouse.js', file]).signal).toBe('SIGKILL');

  const serve = spawn(process.execPath, [cliPath, 'serve', file, '--resume'], { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(serve, 'exit');
  onTestFinished(() => void serve.kill('SIGKILL'));
  let log = '';
  for await (const line of createInterface(serve.stderr)) {
    log += `${line}\n`;
    if (line.includes('Waiting for a person')) serve.kill('SIGKILL');
  }
  await exited;
  expect(log).toContain('Waiting for a person: (pick can bin)/grasp needs help. empty-grasp');

  const { host, clock, asked } = await openWarehouse(store, Date.now());
  await clock.sleep(10 * MINUTE);
  expect(asked).toEqual(['empty-grasp']);
  const { executions } = expectDeliveryAndRound(host);
  expect(executions.filter(({ path }) => path.endsWith('/grasp')).map(({ status }) => status)).toEqual([
    'FAILURE',
    'SUCCESS',
  ]);
});

test('after a power cut at any of these steps, the can gets to the bench', async () => {
  const steps = [/^ComputePlan/, /lift$/, /south.*into_corridor$/, /release$/];
  const { host, executor, clock } = await openWarehouse();
  const cuts = [];
  executor.on('start', (mission) =>
    mission.on('action', ({ node }) => {
      if (steps[cuts.length]?.test(node.path)) cuts.push([copyOf(host.store), clock.date()]);
    }),
  );
  const delivery = executor.submit({ tree: 'deliver', id: 'delivery' });
  executor.submit({ tree: 'patrol', id: 'round' });
  await delivery.result;
  await host.close();

  expect(cuts).toHaveLength(steps.length);
  for (const [store, date] of cuts) {
    const next = await openWarehouse(store, date + MINUTE);
    await next.clock.sleep(10 * MINUTE);
    expectDeliveryAndRound(next.host);
    await next.host.close();
  }
});
