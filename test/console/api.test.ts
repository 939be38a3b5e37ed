import { join } from 'node:path';
import { Writable } from 'node:stream';
import { action, createExecutor, input } from 'missiontree';
import { serveConsole } from 'missiontree/console';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TOPIC_ANSWERS } from '../../src/console/api/answers/topics.js';
import { Connection } from '../../src/console/client/connection.js';
import { Board } from '../../src/console/live/board.js';
import { Hub } from '../../src/console/live/hub.js';
import { Site } from '../../src/console/site.js';
import { momentAt, stateAt } from '../../src/console/web/history/moments.js';
import { folderWith } from '../cli-process.js';
import { missionOf, rig } from '../run-tree.js';
import { call, served } from './served.js';

const FOREVER = '<Work name="long" takes="600000"/>';
const soon = (read) => expect.poll(read, { timeout: 30_000, interval: 20 });

async function started(api, root: string, rest = {}) {
  const { id } = (await api('POST /api/missions', { missionPlan: missionOf(root), ...rest })).json;
  return { id, at: `/api/missions/${id}`, now: async () => (await api(`GET /api/missions/${id}`)).json };
}

function following(url: string, topics: string[], mission?: string) {
  const controller = new AbortController();
  const heard = {};
  onTestFinished(() => controller.abort());
  new Connection(url).follow({
    topics,
    mission,
    signal: controller.signal,
    onTopic: (name, value) => Object.assign(heard, { [name]: value }),
  });
  return heard;
}

test('a mission is stepped, forced and stopped at a breakpoint', async () => {
  const { api } = await served();
  const { at, now } = await started(
    api,
    '<Sequence><Work name="a" jams="true"/><Work name="b"/><Work name="c"/><Work name="d"/></Sequence>',
    { debug: true },
  );
  await soon(now).toMatchObject({ status: 'PAUSED', stoppedBefore: 'a', running: [] });
  await api(`PUT ${at}/nodes/2/forced`, { status: 'SUCCESS' });
  await api(`PUT ${at}/nodes/5/breakpoint`);
  await api(`POST ${at}/step`);
  await soon(now).toMatchObject({ stoppedBefore: 'b' });
  await api(`POST ${at}/resume`);
  await soon(now).toMatchObject({ stoppedBefore: 'd' });
  expect((await api(`GET ${at}/tree`)).json).toMatchObject({ marks: 'RSSSI', breakpoints: [5] });
  await api(`POST ${at}/resume`);
  await soon(now).toMatchObject({ status: 'SUCCEEDED' });
  expect([(await api(`POST ${at}/pause`)).status, (await api(`POST ${at}/cancel`)).status]).toEqual([409, 200]);
});

test('a viewer who joins late sees what has happened, and a replay shows the same', async () => {
  const { api, url } = await served();
  const { id, at, now } = await started(
    api,
    `<Sequence><Log message="hello"/><Fallback><Work jams="true"/>${FOREVER}</Fallback><Work/></Sequence>`,
    { blackboard: { shelf: 'A3' } },
  );
  await soon(now).toMatchObject({ running: [{ path: 'long' }] });
  const heard = following(url, ['state', 'log', 'timeline', 'robots'], id);
  await soon(() => heard).toMatchObject({
    state: { marks: 'RSRFRI', blackboard: { shelf: 'A3' } },
    log: { lines: [{ message: 'hello' }] },
    timeline: { bars: [{ mark: 'F' }, { row: 'long', mark: 'R' }] },
    robots: { robots: [{ name: 'robot', pose: { x: 0, y: 0 } }] },
  });
  expect((await api(`GET ${at}/nodes/4`)).json.failure).toMatchObject({ code: 'jammed', details: { drawer: 3 } });

  await api(`POST ${at}/cancel`);
  await soon(() => heard.state.marks).toBe('HSHFHI');
  const run = (await api(`GET /api/history/${id}`)).json;
  const long = run.executions.find(({ path }) => path === 'long');
  expect([momentAt(run, long.startMs).step, Infinity].map((step) => stateAt(run, step).marks)).toEqual([
    'RSRFRI',
    'HSHFHI',
  ]);
});

test('a mistake that ends a mission is shown at its node', async () => {
  const { api } = await served();
  const { at, now } = await started(api, '<Sequence><Work/><Script code="a := missing + 1"/></Sequence>');
  await soon(now).toMatchObject({ status: 'FAILED' });
  expect((await api(`GET ${at}/tree`)).json).toMatchObject({ marks: 'HSF', culprit: 3 });
  expect((await api(`GET ${at}/nodes/3`)).json.failure.code).toBe('script-error');
  expect((await api('GET /metrics')).text).toContain(
    'missiontree_missions_ended_total{executor="default",status="FAILED"} 1\n',
  );
});

test('a stalled viewer is sent nothing more, is skipped ahead when it reads again, and is dropped in the end', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
  const { executor, start } = await rig();
  const site = new Site(executor);
  const hub = new Hub({ site, board: new Board(site) });
  const mission = start('<Work/>');
  const written = [];
  let take: () => void;
  const stream = new Writable({
    highWaterMark: 1,
    write(chunk, _, done) {
      written.push(String(chunk));
      take = done;
    },
  });
  await mission.result;
  hub.join(stream, ['tree', 'state'], mission.id);
  for (let n = 1; n <= 5; n++) {
    mission.blackboard.set('n', n);
    vi.advanceTimersByTime(2500);
  }
  expect(stream.writableLength).toBeLessThan(1000);
  take();
  take();
  vi.advanceTimersByTime(2500);
  expect(written.map((event) => /"n":"(\d+)"/.exec(event)?.[1] ?? 'tree')).toEqual(['tree', '1', '5']);
  vi.advanceTimersByTime(35_000);
  expect([stream.destroyed, hub.size, hub.dropped]).toEqual([true, 0, 1]);
});

test('a draft is checked, rehearsed without running its leaves, saved and scheduled', async () => {
  const { api, host } = await served();
  const misspelt = { xml: missionOf('\n<Work taks="1"/>') };
  expect((await api('POST /api/check', misspelt)).json).toMatchObject({
    diagnostics: [{ code: 'unknown-port', line: 2 }],
    nodes: [{ type: 'Work' }],
  });
  expect((await api('PUT /api/library/a%2Fb', misspelt)).status).toBe(422);

  const xml = missionOf('<Sequence><NavigateToPose goal="3;0;0"/><Work jams="true"/></Sequence>');
  expect((await api('POST /api/rehearse', { xml })).json).toMatchObject({ status: 'SUCCEEDED', standIns: ['Work'] });
  expect(host.executors[0].base.pose().position.x).toBe(0);

  await api('PUT /api/library/a%2Fb', { xml: missionOf('<Work/>') });
  expect((await api('POST /api/missions', { tree: 'a/bb' })).text).toContain('Did you mean');
  const schedule = (
    await api('POST /api/schedules', { name: 'door', missions: ['a/b'], when: { mode: 'event', event: 'opened' } })
  ).json;
  expect((await api(`PATCH /api/schedules/${schedule.id}`, { when: { mode: 'daily', at: '25:00' } })).status).toBe(422);
  expect((await api('POST /api/triggers/opened')).json).toEqual({ runs: [{ id: expect.any(String) }] });
  await soon(async () => (await api('GET /api/history?status=SUCCEEDED')).json.runs).toHaveLength(1);
  await api('DELETE /api/library/a%2Fb');
  expect((await api('GET /api/schedules')).json.schedules).toMatchObject([{ missions: [], enabled: false }]);
  expect([(await api('GET /api/library/a%2Fb')).status, (await api('DELETE /api/schedules/none')).status]).toEqual([
    404, 404,
  ]);
});

test('what an earlier process left can be resumed or discarded', async () => {
  const settings = { store: join(folderWith(), 'robot.db') };
  const before = await served({ settings });
  for (const id of ['first', 'second']) await started(before.api, '<Sleep msec="600000"/>', { id });
  await before.host.close();
  const { api } = await served({ settings });
  expect((await api('GET /api/missions/first')).json.status).toBe('INTERRUPTED');
  expect((await api('POST /api/missions/second/cancel')).json.status).toBe('CANCELED');
  expect((await api('POST /api/missions/first/resume')).json.status).toBe('RUNNING');
});

test("a lone executor's missions can be steered, and none can be started", async () => {
  const executor = await createExecutor();
  const mission = executor.start(missionOf('<Sleep msec="600000"/>'));
  const { url, close } = await serveConsole(executor);
  onTestFinished(close);
  expect((await call(url, 'POST /api/missions', { missionPlan: missionOf('<AlwaysSuccess/>') })).code).toBe('no-host');
  await call(url, `POST /api/missions/${mission.id}/cancel`, { reason: 'enough' });
  expect((await mission.result).reason).toBe('enough');
  await expect(serveConsole(executor, { port: Number(new URL(url).port) })).rejects.toThrow('in use');
});

test('every topic and every view of a mission has the shape that is described', async () => {
  const executor = { map: 'trees/maps/plant.yaml' };
  const { api, url } = await served({ executor });
  const { id, at } = await started(
    api,
    `<Parallel>
      <Sequence><Script code="n := 3"/><Log message="hello"/><Confirm question="Go on?"/></Sequence>
      <Assisted><Work jams="true"/></Assisted>
      ${FOREVER}
    </Parallel>`,
  );
  const heard = following(url, Object.keys(TOPIC_ANSWERS), id);
  await soon(() => heard.inbox?.items.length).toBe(2);
  await soon(() => heard.log?.lines[0]?.message).toBe('hello');
  for (const [topic, data] of Object.entries(TOPIC_ANSWERS))
    expect(heard[topic], topic).toEqual(data.nullable().parse(heard[topic]));
  expect((await api(`GET ${at}/blackboard`)).json).toEqual({ blackboard: { n: 3 } });
  const paths = [`${at}/tree`, `${at}/nodes/1`, '/api/inbox', '/api/executors/default/floor', `/api/history/${id}`];
  for (const path of [...paths, '/api/executors/default/nodes']) expect((await api(`GET ${path}`)).status).toBe(200);
});

test('schedules are exported, imported and followed to the end of a run', async () => {
  const { api, host } = await served();
  host.store.library.save('nap', missionOf('<AlwaysSuccess/>'));
  const settings = { name: 'nightly', missions: ['nap'], when: { mode: 'daily', at: '03:00' } };
  expect(await api('POST /api/schedules', { ...settings, missions: ['nip'] })).toMatchObject({ status: 422 });
  const { id, nextAt } = (await api('POST /api/schedules', settings)).json;
  expect(new Date(nextAt).getUTCHours()).toBe(3);
  expect(await api(`PATCH /api/schedules/${id}`, { missions: ['nip'] })).toMatchObject({ status: 422 });
  const { text } = (await api('GET /api/schedules/export')).json;
  await api(`DELETE /api/schedules/${id}`);
  expect(await api('GET /api/schedules/nightly')).toMatchObject({ status: 404, code: 'unknown-schedule' });
  expect((await api('PUT /api/schedules', { text })).json.schedules).toMatchObject([{ name: 'nightly' }]);
  const run = (await api('POST /api/schedules/nightly/run', { delayMs: 1 })).json;
  await soon(async () => (await api('GET /api/schedules/nightly/runs')).json.runs).toMatchObject([
    { id: run.id, status: 'SUCCEEDED' },
  ]);
});

test('a request for help with a 64-bit input reaches the viewers', async () => {
  const { host, url } = await served();
  const missionPlan = missionOf('<Assisted><Fail id="{tag}"/></Assisted>');
  const Fail = action('Fail', { ports: { id: input.unknown() }, run: () => Promise.reject(new Error('No.')) });
  await host.executor().load({ name: 'failing', nodes: [Fail] });
  host.executor().submit({ missionPlan, blackboard: { tag: 2n ** 60n } });
  const heard = following(url, ['inbox']);
  await soon(() => heard.inbox?.items[0]?.request.inputs).toEqual({ id: '1152921504606846976' });
});
