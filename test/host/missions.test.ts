import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { VirtualClock } from 'missiontree';
import { checkFiles, openHost, readHostFile } from 'missiontree/host';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

const TASKS = `tasks:
  fetch: {steps: [{task: go}, {action: Sleep, params: {msec: 5}}]}
  go: {steps: [{action: NavigateToPose, params: {goal: locations.shelf}}]}`;

const project = (more = {}) =>
  folderWith({
    'missiontree.yaml': 'missions: [m]\nlog: {file: log}\nexecutors: {hall: {data: m/data.yaml}}',
    'm/errands.yaml': TASKS,
    'm/data.yaml': 'locations: {shelf: [2, 0, 0]}',
    'm/oven.yaml': 'resources: {oven: {}}\ntasks:\n  - {name: bake, resource: oven, duration: 5}',
    'm/Taskfile.yml': 'version: 3\ntasks:\n  build: {cmds: [make]}',
    'm/noise.yaml': new Uint8Array(64),
    ...more,
  });

async function open(folder) {
  const host = await openHost(await readHostFile(join(folder, 'missiontree.yaml')), { clock: new VirtualClock() });
  onTestFinished(() => host.close());
  return host;
}

test('a check of a folder takes its task files, and no other YAML', async () => {
  const folder = project({ 'm/deep/bad.yml': 'tasks:\n  a:\n    steps: [{action: Sleep, params: {msek: 1}}]' });
  const { files, diagnostics } = await checkFiles([folder]);
  expect(files.map((file) => basename(file))).toEqual(['bad.yml', 'errands.yaml']);
  expect(diagnostics).toMatchObject([{ file: join(folder, 'm/deep/bad.yml'), line: 3, code: 'unknown-port' }]);
});

test("each task of a host's folder is a mission of its library", async () => {
  const host = await open(project({ 'm/nap.xml': missionOf('<Sleep msec="1"/>') }));
  expect(host.store.library.list().map(({ name }) => name)).toEqual(['fetch', 'go', 'nap']);
  expect(await host.executor().submit({ tree: 'fetch' }).result).toMatchObject({ status: 'SUCCEEDED' });
  expect(host.executors[0].base.pose().position.x).toBeCloseTo(2, 0);
  await expect(open(project({ 'm/go.xml': missionOf('<Sleep msec="1"/>') }))).rejects.toThrow('duplicate-mission');
});

test('check alone takes the host of this folder, which reads no file beside a mission', async () => {
  const good = await missiontree(['check'], { cwd: project() });
  expect([good.code, good.stdout]).toEqual([0, 'Checked 1 file: no problems.\n']);
  const bad = await missiontree(['check', 'missiontree.yaml'], {
    cwd: project({ 'missiontree.yaml': 'missions: [m]' }),
  });
  expect([bad.code, bad.stdout]).toEqual([1, expect.stringMatching(/errands.yaml:3:.*locations.shelf/)]);
});

test('a reload brings in the files that have changed, all or none, and keeps an edit of the library', async () => {
  const nap = (msec) => missionOf(`<Sleep msec="${msec}"/>`);
  const folder = project({ 'm/a.xml': nap(1), 'm/b.xml': nap(1) });
  const host = await open(folder);
  const { library } = host.store;
  const texts = () => ['a', 'b', 'c'].map((name) => library.get(name)?.xml);
  library.save('a', nap(2));
  writeFileSync(join(folder, 'm/b.xml'), nap(3));
  writeFileSync(join(folder, 'm/c.xml'), '<root><BehaviorTree>');
  await host.reload();
  expect(texts()).toEqual([nap(2), nap(1), undefined]);
  expect(readFileSync(join(folder, 'log'), 'utf8')).toMatch(/The missions stay as they were.*c.xml/);
  writeFileSync(join(folder, 'm/c.xml'), nap(4));
  await host.reload();
  expect(texts()).toEqual([nap(2), nap(3), nap(4)]);
});

test('a workflow or a host file that is given as a mission is told where it belongs', async () => {
  const cwd = project();
  const { diagnostics } = await checkFiles([join(cwd, 'm/oven.yaml')]);
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('missiontree workflow') }]);
  const { code, stderr } = await missiontree(['run', 'missiontree.yaml'], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining('missiontree serve')]);
});
