import fc from 'fast-check';
import { action, condition, createExecutor, input, polledAction, syncAction, VirtualClock } from 'missiontree';
import { expect, test } from 'vitest';
import { PARENTS, randomTree } from '../random-tree.js';
import { missionOf } from '../run-tree.js';

const timed = fc
  .record({
    type: fc.constantFrom('Move', 'Move', 'Pour'),
    takes: fc.constantFrom(0, 20, 50, 200),
    stopsIn: fc.constantFrom(0, 10, 70),
    fails: fc.constantFrom(false, false, true),
    claims: fc.constantFrom('', '', 'a', 'b', 'a;b'),
  })
  .map(
    ({ type, ...ports }) =>
      `<${type} name="@" ${Object.entries(ports)
        .map(([port, value]) => `${port}="${value}"`)
        .join(' ')}/>`,
  );
const leaves = fc.oneof(
  { arbitrary: timed, weight: 5 },
  fc.constantFrom('<Flips every="40"/>', '<Flips every="90"/>', '<Beep name="@"/>', '<Sleep msec="30"/>'),
  fc.constantFrom('<Turn name="@" claims="a"/>', '<Turn name="@" claims="a;b"/>', '<Kick name="@" claims="b"/>'),
);
const tree = randomTree({ leaves, parents: [...PARENTS, ['Sequence _while="mode != 1"', 1, 2]] });
const command = fc.tuple(
  fc.nat(400),
  fc.nat(1),
  fc.constantFrom('pause', 'resume', 'pause', 'resume', 'mode', 'cancel'),
);

const SIDE_BY_SIDE = ['Parallel', 'ParallelAll', 'PipelineSequence', 'NonblockingSequence'];
const ancestry = (node) => (node ? [...ancestry(node.parent), node] : []);
const isCleanup = (node) => node.parent?.type === 'Finally' && node.parent.children[1] === node;

/** Whether `next` may begin while `other`, which was halted or is the cleanup of something halted, goes on. */
function mayOverlap(other, next) {
  const [theirs, ours] = [ancestry(other), ancestry(next)];
  if (theirs[0] !== ours[0]) return true;
  const split = ours.findIndex((node, depth) => node !== theirs[depth]);
  if (split < 0) return false;
  if (SIDE_BY_SIDE.includes(ours[split - 1].type)) return true;
  // WhileDoElse runs its condition beside the branch that it has chosen.
  if (ours[split - 1].type === 'WhileDoElse' && [ours[split], theirs[split]].includes(ours[split - 1].children[0]))
    return true;
  // A cleanup waits for its own first child alone. Two such can be under way side by side.
  return ours.slice(split + 1).some(isCleanup);
}

async function play(xmls: string[], commands, diskMs: number) {
  const clock = new VirtualClock();
  const live = new Set();
  const broken: string[] = [];
  const ports = { takes: input.number(), stopsIn: input.number(), fails: input.boolean(), claims: input.strings() };

  async function run({ takes, stopsIn, fails, claims }, { node, signal, sleep }) {
    const self = { node, claims, aborts: 0 };
    const mission = missions.find(({ root }) => root === ancestry(node)[0]);
    if (mission.status !== 'RUNNING' && !ancestry(node).some(isCleanup))
      broken.push(`${node.name} began while ${mission.status}`);
    for (const other of live) {
      const cleansUp = ancestry(other.node).some(isCleanup);
      if ((other.aborts > 0 || cleansUp) && !other.isPolled && !mayOverlap(other.node, node))
        broken.push(`${node.name} overlaps ${other.node.name}`);
      if (other.claims.some((name) => claims.includes(name)))
        broken.push(`${node.name} shares a claim with ${other.node.name}`);
    }
    live.add(self);
    signal.addEventListener('abort', () => ++self.aborts > 1 && broken.push(`${node.name} was aborted twice`));
    await sleep(takes).catch(() => clock.sleep(stopsIn));
    live.delete(self);
    if (fails) throw new Error('Planned.');
  }

  const claims = (inputs) => inputs.claims;
  const inTick = { ports: { claims: input.strings() }, claims };
  const beginInTick = ({ claims }, { node }) => {
    for (const other of live)
      if (other.claims.some((name) => claims.includes(name)))
        broken.push(`${node.name} shares a claim with ${other.node.name}`);
  };
  const nodes = [
    action('Move', { ports, claims, run, repeatable: true }),
    action('Pour', { ports, claims, run }),
    syncAction('Kick', { ...inTick, run: beginInTick }),
    polledAction('Turn', {
      ...inTick,
      repeatable: true,
      state: () => ({ self: undefined }),
      start(inputs, context) {
        beginInTick(inputs, context);
        context.state.self = { node: context.node, claims: inputs.claims, aborts: 0, isPolled: true };
        live.add(context.state.self);
        return 'RUNNING';
      },
      poll: (_, { state }) => live.delete(state.self) && 'SUCCESS',
      halt: ({ state, clock }) => clock.sleep(5).then(() => live.delete(state.self)),
    }),
    syncAction('Beep', { run() {} }),
    condition('Flips', {
      ports: { every: input.number() },
      test: ({ every }) => Math.floor(clock.now() / every) % 2 === 0,
    }),
  ];
  const journal = diskMs > 0 ? { record: () => clock.sleep(diskMs) } : undefined;
  const executor = await createExecutor({ clock, nodes, beatMs: 40, journal });
  executor.on('log', () => {});
  const missions = xmls.map((xml) => executor.start(missionOf(xml), { blackboard: { mode: 0 } }));
  let lastChange = 0;
  const ends = missions.map(() => 0);
  for (const [index, mission] of missions.entries()) {
    const running = new Set();
    mission.on('transition', ({ node, status }) => {
      lastChange = clock.now();
      if (status === 'RUNNING') running.add(node);
      else running.delete(node);
    });
    mission.on('end', () => {
      ends[index]++;
      for (const { node } of live)
        if (ancestry(node)[0] === mission.root) broken.push(`${node.name} outlived its mission`);
      for (const node of running) broken.push(`${node.path} was last seen RUNNING`);
    });
  }

  const timers = commands.map(([time, index, what]) =>
    clock.setTimer(time, () =>
      what === 'mode' ? missions[index].blackboard.set('mode', time % 3) : missions[index][what](),
    ),
  );
  timers.push(clock.setTimer(500, () => missions.map((mission) => mission.resume())));
  // Reactive controls can go round for ever. Missions that are stuck show no change of status at all.
  const watch = () => {
    if (lastChange < clock.now() - 400) broken.push('deadlock');
    for (const mission of missions) mission.cancel();
  };
  timers.push(clock.setTimer(1000, watch), clock.setTimer(1450, watch));
  const results = await Promise.all(missions.map(({ result }) => result));
  for (const timer of timers) timer.cancel();
  await clock.sleep(3 * diskMs);

  expect(broken.slice(0, 3)).toEqual([]);
  expect(ends).toEqual([1, 1]);
  expect([clock.pendingTimers, executor.claims, executor.missions]).toEqual([0, [], []]);
  expect(missions.map((mission) => mission.listenerCount('transition'))).toEqual([0, 0]);
  return results;
}

test('random trees under random cancels and pauses keep the rules of stopping', async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(
      tree,
      tree,
      fc.array(command, { maxLength: 6 }),
      fc.constantFrom(0, 0, 8),
      async (first, second, commands, diskMs) => {
        for (const { status, failure } of await play([first, second], commands, diskMs)) {
          seen.add(status);
          // A reactive control can keep a cleanup going for ever, and a skipped condition cannot choose a branch.
          if (failure && !/did not end within|was SKIPPED/.test(failure.message)) {
            expect(['action-error', 'condition-false', 'failed', 'deadlock']).toContain(failure.code);
          }
        }
      },
    ),
    { seed: Number(process.env.SEED ?? 7), endOnFailure: true, numRuns: Number(process.env.RUNS ?? 400) },
  );
  expect([...seen].sort()).toEqual(['CANCELED', 'FAILED', 'SUCCEEDED']);
});
