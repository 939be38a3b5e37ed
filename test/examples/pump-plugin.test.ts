// A stranger's plugin, made from public imports alone, is treated as the standard ones are.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkMission, createExecutor, parseMission, VirtualClock } from 'missiontree';
import { recovery, recoveryTree } from 'missiontree/recovery';
import { openStore } from 'missiontree/store';
import { rehearse } from 'missiontree/testing';
import { expect, onTestFinished, test } from 'vitest';
import { pump } from '../../examples/pump-plugin.js';
import { missionOf } from '../run-tree.js';

const recipe = '<Recipe><Dose name="acid" ml="60"/><Sleep msec="500"/><Dose name="base" ml="60"/></Recipe>';

async function executorWith(plugins, options = {}) {
  const log = [];
  const executor = await createExecutor({ clock: new VirtualClock(), plugins, ...options });
  executor.on('log', ({ message }) => message.endsWith('ml left') && log.push(message));
  return { executor, log };
}

test('it is checked', () => {
  const codesOf = (xml) => checkMission(missionOf(xml), { plugins: [pump()] }).map(({ code }) => code);
  expect(codesOf(recipe)).toEqual([]);
  expect(codesOf('<Recipe><AlwaysFailure/><Dose ml="1"/></Recipe>')).toEqual(['dead-branch']);
  expect(codesOf('<Recipe><Dose ml="{dose}"/><Script code="dose := 1"/></Recipe>')).toEqual(
    codesOf('<Sequence><Dose ml="{dose}"/><Script code="dose := 1"/></Sequence>'),
  );
});

test('it is rehearsed, with its own section of the scenario', async () => {
  const play = (scenario) => rehearse(missionOf(recipe), { plugins: () => [pump()], scenario });
  expect((await play('tank: { ml: 120 }')).status).toBe('SUCCEEDED');
  expect((await play('tank: { ml: 70 }')).failure).toMatchObject({ node: 'base', code: 'tank-empty' });
  await expect(play('tank: { litres: 1 }')).rejects.toThrow(/litres/);
});

test('it is recovered at the step that failed', async () => {
  const help = recovery({ rules: [{ strategies: [recoveryTree('Fill')] }] });
  const { executor, log } = await executorWith([pump(), help]);
  const xml = missionOf(`<Assisted>${recipe}</Assisted>`, '<BehaviorTree ID="Fill"><Refill/></BehaviorTree>');
  expect((await executor.start(xml).result).status).toBe('SUCCEEDED');
  expect(log).toEqual(['acid: 40 ml left', 'base: 40 ml left']);
});

test('it is resumed at its step, with its state', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'pump-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const first = openStore(join(folder, 'robot.db'));
  const old = await executorWith([pump()], { journal: first.journal() });
  const { id } = old.executor.start(parseMission(missionOf(recipe.replace('"base" ml="60"', '"base" ml="30"'))));
  await old.executor.clock.sleep(800);
  await old.executor.suspend();
  await first.close();

  const store = openStore(join(folder, 'robot.db'));
  const { executor, log } = await executorWith([pump()], { journal: store.journal() });
  expect((await (await store.resume(id, executor)).result).status).toBe('SUCCEEDED');
  expect([old.log, log]).toEqual([['acid: 40 ml left'], ['base: 10 ml left']]);
  await store.close();
});

test('a node that takes the name of a built-in one is not taken for it', () => {
  const [Dose, Refill] = pump().nodes;
  const nodes = [Dose, { ...Refill, type: 'AlwaysFailure', timing: 'instant' }];
  expect(checkMission(missionOf('<Sequence><AlwaysFailure/><Dose ml="1"/></Sequence>'), { nodes })).toEqual([]);
});
