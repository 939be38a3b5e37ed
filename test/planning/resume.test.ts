import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createExecutor, VirtualClock } from 'missiontree';
import { planning } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { planningWithoutDomain } from '../../src/planning/plugin.js';
import { missionOf } from '../run-tree.js';
import { CELLAR, MEND_BOTH, planningRig, ROOMS } from './rig.js';
import { readTask } from './solve-here.js';

const throughJson = (value) => JSON.parse(JSON.stringify(value));
const EXECUTE = `<ExecutePlan plan="${MEND_BOTH.replaceAll('\n', ' ')}"/>`;
const DONE = '(mended f1) (mended f2) (hand-free) (not (light)) (= (matches) 1)';
const repeatable = { body: { repeatable: true } };

test.each([EXECUTE, '<AchieveGoal max_replans="0"/>'])(
  '%s goes on from every snapshot that its journal gets',
  async (root) => {
    const snapshots = [];
    const journal = { record: (mission) => snapshots.push(throughJson(mission.snapshot())) };
    await (await planningRig(CELLAR, { ...repeatable, journal })).start(root).result;
    expect(snapshots.length).toBeGreaterThan(5);
    for (const snapshot of snapshots) {
      const { executor, plugin, log } = await planningRig(CELLAR, repeatable);
      expect((await (await executor.restore(missionOf(root), snapshot)).result).status).toBe('SUCCEEDED');
      expect(plugin.holds(DONE)).toBe(true);
      for (const fact of snapshot.plugins.planning.knowledge.facts)
        expect(log.join()).not.toContain(fact.replace('mended', 'mend'));
    }
  },
);

test('a suspended plan keeps its start effects, and goes on in the same process', async () => {
  const { start, clock, executor, plugin } = await planningRig(CELLAR, repeatable);
  const mission = start(EXECUTE);
  await clock.sleep(4000);
  await mission.suspend();
  expect(plugin.holds('(light) (not (hand-free))')).toBe(true);
  plugin.knowledge.update({ fluents: { '(fuel)': 1 } });
  const snapshot = throughJson(mission.snapshot());
  plugin.knowledge.update({ fluents: { '(fuel)': 2 } });
  expect((await (await executor.restore(missionOf(EXECUTE), snapshot)).result).status).toBe('SUCCEEDED');
  expect(plugin.holds(`${DONE} (= (fuel) 2)`)).toBe(true);
});

test('an interrupted action that is not repeatable leads to a new plan, from what was known at the cut', async () => {
  const root = '<Sequence><ClearFact fact="(way a b)"/><AchieveGoal/></Sequence>';
  const old = await planningRig(ROOMS);
  const mission = old.start(root);
  await old.clock.sleep(1500);
  const snapshot = throughJson(mission.snapshot());
  await mission.suspend();
  const { executor, log, messages } = await planningRig(ROOMS);
  expect((await (await executor.restore(missionOf(root), snapshot)).result).status).toBe('SUCCEEDED');
  expect(log).toEqual(['0 (go r1 labd b) start', '1000 (go r1 labd b) done']);
  expect(messages).toEqual([expect.stringMatching(/^Planning again: \(go r1 labd b\) failed/)]);
});

test('a mission that was cut while it planned plans again', async () => {
  const old = await planningRig(ROOMS, {
    planner: { name: 'slow', plan: async (_, __, { signal }) => once(signal, 'abort') },
  });
  const mission = old.start('<AchieveGoal/>');
  await new Promise((resolve) => mission.on('action', resolve));
  await mission.suspend();
  const { executor, plugin } = await planningRig(ROOMS);
  await (await executor.restore(missionOf('<AchieveGoal/>'), throughJson(mission.snapshot()))).result;
  expect(plugin.holds('(at r1 b)')).toBe(true);
});

/** The fixture stands for what users have stored. It is never changed: make the code open it. */
async function resumeFiring(edit = (text) => text) {
  const { domain, problem, mission, snapshot } = JSON.parse(
    readFileSync('test/planning/fixtures/firing-1.json', 'utf8'),
  );
  const plugin = planning(readTask(edit(domain), problem));
  const executor = await createExecutor({ clock: new VirtualClock(), plugins: [plugin] });
  const result = await (await executor.restore(mission, snapshot)).result;
  return { ...result, ...plugin.knowledge.read(), facts: plugin.knowledge.read().facts.toSorted() };
}

test('a step that was under way in a snapshot of format 1 goes on, with its pending effects and timed facts', async () => {
  expect(await resumeFiring()).toMatchObject({
    status: 'SUCCEEDED',
    elapsedMs: 10_000,
    facts: ['(fired cup)', '(glazed cup)', '(idle)', '(open)'],
    fluents: { '(gas)': expect.closeTo(5), '(dial)': 3 },
  });
});

test('a step whose action has been given other effects since is rolled back', async () => {
  expect(await resumeFiring((domain) => domain.replace('(at end (idle))', ''))).toMatchObject({
    failure: { code: 'domain-changed' },
    facts: ['(glazed cup)', '(idle)'],
    fluents: { '(dial)': 0 },
  });
});

test('a mission that planned is not resumed without its domain', async () => {
  const mission = (await planningRig(CELLAR)).start(EXECUTE);
  await mission.suspend();
  const executor = await createExecutor({ plugins: [planningWithoutDomain()] });
  await expect(executor.restore(missionOf(EXECUTE), mission.snapshot())).rejects.toThrow('There is no PDDL domain');
});
