import fc from 'fast-check';
import {
  action,
  condition,
  control,
  createExecutor,
  input,
  output,
  parseMission,
  polledAction,
  syncAction,
  VirtualClock,
} from 'missiontree';
import { expect, test } from 'vitest';
import { restoreValue, storeValue } from '../../src/tree/snapshot/stored-value.js';
import { PARENTS, randomTree } from '../random-tree.js';
import { missionOf, rig } from '../run-tree.js';

const throughJson = (value) => JSON.parse(JSON.stringify(value));

/** Runs a tree until a time, and goes on from its snapshot in another executor, whose clock starts at 0. */
async function cutAt(time: number, root: string, { before = (_) => {}, options = {}, more = '' } = {}) {
  const old = await rig(options);
  const mission = old.start(root, { more });
  await old.clock.sleep(time);
  await before(mission);
  const snapshot = throughJson(mission.snapshot());
  await mission.suspend();
  const next = await rig(options);
  return { ...next, snapshot, mission: await next.executor.restore(missionOf(root, more), snapshot) };
}

test('values come back as they were', () => {
  const options = { withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true };
  const value = fc.anything({ ...options, key: fc.constantFrom('$', 'value', 'x', '__proto__') });
  fc.assert(
    fc.property(value, (each) => void expect(restoreValue(throughJson(storeValue(each)))).toEqual(each)),
    { seed: 3, endOnFailure: true, numRuns: 300 },
  );
});

test('a value that cannot be stored is named, and the rest is kept', async () => {
  const before = ({ blackboard }) => [blackboard.set('socket', new URL('a:b')), blackboard.set('n', Number.NaN)];
  const { snapshot, mission } = await cutAt(10, '<Drive/>', { before });
  expect(snapshot.omitted).toEqual(['the key "socket" holds an instance of URL']);
  expect((await mission.result).blackboard).toEqual({ n: Number.NaN });
});

test('what has ended does not run again, and a repeatable action in flight starts over', async () => {
  const { log, mission } = await cutAt(150, '<Sequence><Work name="a"/><Drive name="b"/></Sequence>');
  expect(await mission.result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 250 });
  expect(log).toEqual(['0 b start', '100 b done']);
});

test('any other action in flight is a FAILURE for the tree to deal with, after its leftovers are canceled', async () => {
  const leftovers = [];
  const plugins = [{ name: 'server', cancelLeftovers: async (actions) => leftovers.push(...actions) }];
  const { mission } = await cutAt(50, '<Work name="pour" takes="70"/>', { options: { plugins } });
  expect((await mission.result).failure).toMatchObject({ node: 'pour', code: 'interrupted' });
  expect(leftovers).toMatchObject([{ path: 'pour', type: 'Work', inputs: { takes: 70 }, id: expect.any(String) }]);
});

test('a paused mission comes back paused, with its lock and its timers', async () => {
  const xml = '<Lock resource="door"><Sleep msec="100"/></Lock>';
  const { mission, executor, clock } = await cutAt(30, xml, { before: (old) => old.pause() });
  await clock.sleep(1000);
  expect([mission.status, executor.claims.map(({ resource }) => resource)]).toEqual(['PAUSED', ['door']]);
  mission.resume();
  await mission.result;
  expect(clock.now()).toBe(1070);
});

test('a mission is refused while another holds its lock, and can be restored later', async () => {
  const xml = '<Lock resource="door"><Drive/></Lock>';
  const { snapshot } = await cutAt(30, xml);
  const { executor, start, clock } = await rig();
  const holder = start(xml);
  await clock.sleep(1);
  await expect(executor.restore(missionOf(xml), snapshot)).rejects.toThrow(/"door" is held by/);
  await holder.result;
  expect((await (await executor.restore(missionOf(xml), snapshot)).result).status).toBe('SUCCEEDED');
});

test('the cleanup of a halted branch goes on under its lock, and the tree still waits for it', async () => {
  const { log, mission, executor } = await cutAt(
    80,
    `<Fallback>
      <Timeout msec="50"><Lock resource="arm"><Finally><Drive/><Drive name="stow"/></Finally></Lock></Timeout>
      <Log message="next"/>
    </Fallback>`,
  );
  expect(executor.claims).toHaveLength(1);
  await mission.result;
  expect([log, executor.claims]).toEqual([['0 stow start', '100 stow done', '100 next'], []]);
});

test('an attached tree comes back with its blackboard', async () => {
  const definition = parseMission(
    missionOf('<Sequence><Drive name="a"/><Drive name="b"/><Log message="{word}"/></Sequence>'),
  );
  const Plan = control('Plan', {
    children: 0,
    tick: (node) => (node.children[0] ?? node.attach({ definition, blackboard: { word: 'kept' } })).tick(),
  });
  const { log, mission } = await cutAt(150, '<Plan/>', { options: { nodes: [Plan] } });
  await mission.result;
  expect(log).toEqual(['0 b start', '100 b done', '100 kept']);
});

test('suspend stops the actions, runs no cleanup, and keeps what they noted while stopping', async () => {
  const seen = [];
  const Advance = action('Advance', {
    repeatable: true,
    state: () => ({ metres: 0 }),
    async run(_, { state, sleep, clock }) {
      seen.push(state.metres);
      await sleep(100).catch(() => clock.sleep(20));
      state.metres += 3;
    },
  });
  const xml = '<Finally><Advance/><Log message="cleanup"/></Finally>';
  const { clock, log, start, executor } = await rig({ nodes: [Advance] });
  const mission = start(xml);
  await clock.sleep(50);
  expect(await mission.suspend()).toMatchObject({ status: 'CANCELED', reason: 'suspended', elapsedMs: 70 });
  await (await executor.restore(missionOf(xml), throughJson(mission.snapshot()))).result;
  expect([seen, log]).toEqual([[0, 3], ['170 cleanup']]);
});

test('a snapshot of another tree, or of a newer format, is refused', async () => {
  const { snapshot, executor, mission } = await cutAt(10, '<Drive/>');
  await mission.result;
  await expect(executor.restore(missionOf('<Work/>'), snapshot)).rejects.toThrow(/other-definition/);
  await expect(executor.restore(missionOf('<Drive/>'), { ...snapshot, format: 3 })).rejects.toThrow(/newer-format/);
});

test('a cleanup that failed before the snapshot is in the result after it', async () => {
  const { mission } = await cutAt(
    200,
    `<Fallback>
      <Timeout msec="50"><Finally><Drive/><Drive name="stow" ends="failed"/></Finally></Timeout>
      <Drive/>
    </Fallback>`,
  );
  expect(await mission.result).toMatchObject({ status: 'SUCCEEDED', cleanupFailures: [{ node: 'stow' }] });
});

test('a mission that is running is not restored, and its goals are left alone', async () => {
  const canceled = [];
  const { start, clock, executor } = await rig({
    plugins: [{ name: 'p', cancelLeftovers: (all) => canceled.push(all) }],
  });
  const mission = start('<Drive/>');
  await clock.sleep(10);
  await expect(executor.restore(mission.definition, mission.snapshot())).rejects.toThrow('running already');
  await expect(executor.restore(mission.definition, JSON.stringify(mission.snapshot()))).rejects.toThrow(TypeError);
  expect(canceled).toEqual([]);
});

async function journaled(root: string, nodes = []) {
  const entries = [];
  const { start, ...rest } = await rig({ nodes, journal: { record: (mission) => entries.push(mission.snapshot()) } });
  return { ...rest, entries, mission: start(root) };
}

const MINUTE = 60_000;

test.each([
  '<Sleep msec="3600000"/>',
  '<Delay delay_msec="3600000"><AlwaysSuccess/></Delay>',
  '<Timeout msec="3600000"><Drive takes="9000000"/></Timeout>',
])('a power cut late in a long timer sets it back by two minutes at most: %s', async (xml) => {
  const { entries, clock, mission } = await journaled(xml);
  await clock.sleep(55 * MINUTE);
  const snapshot = throughJson(entries.at(-1));
  await mission.cancel();
  const next = await rig();
  await (await next.executor.restore(missionOf(xml), snapshot)).result;
  expect(next.clock.now()).toBeGreaterThanOrEqual(5 * MINUTE);
  expect(next.clock.now()).toBeLessThanOrEqual(7 * MINUTE);
});

test('a week of sleep ends on time with few entries, and a wait with no timer or in a pause makes none', async () => {
  const week = await journaled('<Sleep msec="604800000"/>');
  expect((await week.mission.result).elapsedMs).toBe(604_800_000);
  expect(week.entries.length).toBeLessThan(150);

  const idle = await journaled('<Sequence><Drive takes="3600000"/><Sleep msec="3600000"/></Sequence>');
  await idle.clock.sleep(59 * MINUTE);
  expect(idle.entries).toHaveLength(2);
  await idle.clock.sleep(2 * MINUTE);
  await idle.mission.pause();
  await idle.clock.sleep(600 * MINUTE);
  expect(idle.entries).toHaveLength(4);
});

test('a value that cannot be stored reaches the journal when it is first written, by a port or from outside', async () => {
  const Connect = syncAction('Connect', { pure: true, ports: { link: output.unknown() }, run: () => ({ link() {} }) });
  const xml = '<Delay delay_msec="10"><Sequence><Connect link="{link}"/><Sleep msec="100"/></Sequence></Delay>';
  const { entries, clock, mission } = await journaled(xml, [Connect]);
  for (const value of [{ plain: [1] }, new URL('a:b'), new URL('a:c')]) {
    await clock.sleep(20);
    mission.blackboard.set('socket', value);
  }
  await clock.sleep(20);
  expect(entries.map(({ elapsedMs, omitted }) => [elapsedMs, omitted.at(-1)])).toEqual([
    [0, undefined],
    [10, 'the key "link" holds a function'],
    [40, 'the key "socket" holds an instance of URL'],
  ]);
});

test('a key that is written again and again is not gone through at each write', async () => {
  const { mission } = await journaled('<Drive/>');
  let reads = 0;
  const frame = () => Object.defineProperty({}, 'pixels', { enumerable: true, get: () => ++reads });
  for (let count = 0; count < 50; count++) mission.blackboard.set('frame', frame());
  expect(reads).toBe(1);
});

/** Leaves that answer by a plan. A repeatable polled action goes on with its plan when it starts again. */
function plannedLeaves(trace: string[]) {
  const next = ({ plan }, { node, state }) => {
    const letter = plan[state.calls++ % plan.length];
    trace.push(`${node.name}${letter}`);
    return { S: 'SUCCESS', F: 'FAILURE', R: 'RUNNING' }[letter];
  };
  const planned = { ports: { plan: input.string() }, state: () => ({ calls: 0 }), repeatable: true };
  return [
    polledAction('Act', { ...planned, poll: next }),
    condition('Cond', { ...planned, test: (inputs, context) => next(inputs, context) === 'SUCCESS' }),
    syncAction('Do', {
      ...planned,
      run: (inputs, context) => (next(inputs, context) === 'FAILURE' ? 'FAILURE' : undefined),
    }),
  ];
}

test('a polled action that ran beside a cleanup starts again beside it', async () => {
  const polls = [];
  const Watch = polledAction('Watch', {
    repeatable: true,
    poll: (_, { now }) => (polls.push(now) && now < 100 ? 'RUNNING' : 'SUCCESS'),
  });
  const xml = `<ReactiveSequence>
    <Fallback><Before time="20"/><Watch/></Fallback>
    <Finally><Sleep msec="500"/><Sleep msec="50"/></Finally>
  </ReactiveSequence>`;
  const old = await rig({ nodes: [Watch] });
  const mission = old.start(xml);
  await old.clock.sleep(35);
  const snapshot = throughJson(mission.snapshot());
  await mission.suspend();
  polls.length = 0;
  const restored = await old.executor.restore(missionOf(xml), snapshot);
  await old.clock.sleep(25);
  expect(polls).toEqual([35, 45, 55]);
  await restored.cancel();
});

test('a restore at any tick boundary gives the remaining trace of the unbroken run', async () => {
  const plan = (letters) =>
    fc.array(fc.constantFrom(...letters), { minLength: 1, maxLength: 4 }).map((each) => each.join(''));
  const leaves = fc.oneof(
    plan('SFRR').map((each) => `<Act name="@" plan="${each}"/>`),
    plan('SSRR').map((each) => `<Act name="@" plan="${each}" _post="mode := mode == 2 ? 0 : mode + 1"/>`),
    plan('SSF').map((each) => `<Cond name="@" plan="${each}"/>`),
    plan('SSF').map((each) => `<Do name="@" plan="${each}"/>`),
    fc.constantFrom(
      '<Sleep msec="25"/>',
      '<WasEntryUpdated entry="mode"/>',
      '<SubTree ID="Sub" outer="{mode}" n="007"/>',
    ),
  );
  const more =
    '<BehaviorTree ID="Sub"><Sequence><Script code="n += outer"/><Act plan="RS" _failureIf="n > 9"/></Sequence></BehaviorTree>';

  /** A clock that stops after each tick, so that a snapshot can be taken there. */
  async function run(definition, ticks, from?) {
    let left = ticks;
    const trace = [];
    const boundaries = [];
    const clock = new VirtualClock();
    const setTimer = clock.setTimer.bind(clock);
    clock.setTimer = (ms, tick) =>
      setTimer(ms, () => {
        if (!from && left > 0) boundaries.push({ snapshot: throughJson(mission.snapshot()), done: trace.length });
        if (left-- > 0) tick();
        else stop({});
      });
    const executor = (await createExecutor({ clock, nodes: plannedLeaves(trace) })).on('log', () => {});
    const mission = from
      ? await executor.restore(definition, from)
      : executor.start(definition, { blackboard: { mode: 0 } });
    let stop = (_) => {};
    const { status, reason, blackboard } = await new Promise((resolve) => {
      stop = resolve;
      mission.result.then(resolve);
    });
    return { trace, boundaries, end: { status, reason, blackboard } };
  }

  await fc.assert(
    fc.asyncProperty(randomTree({ leaves, parents: PARENTS, depth: 3 }), async (xml) => {
      const definition = parseMission(missionOf(xml, more));
      const whole = await run(definition, 20);
      for (const [index, { snapshot, done }] of whole.boundaries.entries()) {
        const rest = await run(definition, 20 - index, snapshot);
        expect([rest.trace, rest.end]).toEqual([whole.trace.slice(done), whole.end]);
      }
    }),
    { seed: Number(process.env.SEED ?? 5), endOnFailure: true, numRuns: Number(process.env.RUNS ?? 150) },
  );
});
