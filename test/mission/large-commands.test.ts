import { parseMission, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { joinDefinition, splitDefinition } from '../../src/host/definition-parts.js';
import { atOnce } from '../../src/tree/slices.js';
import { missionOf, rig } from '../run-tree.js';

const filler = '<Sequence><AlwaysSuccess/><AlwaysSuccess/></Sequence>'.repeat(1000);
const large = (last: string) => missionOf(`<Sequence>${filler}${last}</Sequence>`);
const started = (log) => log.filter((line) => line.endsWith('start'));

/** Counts the turns of the event loop until the promise settles. */
async function turnsUntil(promise) {
  let [turns, isOver] = [0, false];
  void promise.then(() => {
    isOver = true;
  });
  for (; !isOver; turns++) await new Promise(setImmediate);
  return turns;
}

test('a large mission is compiled and built over many turns, and commands keep their order', async () => {
  const { executor, log } = await rig();
  const first = executor.submit({ missionPlan: large('<Work name="large"/>') });
  const second = executor.submit({ missionPlan: missionOf('<Work name="small"/>') });
  const begun = new Promise((resolve) => executor.on('start', resolve));
  expect(await turnsUntil(first.accepted)).toBeGreaterThan(5);
  expect(await turnsUntil(begun)).toBeGreaterThan(2);
  await second.result;
  expect(started(log)).toEqual(['0 large start', '100 small start']);
});

test('an urgent command does not wait for one that is being compiled', async () => {
  const { executor, log } = await rig();
  const first = executor.submit({ missionPlan: large('<Work name="large"/>') });
  executor.submit({ missionPlan: missionOf('<Work name="urgent"/>'), urgent: true });
  await first.result;
  expect(started(log)).toEqual(['0 urgent start', '100 large start']);
});

const STOPS = {
  'its task': (_, task) => task.cancel(),
  'its id': ({ commands }, { id }) => commands.cancel(id),
  'a cancel of all': ({ commands }) => commands.cancelAll(),
  closing: (executor) => executor.close(),
};

test.each(Object.keys(STOPS))('stopped by %s while it is compiled or built, it never begins', async (how) => {
  for (const isAccepted of [false, true]) {
    const { executor, clock, log } = await rig();
    const task = executor.submit({ missionPlan: large('<Work/>') });
    await (isAccepted ? task.accepted : new Promise(setImmediate));
    await STOPS[how](executor, task);
    await clock.sleep(1000);
    expect([(await task.result).status, await task.accepted, log]).toEqual(['CANCELED', isAccepted, []]);
  }
});

test('a mistake at the end of a large mission refuses it alone', async () => {
  const { executor } = await rig();
  const wrong = executor.submit({ missionPlan: large('\n<Wrok/>') });
  const next = executor.submit({ missionPlan: missionOf('<Work/>') });
  expect((await wrong.result).diagnostics).toMatchObject([{ code: 'unknown-node', line: 2 }]);
  expect([await wrong.accepted, (await next.result).status]).toEqual([false, 'SUCCEEDED']);
});

test('a definition that is half compiled can be started at once', async () => {
  const { executor } = await rig();
  const missionPlan = parseMission(large('<Work/>'));
  const task = executor.submit({ missionPlan });
  const results = await Promise.all([executor.start(missionPlan).result, task.result]);
  expect(results.map(({ status }) => status)).toEqual(['SUCCEEDED', 'SUCCEEDED']);
});

test('a plugin that is unloaded while a mission is built is not used by it', async () => {
  const { executor, log } = await rig();
  await executor.load({ name: 'pump', nodes: [syncAction('Pump', { run: () => void log.push('pumped') })] });
  const task = executor.submit({ missionPlan: large('<Pump/>') });
  await task.accepted;
  await executor.unload('pump');
  expect([(await task.result).diagnostics[0].code, log]).toEqual(['unknown-node', []]);
});

test('a definition comes back from its parts as it was', () => {
  const more = '<BehaviorTree ID="Other"><Inverter><Work name="x" takes="3"/></Inverter></BehaviorTree>';
  const definition = parseMission(missionOf(`<Fallback>${filler}<SubTree ID="Other"/></Fallback>`, more));
  expect(JSON.stringify(atOnce(joinDefinition(splitDefinition(definition))))).toBe(JSON.stringify(definition));
});
