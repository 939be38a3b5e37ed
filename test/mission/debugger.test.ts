import fc from 'fast-check';
import { control, debugMission, parseMission } from 'missiontree';
import { expect, test } from 'vitest';
import { PARENTS, randomTree } from '../random-tree.js';
import { missionOf, rig, runTree } from '../run-tree.js';

async function debugged(root: string, options = {}) {
  const { start, log, clock } = await rig();
  const mission = start(root, options);
  const debug = debugMission(mission);
  const stop = () => new Promise((resolve) => debug.once('stop', (node) => resolve(node.path)));
  /** Steps to the end, and gives the stops. */
  async function stepThrough() {
    const stops = [];
    debug.on('stop', ({ name }) => {
      stops.push(name);
      debug.step();
    });
    debug.step();
    return { ...(await mission.result), stops };
  }
  return { mission, debug, log, clock, stop, stepThrough };
}

test('a breakpoint pauses before its node starts, each time, and the time of a Timeout holds', async () => {
  const { mission, debug, log, clock, stop } = await debugged(
    '<Timeout msec="500"><Repeat num_cycles="2"><Sequence><Work name="a"/><Work name="b"/></Sequence></Repeat></Timeout>',
  );
  debug.setBreakpoint('b');
  expect(await stop()).toBe('b');
  expect([mission.status, debug.stoppedBefore.name, log]).toEqual(['PAUSED', 'b', ['0 a start', '100 a done']]);
  await clock.sleep(1000);
  mission.resume();
  expect(debug.stoppedBefore).toBeUndefined();
  await stop();
  mission.resume();
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(log.filter((line) => line.endsWith('start'))).toEqual([
    '0 a start',
    '1100 b start',
    '1200 a start',
    '1300 b start',
  ]);
});

test('a stop at a guard does not halt the action beside it', async () => {
  const { mission, debug, log, clock, stop } = await debugged(
    '<ReactiveSequence><Before name="guard" time="9999"/><Work name="weld" takes="100"/></ReactiveSequence>',
  );
  await clock.sleep(35);
  debug.setBreakpoint('guard');
  await stop();
  debug.clearBreakpoint('guard');
  mission.resume();
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(log).toEqual(['0 weld start', '100 weld done']);
});

test('steps stop at each leaf once, but not at a guard that keeps watch', async () => {
  const { stepThrough } = await debugged(
    `<ReactiveSequence><Before name="g1" time="9999"/><Before name="g2" time="9999"/>
      <Sequence><Script name="count" code="n += 1"/><Parallel><Drive name="x"/><Work name="y"/></Parallel><Work name="z"/></Sequence>
    </ReactiveSequence>`,
    { blackboard: { n: 0 } },
  );
  expect(await stepThrough()).toMatchObject({
    status: 'SUCCEEDED',
    blackboard: { n: 1 },
    stops: ['g1', 'g2', 'count', 'x', 'y', 'z'],
  });
});

test('steps go round a loop, and through a cleanup without a stop', async () => {
  const { stepThrough } = await debugged(
    '<Finally><Repeat num_cycles="3"><Script name="add" code="n += 1"/></Repeat><Work name="stow"/></Finally>',
    { blackboard: { n: 0 } },
  );
  expect(await stepThrough()).toMatchObject({
    status: 'SUCCEEDED',
    blackboard: { n: 3 },
    stops: ['add', 'add', 'add'],
  });
});

test('a forced result takes the place of a node once, or always', async () => {
  const tree = '<RetryUntilSuccessful num_attempts="3"><Work name="grasp"/></RetryUntilSuccessful>';
  const once = await debugged(tree);
  once.debug.force('grasp', 'FAILURE');
  expect([(await once.mission.result).status, once.log]).toEqual(['SUCCEEDED', ['0 grasp start', '100 grasp done']]);

  const always = await debugged(tree);
  always.debug.force(2, 'FAILURE', { always: true });
  expect((await always.mission.result).failure).toMatchObject({ code: 'forced', node: 'grasp' });
  expect(always.log).toEqual([]);
});

test('a running node that is forced stops before the next one starts', async () => {
  const { mission, debug, log, clock } = await debugged(
    '<Sequence><Work name="far" takes="5000" stopsIn="300"/><Work name="next"/></Sequence>',
  );
  await clock.sleep(1000);
  debug.force('far', 'SUCCESS');
  await mission.result;
  expect(log).toEqual(['0 far start', '1000 far abort', '1300 far stopped', '1300 next start', '1400 next done']);
});

test('a guard that was forced once still leads to the node where the mission stopped', async () => {
  const { mission, debug, stop } = await debugged(
    '<ReactiveFallback><Before name="fine" time="9999"/><Script name="alarm" code="rang := true"/></ReactiveFallback>',
  );
  debug.force('fine', 'FAILURE');
  debug.setBreakpoint('alarm');
  await stop();
  mission.resume();
  expect((await mission.result).blackboard.rang).toBeTruthy();
});

test('a cancel at a breakpoint runs the cleanup, and leaves no node RUNNING', async () => {
  const { mission, debug, log, stop } = await debugged(
    '<Finally><Sequence><Work name="a"/></Sequence><Work name="stow"/></Finally>',
  );
  const statuses = new Map();
  mission.on('transition', ({ node, status }) => statuses.set(node, status));
  debug.setBreakpoint('a');
  await stop();
  expect((await mission.cancel()).status).toBe('CANCELED');
  expect(log).toEqual(['0 stow start', '100 stow done']);
  expect([...statuses.values()]).not.toContain('RUNNING');
});

test('a node that is not there is refused with a suggestion', async () => {
  const { mission, debug } = await debugged('<Work name="grasp"/>');
  expect(() => debug.setBreakpoint('gasp')).toThrow('no node "gasp". Did you mean "grasp"?');
  await mission.result;
});

test('stepping through a tree does what running it does', async () => {
  const leaves = fc.constantFrom(
    '<Work name="@" takes="100"/>',
    '<Work name="@" takes="37" ends="failed"/>',
    '<Before name="@" time="99999"/>',
    '<Before name="@" time="0"/>',
  );
  // A stop costs a tick. So controls that start over at each tick, or let branches race, are left out.
  const parents = PARENTS.filter(([tag]) => !/^(Reactive|Pipeline|Nonblocking|WhileDoElse|Lock|Parallel\b)/.test(tag));
  const property = fc.asyncProperty(randomTree({ leaves, parents, depth: 3 }), async (tree) => {
    const options = { blackboard: { mode: 1 } };
    const plain = await runTree(tree, options);
    const { stepThrough, log } = await debugged(tree, options);
    const { status, elapsedMs } = await stepThrough();
    expect([status, elapsedMs, log.toSorted()]).toEqual([plain.status, plain.elapsedMs, plain.log.toSorted()]);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) });
});

test('a breakpoint and a lasting result come back with a node that is attached anew', async () => {
  const plans = [['a', 'b'], ['c'], ['b', 'a']];
  const Replan = control('Replan', {
    children: 0,
    state: () => ({ round: 0 }),
    tick(node) {
      const steps = plans[node.state.round].map((id) => `<SubTree ID="${id}"/>`);
      const trees = ['a', 'b', 'c'].map((id) => `<BehaviorTree ID="${id}"><Work name="do_${id}"/></BehaviorTree>`);
      const xml = missionOf(`<Sequence>${steps.join('')}\n</Sequence>`, trees.join(''));
      const plan = node.children[0] ?? node.attach({ definition: parseMission(xml) });
      if (plan.tick() === 'RUNNING') return 'RUNNING';
      node.detach(plan);
      return ++node.state.round < plans.length ? node.wakeSoon() : 'SUCCESS';
    },
  });
  const { start, log, clock } = await rig({ nodes: [Replan] });
  const mission = start('<Replan/>');
  const debug = debugMission(mission);
  await clock.sleep(50);
  const [a, b] = mission.root.children[0].children.map(({ children }) => children[0]);
  debug.setBreakpoint(a);
  debug.force(b, 'SUCCESS', { always: true });
  await clock.sleep(100);
  expect(debug.detached).toEqual(['do_a', 'do_b']);
  expect((await new Promise((resolve) => debug.once('stop', resolve))).name).toBe('do_a');
  expect([debug.detached, log.filter((line) => line.includes('do_b'))]).toEqual([[], []]);
});
