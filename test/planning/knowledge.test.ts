import { expect, test } from 'vitest';
import { MemoryKnowledge } from '../../src/planning/knowledge/memory-knowledge.js';
import { CELLAR, planningRig, ROOMS } from './rig.js';
import { readTask } from './solve-here.js';

test('listeners hear of real changes only, in one spelling', async () => {
  const { knowledge } = (await planningRig(ROOMS)).plugin;
  const heard = [];
  const stop = knowledge.subscribe((change) => heard.push(change));
  knowledge.update({ add: ['( Swept  A )', '(at r1 a)'], remove: ['(swept b)'] });
  knowledge.update({ add: ['(swept a)'] });
  knowledge.update({ objects: { r2: null } });
  stop();
  knowledge.update({ goal: null });
  expect(heard).toEqual([{ add: ['(swept a)'] }, { objects: { r2: null }, remove: ['(at r2 c)'] }]);
});

test.each([
  [{ add: ['(swept b)', '(swep a)'] }, 'Did you mean "swept"?'],
  [{ add: ['(swept b)', '(swept r1)'] }, '"r1" is of type robot, but "swept" takes room'],
  [{ add: ['(swept b)'], goal: '(at r3 a)' }, 'There is no object "r3"'],
  [{ objects: { r3: 'robt' } }, 'Did you mean "robot"?'],
  [{ objects: { 'r 3': 'robot' } }, 'Name an object with letters'],
  [{ objects: { b: null } }, 'There is no object "b"'],
])('the bad change %j is refused whole', async (change, message) => {
  const { knowledge } = (await planningRig(ROOMS)).plugin;
  const before = structuredClone(knowledge.read());
  expect(() => knowledge.update(change)).toThrow(message);
  expect(knowledge.read()).toEqual(before);
});

test('leaves set, clear and test facts and fluents, with keys for variables', async () => {
  const { start, plugin } = await planningRig(CELLAR);
  const mission = start(
    `<Sequence>
      <AddObject object="{fuse}" type="fuse"/><SetFact fact="(mended ?fuse) (light)"/><ClearFact fact="dry"/>
      <TestFact fact="(exists (?fuse - fuse) (not (mended ?fuse)))"/><Inverter><TestFact fact="(dry)"/></Inverter>
      <GetFluent fluent="(fuel)" value="{fuel}"/><SetFluent fluent="(matches)" value="{fuel}"/>
    </Sequence>`,
    { blackboard: { fuse: 'F3' } },
  );
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(plugin.holds('(mended f3) (light) (= (matches) 25)')).toBe(true);
});

test('a mistake in a fact shows before the mission starts, and a key is never read as PDDL', async () => {
  const { start, plugin } = await planningRig(ROOMS);
  expect(() => start('<SetFact fact="(swep a)"/>')).toThrow('Did you mean "swept"?');
  const { status } = await start('<SetFact fact="(swept ?room)"/>', { blackboard: { room: 'a) (swept b' } }).result;
  expect([status, plugin.holds('(or (swept a) (swept b))')]).toEqual(['FAILED', false]);
});

test("a knowledge base of the user's gets the effects, and stays out of snapshots", async () => {
  const store = new MemoryKnowledge(readTask(...ROOMS).domain);
  const knowledge = {
    read: () => store.read(),
    update: (change) => store.update(change),
    subscribe: (listener) => store.subscribe(listener),
  };
  const mission = (await planningRig(ROOMS, { knowledge })).start('<AchieveGoal/>');
  expect(JSON.stringify(mission.snapshot())).not.toContain('(way a b)');
  await mission.result;
  expect(store.read().facts).toContain('(at r1 b)');
});

test('types that the reader forgave do not stop a plan', async () => {
  const { start, plugin } = await planningRig([ROOMS[0].replace('(swept ?p - room)', '(swept ?p - robot)'), ROOMS[1]]);
  await start('<AchieveGoal goal="(swept a)"/>').result;
  expect(plugin.holds('(swept a)')).toBe(true);
});
