import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { served } from './served.js';

const long = (last: string) => missionOf(`<Sequence>${'<AlwaysSuccess/>'.repeat(3000)}\n${last}</Sequence>`);

test('a long mission is read on another thread by the rules of a short one', async () => {
  const { api, host } = await served();
  const executor = host.executor();
  const { status, json } = await api('POST /api/missions', { missionPlan: long('<Script code="a:=7"/>') });
  await executor.commands.find(json.id)?.result;
  expect([status, (await api(`GET /api/missions/${json.id}`)).json.result.blackboard]).toEqual([201, { a: 7 }]);

  const outside = long('').replace('<BehaviorTree', `<include path="${import.meta.dirname}/x.xml"/><BehaviorTree`);
  for (const missionPlan of [long('<Sequence>'), long('<Scrpit/>'), outside]) {
    const short = missionPlan.replaceAll('<AlwaysSuccess/>'.repeat(3000), '<AlwaysSuccess/>');
    const [refused, expected] = [
      await api('POST /api/missions', { missionPlan }),
      await api('POST /api/missions', { missionPlan: short }),
    ];
    expect([refused.status, refused.code]).toEqual([expected.status, expected.code]);
    expect(refused.status).toBeGreaterThanOrEqual(400);
  }
  expect(await executor.commands.aside.check(long('<Scrpit/>'), undefined)).toMatchObject([
    { code: 'unknown-node', line: 2 },
  ]);
});

test('a double click on a long mission starts it once', async () => {
  const { api, host } = await served();
  const send = () => api('POST /api/missions', { id: 'once', missionPlan: long('<Sleep msec="60000"/>') });
  const answers = await Promise.all([send(), send()]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 201]);
  expect(await host.executor().commands.cancelAll()).toEqual(['once']);
});

test('a long library mission is saved, checked against its last text, and started', async () => {
  const { api, host } = await served();
  const xml = long('<Script code="a:=1"/>');
  expect((await api('PUT /api/library/long', { xml })).status).toBe(200);
  expect((await api('PUT /api/library/long', { xml: long('<Scrpit/>') })).code).toBe('unknown-node');
  expect((await api('POST /api/check', { xml, name: 'long' })).json.nodes).toHaveLength(3002);
  expect((await api('GET /api/library/long')).json.xml).toBe(xml);
  expect((await host.executor().submit({ tree: 'long' }).result).blackboard).toEqual({ a: 1 });
});
