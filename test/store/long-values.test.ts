import { action, input, syncAction } from 'missiontree';
import { navigation, simulatedBase } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { copyOf, open, storeRig } from './store-rig.js';

const Carry = action('Carry', {
  ports: { path: input.unknown() },
  repeatable: true,
  run: (_, { sleep }) => sleep(100),
});
const options = (nodes = []) => ({
  nodes: [Carry, ...nodes],
  plugins: [navigation({ robots: { r: simulatedBase() } })],
});
const PLAN = '<ComputePathThroughPoses goals="150;0;0|150;150;0|0;150;0" path="{path}"/>';

test('a long path is stored once, comes back after a power cut, and is whole in the result', async () => {
  const old = await storeRig(options());
  const mission = old.start(`<Sequence>${PLAN}<Carry path="{path}"/></Sequence>`);
  await old.clock.sleep(50);
  const path = mission.blackboard.get('path');
  const file = copyOf(old.store);
  const { store, executor } = await storeRig({ file, ...options() });
  const sizes = store.database.all('SELECT length(json) AS size FROM snapshot_parts').map(({ size }) => size);
  expect(path.poses).toHaveLength(4501);
  expect(sizes.filter((size) => size > 10_000)).toHaveLength(1);
  expect((await (await store.resume(mission.id, executor)).result).blackboard.path).toEqual(path);
  expect(store.history.get(mission.id).blackboard.path).toEqual(path);
});

test('a path that no key or action holds any more leaves the journal', async () => {
  const { start, clock, store } = await storeRig(options());
  start(`<Sequence>${PLAN}<Carry path="{path}"/><UnsetBlackboard key="path"/><Drive/></Sequence>`);
  await clock.sleep(150);
  expect(store.database.value('SELECT max(length(json)) FROM snapshot_parts')).toBeLessThan(10_000);
});

test('a synchronous action finds a long path on the disk', async () => {
  let file: string;
  const Cut = syncAction('Cut', {
    run() {
      file = copyOf(old.store);
    },
  });
  const old = await storeRig(options([Cut]));
  const mission = old.start(`<Sequence>${PLAN}<ForceSuccess><Cut/></ForceSuccess></Sequence>`);
  const { blackboard } = await mission.result;
  const { store, executor } = await storeRig({ file, ...options([Cut]) });
  expect((await (await store.resume(mission.id, executor)).result).blackboard.path).toEqual(blackboard.path);
});

test('the items of a frozen list may still be changed in place', async () => {
  const Mark = syncAction('Mark', {
    ports: { list: input.unknown() },
    run({ list }) {
      list[0].done = true;
    },
  });
  const old = await storeRig({ nodes: [Mark] });
  const list = Object.freeze(Array.from({ length: 50 }, () => ({ done: false })));
  const mission = old.start('<Sequence><Drive/><Mark list="{list}"/><Drive/></Sequence>', { blackboard: { list } });
  await old.clock.sleep(150);
  const { store, executor } = await storeRig({ file: copyOf(old.store), nodes: [Mark] });
  expect((await store.resume(mission.id, executor)).blackboard.get('list')[0]).toEqual({ done: true });
});

test.each([false, true])('two long writes reach the disk whole and in order (waited for: %s)', async (waits) => {
  const store = open();
  const { library } = store;
  const saving = (count, msec) =>
    library.edit(
      Array.from({ length: count }, (_, at) => library.saving(`m${at}`, missionOf(`<Sleep msec="${msec}"/>`))),
    );
  const stored = [saving(450, 1), saving(401, 2)];
  await Promise.resolve();
  if (waits) library.save('m0', missionOf('<Sleep msec="2"/>\n'));
  await Promise.all(stored);
  const { library: reopened } = open(copyOf(store));
  const msecOf = (at) => /msec="(\d)"/.exec(reopened.get(`m${at}`).xml)[1];
  expect(Array.from({ length: 450 }, (_, at) => msecOf(at)).join('')).toBe('2'.repeat(401) + '1'.repeat(49));
});
