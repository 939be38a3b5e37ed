import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { served } from './served.js';

const nap = (msec: number) => ({ xml: missionOf(`<Sleep msec="${msec}"/>`) });
const statuses = async (answers) => (await Promise.all(answers)).map(({ status }) => status).sort();

test('of two saves from one reading of a mission, the second is refused', async () => {
  const { api } = await served();
  const create = () => api('PUT /api/library/nap', nap(1), { 'If-None-Match': '*' });
  expect(await statuses([create(), create()])).toEqual([200, 412]);
  const read = { 'If-Match': (await api('GET /api/library/nap')).headers.etag };
  expect(await statuses([2, 3].map((msec) => api('PUT /api/library/nap', nap(msec), read)))).toEqual([200, 412]);
  expect((await api('DELETE /api/library/nap', undefined, read)).code).toBe('stale');
});

test('a schedule is not changed from a stale reading, shows its next runs, and is not run twice by a retry', async () => {
  const { api } = await served();
  await api('PUT /api/library/nap', nap(1));
  const made = await api('POST /api/schedules', { name: 's', missions: ['nap'], when: { mode: 'daily', at: '7:00' } });
  const [first, , third] = made.json.nextRuns;
  expect([made.json.nextRuns.length, third - first]).toEqual([5, 2 * 86_400_000]);
  const change = (timeout) => api('PATCH /api/schedules/s', { timeout }, { 'If-Match': made.headers.etag });
  expect(await statuses([change(5), change(6)])).toEqual([200, 412]);
  for (const _ of [1, 2]) await api('POST /api/schedules/s/run', { id: 'once' });
  expect((await api('GET /api/schedules/s/runs')).json.runs).toMatchObject([{ id: 'once' }]);
  expect((await api('DELETE /api/library/nap')).json).toEqual({ schedules: ['s'] });
});
