// A file in fixtures/ stands for what users have stored. It is never regenerated: make the code open it.
import { copyFileSync, readdirSync } from 'node:fs';
import { VirtualClock } from 'missiontree';
import { openHost } from 'missiontree/host';
import { exportRun } from 'missiontree/store';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/store/database.js';
import { STORE_FORMAT } from '../../src/store/format.js';
import { newStoreFile, open, rowsOf } from './store-rig.js';

const FOLDER = 'test/store/fixtures';

function copyOfFormat(format: number) {
  const file = newStoreFile();
  copyFileSync(`${FOLDER}/format-${format}.db`, file);
  return file;
}

test('each format has its fixture', () => {
  expect(readdirSync(FOLDER).filter((file) => file.endsWith('.db'))).toHaveLength(STORE_FORMAT);
});

test.each([1, 2])('format %i: the library, the history and the schedules are whole', (format) => {
  const { library, history, schedules } = open(copyOfFormat(format), { readOnly: true });
  expect(library.list().map(({ name }) => name)).toEqual(['go', 'nap', ...(format > 1 ? ['round'] : [])]);
  expect(library.need('go').xml).toContain('<NavigateToPose name="go" goal="{goal}"/>');
  expect(history.get('succeeded')).toMatchObject({
    ...{ status: 'SUCCEEDED', executor: 'floor', startedAt: Date.UTC(2026, 11, 25, 4), elapsedMs: 3050 },
    blackboard: { goal: '1;0;0', nan: Number.NaN, big: 2n ** 64n, seen: new Set(['é']) },
  });
  const failed = history.get('failed');
  expect([failed.failure.code, rowsOf(failed)]).toEqual(['timeout', ['limit FAILURE', 'nap HALTED']]);
  expect(exportRun(history.get('plan'), 'btlog').length).toBeGreaterThan(500);
  expect(schedules.load()[0]).toMatchObject({ schedule: { name: 'morning', missions: ['nap'] } });
  const dueAt = 1798171203100;
  const ended = schedules.runs().filter(({ endedAt }) => endedAt);
  expect(ended).toMatchObject([{ status: 'SUCCEEDED', dueAt, startedAt: dueAt, endedAt: dueAt + 100 }]);
});

test('format 1: a day of the month such as 5L is kept as it was written', () => {
  const file = copyOfFormat(1);
  const database = new Database(file, 'rw');
  const when = { mode: 'cron', cron: '0 6 5L * *', zone: 'UTC', gap: 'run', fold: 'first' };
  database.run(`UPDATE schedules SET schedule = json_set(schedule, '$.when', json(?))`, JSON.stringify(when));
  database.close();
  expect(open(file).schedules.load()).toMatchObject([{ schedule: { when } }]);
});

async function resumedHost(format: number) {
  const clock = new VirtualClock({ startAt: Date.UTC(2026, 11, 25, 5) });
  const plan = { domain: `${FOLDER}/lamps.pddl`, problem: `${FOLDER}/lamps-problem.pddl` };
  const executors = { floor: {}, nodes: {}, paused: {}, plan, cell: {}, list: {}, stuck: {} };
  const schedules = format > 1 ? `${FOLDER}/format-2-schedules.yaml` : undefined;
  const settings = { store: copyOfFormat(format), schedules, resume: true, executors, log: { level: 'error' } };
  const host = await openHost(settings, { clock });
  onTestFinished(() => host.close());
  return { host, clock };
}

test('format 2: a list of jobs and a delayed run go on, and what was blocked stays so', async () => {
  const { host, clock } = await resumedHost(2);
  await clock.sleep(120_000);
  const rounds = host.store.history.list({ name: 'round' }).map(({ id }) => host.store.history.get(id));
  expect(rounds).toMatchObject([
    { status: 'SUCCEEDED', blackboard: { done: 'later abc' }, endedAt: Date.UTC(2026, 11, 25, 5, 0, 30, 600) },
    { status: 'SUCCEEDED', blackboard: { done: 'abc' } },
  ]);
  expect(host.executor('stuck').claims).toMatchObject([{ resource: 'gripper', blocked: true }]);
});

test.each([1, 2])(
  'format %i: a queue, a paused mission, a plan, a workflow and stateful nodes go on',
  async (format) => {
    const { host, clock } = await resumedHost(format);
    const { history } = host.store;
    await clock.sleep(120_000);
    expect(history.unfinished()).toMatchObject([{ id: 'paused', status: 'PAUSED' }]);
    const [paused] = host.executor('paused').missions;
    paused.resume();
    await paused.result;
    expect(clock.now()).toBe(120_500);

    const runs = ['urgent', 'yielded', 'queued', 'plan', 'workflow', 'nodes'].map((id) => history.get(id));
    const [urgent, yielded, queued, lamps, workflow, nodes] = runs;
    expect(runs.map(({ status }) => status)).toEqual(Array(6).fill('SUCCEEDED'));
    expect([urgent.endedAt < yielded.endedAt, yielded.endedAt < queued.endedAt]).toEqual([true, true]);
    expect([queued.blackboard.far, lamps.blackboard.lit]).toEqual([Infinity, 2]);
    expect([workflow.elapsedMs, workflow.blackboard.report.tasks.length]).toEqual([4000, 2]);
    // Each key counts the laps of one branch. These are the counts and the time of the run that was not cut.
    expect(nodes).toMatchObject({
      elapsedMs: 8000,
      blackboard: {
        ...{ repeat: 3, retry: 3, timeout: 2, delay: 1, loop: 3, memory: 2, fallback: 2, robin: 4, recovery: 3 },
        ...{ pipeline: 2, parallel: 2, branch: 2, guard: 1, caught: 2, cleanup: 1, lock: 1, called: 2, text: '007' },
      },
    });
  },
);
