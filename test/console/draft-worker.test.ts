import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decorator } from 'missiontree';
import { expect, test } from 'vitest';
import { folderWith } from '../cli-process.js';
import { missionOf } from '../run-tree.js';
import { served } from './served.js';

const MODULE = `
import { appendFileSync } from 'node:fs';
import { threadId } from 'node:worker_threads';
import { action, decorator, input } from 'missiontree';
const note = (what) => appendFileSync(new URL('notes', import.meta.url), what + (threadId ? ' in a worker\\n' : '\\n'));
note('imported');
class Shelf {
  name = 'shelf';
  known = ['A1'];
  parse(text) { if (this.known.includes(text)) return { text, open() {}, mark: Symbol() }; throw new Error('There is no such shelf.'); }
  accept() {}
}
export const Fetch = action('Fetch', { ports: { from: input(new Shelf()) }, async run() { note('fetched'); } });
export const Negate = decorator('Negate', {
  tick({ child }) { note('ticked'); const status = child.tick(); return status === 'SUCCESS' ? 'FAILURE' : status; },
});`;

test("a draft is checked and rehearsed by the owner's port types, and only a control's code is loaded again", async () => {
  const folder = folderWith({ 'nodes.mjs': MODULE });
  const notes = () => [...new Set(readFileSync(join(folder, 'notes'), 'utf8').trim().split('\n'))];
  const { api, host } = await served({ executor: { nodes: [join(folder, 'nodes.mjs')] } });
  const post = async (job, root) => (await api(`POST /api/${job}`, { xml: missionOf(root) })).json;

  const [bad, good] = await Promise.all([post('check', '<Fetch from="B9"/>'), post('check', '<Fetch from="A1"/>')]);
  expect(bad.diagnostics).toMatchObject([{ code: 'bad-literal', message: expect.stringContaining('no such shelf') }]);
  expect(good.diagnostics).toEqual([]);
  expect(await post('rehearse', '<Fetch from="A1"/>')).toMatchObject({ status: 'SUCCEEDED', standIns: ['Fetch'] });
  expect(notes()).toEqual(['imported']);

  expect((await post('rehearse', '<Negate><Fetch from="A1"/></Negate>')).status).toBe('FAILED');
  expect(notes()).toEqual(['imported', 'imported in a worker', 'ticked in a worker']);

  await host.executor().load({ name: 'late', nodes: [decorator('Skip', { tick: () => 'SUCCESS' })] });
  expect((await post('check', '<Skip><AlwaysFailure/></Skip>')).diagnostics).toEqual([]);
  expect((await post('rehearse', '<Skip><AlwaysFailure/></Skip>')).status).toBe('SUCCEEDED');
});

test("a rehearsal has the host's library and rota, and a scheduler of its own", async () => {
  const rota = 'fleet: { "00:00": { r1: bay } }';
  const folder = folderWith({ 'lib/errand.xml': missionOf('<Sleep msec="700"/>'), 'rota.yaml': rota });
  const settings = { missions: [join(folder, 'lib')], rota: { file: join(folder, 'rota.yaml') } };
  const { api, host } = await served({ settings });
  const xml = missionOf(`<Sequence>
    <GetAssignedCharger robot="r1" waypoint="{place}"/>
    <ScriptCondition code="place == 'bay'"/>
    <ScheduleMission mission="errand" delay="0"/>
    <RunMission mission="errand"/>
  </Sequence>`);
  expect((await api('POST /api/rehearse', { xml })).json).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 700 });
  expect(host.scheduler.list()).toEqual([]);
});

test('a long text is read for its save by the worker, and refused as a short one is', async () => {
  const { api, host } = await served();
  const long = (last) => missionOf(`<Sequence>${'<Work takes="1"/>'.repeat(1000)}${last}</Sequence>`);
  expect((await api('PUT /api/library/long', { xml: long('<Wrok/>') })).code).toBe('unknown-node');
  expect((await api('PUT /api/library/long', { xml: long('<Work/>') })).status).toBe(200);
  expect(host.store.library.get('long').definition.trees[0].root.children).toHaveLength(1001);
});
