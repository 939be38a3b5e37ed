import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openHost, readHostFile } from 'missiontree/host';
import { expect, onTestFinished, test } from 'vitest';
import { checkForExecutors } from '../../src/host/check/check-host.js';
import { folderWith, missiontree } from '../cli-process.js';
import { missionOf } from '../run-tree.js';

test('the warehouse has no problem, with the places, arm and domain of its host', async () => {
  const { stdout } = await missiontree(['check', '--host', 'examples/warehouse/missiontree.yaml']);
  expect(stdout).toBe('Checked 4 files: no problems.\n');
});

test('each mission is judged by the executor that it fits best', async () => {
  const folder = folderWith({
    'host.yaml': 'missions: [.]\nexecutors: {hall: {robots: {porter: }}, yard: {robots: {mower: }}}',
    'carry.xml': missionOf('<Spin robot="porter"/>'),
    'mow.xml': missionOf('<Spin robot="mower"/>'),
    'slip.xml': missionOf('<Spin robot="portr"/>'),
  });
  const { executors = { default: {} }, missions, subtrees } = await readHostFile(join(folder, 'host.yaml'));
  const { diagnostics } = await checkForExecutors(Object.values(executors), missions, { subtrees });
  expect(diagnostics).toMatchObject([
    { file: join(folder, 'slip.xml'), message: expect.stringContaining('Did you mean "porter"?') },
  ]);
});

test("a mistake in the tree of a plan's action shows at the host's start, and the mission never begins", async () => {
  const folder = folderWith({
    'host.yaml': 'missions: [.]\nlog: {file: host.log}\nexecutors: {hall: {domain: d.pddl}}',
    'd.pddl': '(define (domain d) (:predicates (lit)) (:action light :parameters () :effect (lit)))',
    'lamp.xml': `<root BTCPP_format="4" main_tree_to_execute="Main">
      <BehaviorTree ID="Main"><Sequence><Spin/><AchieveGoal goal="(lit)"/></Sequence></BehaviorTree>
      <BehaviorTree ID="light"><Sleep msec="soon"/></BehaviorTree>
    </root>`,
  });
  const host = await openHost(await readHostFile(join(folder, 'host.yaml')));
  onTestFinished(() => host.close());
  expect(readFileSync(join(folder, 'host.log'), 'utf8')).toMatch(
    /lamp.+ cannot run: .*lamp.xml:3:\d+ error bad-literal/,
  );
  expect(await host.executor().submit({ tree: 'lamp' }).result).toMatchObject({
    status: 'FAILED',
    elapsedMs: 0,
    diagnostics: [{ line: 3 }],
  });
});

test.each([
  ['map: m.yaml, obstacles: [{x: 1, y: 1, width: 2}]', 'Give a radius, or a width and a height'],
  ['map: m.yaml, obstacles: [{x: 1, y: 1, radius: 2, fromMs: 9, untilMs: 5}]', 'must be later than "fromMs"'],
  ['obstacles: [{x: 1, y: 1, radius: 2}]', 'need a "map" to stand on'],
])('%s is refused with its line', async (settings, message) => {
  const file = join(folderWith({ 'host.yaml': `executors:\n  hall: {${settings}}` }), 'host.yaml');
  await expect(readHostFile(file)).rejects.toThrow(new RegExp(`host.yaml:2:.*${message}`));
});
