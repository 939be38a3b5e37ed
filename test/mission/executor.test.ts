import { createExecutor, InputError, parseMission, syncAction } from 'missiontree';
import { expect, test, vi } from 'vitest';
import { missionOf, rig } from '../run-tree.js';

function plugin(name, log, failsIn = '') {
  const step = (what) => async () => {
    log.push(`${what} ${name}`);
    if (what === failsIn) throw new Error(`${name} broke`);
  };
  return { name, setup: step('setup'), teardown: step('teardown') };
}

test('plugins are set up in order, and torn down in reverse, once, after the missions have stopped', async () => {
  const log = [];
  const { executor, start, clock } = await rig({ plugins: [plugin('a', log), plugin('b', log, 'teardown')] });
  start('<Drive stopsIn="50"/>').on('end', ({ status }) => log.push(status));
  await clock.sleep(10);
  await expect(Promise.all([executor.close(), executor.close()])).rejects.toThrow('b broke');
  expect(log).toEqual(['setup a', 'setup b', 'CANCELED', 'teardown b', 'teardown a']);
  expect(() => start('<Drive/>')).toThrow('closed');
});

test('a set-up that fails half way tears down those before it', async () => {
  const log = [];
  const plugins = [plugin('a', log), plugin('b', log), plugin('c', log, 'setup'), plugin('d', log)];
  await expect(createExecutor({ plugins })).rejects.toThrow('c broke');
  expect(log).toEqual(['setup a', 'setup b', 'setup c', 'teardown b', 'teardown a']);
});

test("the owner's node takes the place of a plugin's, and a plugin's trees can be called", async () => {
  const say = (word) => syncAction('Say', { run: (_, context) => context.log('info', word) });
  const trees = [parseMission('<root BTCPP_format="4"><BehaviorTree ID="Greet"><Say/></BehaviorTree></root>')];
  const { log, start } = await rig({ nodes: [say('mine')], plugins: [{ name: 'p', nodes: [say('theirs')], trees }] });
  await start('<SubTree ID="Greet"/>').result;
  expect(log).toEqual(['0 mine']);
});

test('listeners that throw or reject harm neither the mission nor other listeners', async ({ onTestFinished }) => {
  const reported = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => reported.mockRestore());
  const { start } = await rig();
  const seen = [];
  const mission = start('<Sequence name="s"><Drive name="d"/></Sequence>')
    .on('transition', () => JSON.parse('{'))
    .once('transition', async () => JSON.parse('{'))
    .on('transition', ({ node, status, elapsedMs }) => seen.push(`${elapsedMs} ${node.path} ${status}`));
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(seen).toEqual(['0 s RUNNING', '0 d RUNNING', '100 d SUCCESS', '100 d IDLE', '100 s SUCCESS', '100 s IDLE']);
  expect(reported).toHaveBeenCalledTimes(7);
});

test('a listener that was taken off hears nothing more', async () => {
  const { start, clock } = await rig();
  const listener = vi.fn();
  const mission = start('<Drive/>').on('transition', listener);
  await clock.sleep(10);
  await mission.off('transition', listener).result;
  expect(listener).toHaveBeenCalledOnce();
});

test('a mission that is always ready lets another end, on the real clock too', async () => {
  const executor = await createExecutor();
  const spinning = executor.start(missionOf('<Repeat num_cycles="-1"><AlwaysSuccess/></Repeat>'));
  expect((await executor.start(missionOf('<Repeat num_cycles="9"><AlwaysSuccess/></Repeat>')).result).status).toBe(
    'SUCCEEDED',
  );
  expect((await spinning.cancel()).status).toBe('CANCELED');
});

test('with repeat, the root starts again at the next beat on the same nodes', async () => {
  const { log, start, clock } = await rig();
  const mission = start('<RoundRobin><Log message="a"/><Log message="b"/></RoundRobin>', { repeat: true });
  await clock.sleep(25);
  await mission.cancel();
  expect(log).toEqual(['0 a', '10 b', '20 a']);
});

test.each([
  ['<Sequence><Drive/></Fallback>', /error bad-xml|mismatch|closing/i],
  [
    '<Sequence><Drive/><Drvie/></Sequence>',
    /:1:\d+ error unknown-node: There is no node "Drvie". Did you mean "Drive"\?/,
  ],
  ['<Drive taeks="1"/>', /unknown-port: Drive has no port "taeks". Did you mean "takes"\?/],
  ['<Timeout><Drive/></Timeout>', /missing-port: Timeout needs the port "msec"/],
  ['<Inverter><Drive/><Drive/></Inverter>', /child-count: Inverter takes 1 child, but has 2/],
  ['<Drive><Drive/></Drive>', /child-count: Drive takes no children/],
  ['<SubTree ID="Mian"/>', /unknown-tree: .* Did you mean "Main"\?/],
  ['<SubTree ID="Main"/>', /subtree-cycle: .*Main > Main/],
])('%s is refused before anything moves', async (xml, message) => {
  const { start, executor } = await rig();
  expect(() => start(xml)).toThrow(message);
  expect(() => start(xml)).toThrow(InputError);
  expect(executor.missions).toEqual([]);
});

test('subtrees that double at each level are refused without being built', async () => {
  const { start } = await rig();
  const level = (n) =>
    `<BehaviorTree ID="T${n}"><Sequence>${n ? `<SubTree ID="T${n - 1}"/>`.repeat(2) : '<Drive/>'}</Sequence></BehaviorTree>`;
  const more = Array.from({ length: 60 }, (_, n) => level(n)).join('');
  expect(() => start('<SubTree ID="T59"/>', { more })).toThrow('tree-too-large');
});

test('a plugin is torn down also when a close overtakes its set-up', async () => {
  const { executor, clock, log } = await rig();
  const plugin = {
    name: 'slow',
    setup: () => clock.sleep(100).then(() => void log.push('up')),
    teardown: () => void log.push('down'),
  };
  await Promise.all([executor.load(plugin), executor.close()]);
  expect(log).toEqual(['up', 'down']);
});

test('a main tree that does not exist is refused at the line that names it', async () => {
  const { executor } = await rig();
  const xml = missionOf('<Drive/>').replace(' main_tree_to_execute="Main"', '\nmain_tree_to_execute="Mian"');
  expect(() => executor.start(xml)).toThrow(/:2:\d+ error unknown-tree: .* Did you mean "Main"/);
});
