import fc from 'fast-check';
import { action, control, input, output, polledAction, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { PARENTS, randomTree } from '../random-tree.js';
import { missionOf, rig } from '../run-tree.js';

const throughJson = (value) => JSON.parse(JSON.stringify(value));

/** Kills a mission after 50 ms, and restores it with other nodes. */
async function restart(xml: string, before, after = before, { blackboard = {}, edit = (_) => {} } = {}) {
  const old = await rig({ nodes: before });
  const killed = old.start(xml, { blackboard });
  await old.clock.sleep(50);
  edit(killed);
  const snapshot = throughJson(killed.snapshot());
  await killed.suspend();
  const next = await rig({ nodes: after });
  const mission = await next.executor.restore(missionOf(xml), snapshot);
  return { ...next, mission, snapshot };
}

/** It takes 100 ms, and `looks` says what it does with its signal. */
function dosing(doses: number[], repeatable: boolean) {
  return action('Dose', {
    repeatable,
    ports: { looks: input.choice(['never', 'earlier', 'always']), early: output.number(), late: output.number() },
    async run({ looks }, context) {
      if (looks === 'earlier') await context.sleep(0);
      await context.clock.sleep(100);
      if (looks === 'always' && context.signal.aborted) return;
      context.outputs.early = doses.push(context.clock.now());
      return { late: 2 };
    },
  });
}

test.each(['never', 'earlier'])('an action that could not notice a suspension has finished: %s', async (looks) => {
  const doses = [];
  const xml = `<RetryUntilSuccessful num_attempts="3"><Dose looks="${looks}" early="{a}" late="{b}"/></RetryUntilSuccessful>`;
  const { start, clock, executor } = await rig({ nodes: [dosing(doses, false)] });
  const mission = start(xml);
  await clock.sleep(50);
  await mission.suspend();
  const { status, blackboard } = await (await executor.restore(missionOf(xml), throughJson(mission.snapshot()))).result;
  expect([status, doses, blackboard]).toEqual(['SUCCEEDED', [100], { a: 1, b: 2 }]);
});

test.each([
  ['never', [100]],
  ['always', [300]],
])('the same in a pause, unless it has looked at its signal: %s', async (looks, expected) => {
  const doses = [];
  const { start, clock } = await rig({ nodes: [dosing(doses, true)] });
  const mission = start(`<Dose looks="${looks}"/>`);
  clock.setTimer(50, () => mission.pause());
  clock.setTimer(200, () => mission.resume());
  expect([(await mission.result).status, doses]).toEqual(['SUCCEEDED', expected]);
});

test('one that returns because it has seen the signal is interrupted', async () => {
  const { start, clock, executor } = await rig({ nodes: [dosing([], false)] });
  const mission = start('<Dose looks="always"/>');
  await clock.sleep(50);
  await mission.suspend();
  const { failure } = await (await executor.restore(mission.definition, mission.snapshot())).result;
  expect(failure.code).toBe('interrupted');
});

const kinds = {
  async: (repeatable, calls) => action('Lift', { repeatable, run: (_, { sleep }) => calls.push(0) && sleep(100) }),
  polled: (repeatable, calls) =>
    polledAction('Lift', { repeatable, start: () => calls.push(0) && 'RUNNING', poll: () => 'RUNNING' }),
  sync: (repeatable, calls) => syncAction('Lift', { repeatable, run: () => void calls.push(0) }),
};

test.each([
  ['async', false, 'async', true],
  ['async', true, 'async', false],
  ['polled', false, 'polled', true],
  ['polled', false, 'async', true],
  ['async', false, 'sync', true],
])('it runs twice only if it was and is repeatable: %s %s, then %s %s', async (kind, was, newKind, is) => {
  const calls = [];
  const { mission } = await restart('<Lift/>', [kinds[kind](was, calls)], [kinds[newKind](is, calls)]);
  expect([(await mission.result).failure.code, calls.length]).toEqual(['interrupted', 1]);
});

test("a restarted action's inputs pass through today's ports and today's names", async () => {
  const seen = [];
  const lift = (ports, places) =>
    action('Lift', {
      repeatable: true,
      ports: {
        ...ports,
        from: input({ name: 'place', parse: (name) => places[name], accept: () => undefined }),
        to: input({ name: 'place', parse: (name) => places[name], accept: () => undefined }),
      },
      run: (inputs, { sleep }) => seen.push(inputs) && sleep(100),
    });
  const { mission } = await restart(
    '<Lift from="dock" to="{goal}"/>',
    [lift({ height: input.number({ default: 5 }) }, { dock: 1, shelf: 2, bin: 3 })],
    [
      lift(
        { height: input.number({ default: 1 }), speed: input.number({ default: 0.1 }) },
        { dock: 10, shelf: 20, bin: 30 },
      ),
    ],
    { blackboard: { goal: 'shelf' }, edit: ({ blackboard }) => blackboard.set('goal', 'bin') },
  );
  await mission.result;
  expect(seen).toEqual([
    { height: 5, from: 1, to: 2 },
    { height: 1, speed: 0.1, from: 10, to: 20 },
  ]);
});

test("an input that today's port refuses fails the mission, and the cleanup runs", async () => {
  const lift = (max) =>
    action('Lift', { repeatable: true, ports: { height: input.number({ max }) }, run: (_, { sleep }) => sleep(100) });
  const xml = '<Finally><Lift height="{h}"/><Log message="lowered"/></Finally>';
  const { mission, log } = await restart(xml, [lift(9)], [lift(1)], { blackboard: { h: 5 } });
  expect([(await mission.result).failure.code, log]).toEqual(['bad-input', ['0 lowered']]);
});

class Limit {}
const Use = action('Use', {
  repeatable: true,
  ports: { limit: input.unknown({ default: 2 }) },
  run: (_, { sleep }) => sleep(100),
});
const Peek = syncAction('Peek', { run: (_, { blackboard }) => void blackboard.get('limit') });

test.each([
  '<Sequence><Drive/><Use limit="{limit}"/></Sequence>',
  '<Use limit="{limit}"/>',
  '<Sequence><Drive/><Peek/></Sequence>',
  '<Sequence><Drive/><Script code="copy := limit"/></Sequence>',
])('a value that could not be stored is lost, and reading it fails: %s', async (xml) => {
  const { mission } = await restart(xml, [Use, Peek], undefined, { blackboard: { limit: new Limit() } });
  expect((await mission.result).reason).toContain('"limit" held an instance of Limit');
});

test('it stays lost through a second restart, until it is written', async () => {
  const xml = '<Sequence><Drive/><Use limit="{limit}"/></Sequence>';
  const { mission, executor } = await restart(xml, [Use], undefined, { blackboard: { limit: new Limit() } });
  await mission.suspend();
  const again = await executor.restore(missionOf(xml), throughJson(mission.snapshot()));
  expect(() => again.blackboard.get('limit')).toThrow('lost in the restart');
  again.blackboard.set('limit', 1);
  expect((await again.result).status).toBe('SUCCEEDED');
});

test('so is one in a snapshot of format 1', async () => {
  const nodes = [{ uid: 1, type: 'Use', status: 'IDLE', keys: [['limit', { $: 'undefined' }, 1]] }];
  const state = { activeMs: 0, lastUid: 1, frozen: false, nodes, inFlight: [], lingering: [] };
  const omitted = ['the key "limit" holds an instance of Limit'];
  const snapshot = { format: 1, id: 'm', elapsedMs: 0, paused: false, omitted, state };
  const mission = await (await rig({ nodes: [Use] })).executor.restore(missionOf('<Use limit="{limit}"/>'), snapshot);
  expect((await mission.result).failure.code).toBe('lost-value');
});

test('a control whose place could not be stored does not start over', async () => {
  const Steps = control('Steps', { state: () => ({ place: new Limit() }), tick: ({ children }) => children[0].tick() });
  const { mission, log } = await restart('<Steps><Drive/></Steps>', [Steps]);
  expect([(await mission.result).failure.code, log]).toEqual(['lost-value', []]);
});

test('a cleanup that was cut off goes on when its mission is canceled', async () => {
  const cleanup = '<Sequence><Work name="a" takes="20"/><Drive name="b"/><Work name="c"/></Sequence>';
  const { mission, log } = await restart(
    `<Sequence><Finally><Work takes="10"/>${cleanup}</Finally><Work/></Sequence>`,
    [],
  );
  expect((await mission.cancel()).status).toBe('CANCELED');
  expect(log).toEqual(['0 b start', '100 b done', '100 c start', '200 c done']);
});

test('a restore and a cancel run the cleanups that the cancel alone would have, and nothing else', async () => {
  const leaves = fc.constantFrom(
    '<Drive name="@" takes="30" claims="a"/>',
    '<Drive name="@" takes="20"/>',
    '<Beep name="@"/>',
    '<Sleep msec="25"/>',
  );
  const owed = fc.tuple(
    randomTree({ leaves, parents: PARENTS.filter(([tag]) => !/^(Finally|Lock)/.test(tag)), depth: 2 }),
    fc.nat(3),
  );
  const xmlOf = ([work, shape], name: string) =>
    `<Finally><Lock resource="${name}">${shape ? work : `<Timeout msec="35">${work}</Timeout>`}</Lock><Sequence><Drive name="${name}" takes="15"/><Beep name="${name}2"/></Sequence></Finally>`;
  await fc.assert(
    fc.asyncProperty(
      owed,
      owed,
      fc.nat(120),
      fc.boolean(),
      fc.boolean(),
      async (first, second, time, pauses, suspends) => {
        const xml = `<Finally><Parallel>${xmlOf(first, 'left')}${xmlOf(second, 'right')}</Parallel><Beep name="last"/></Finally>`;
        const run = async (restarts: boolean) => {
          const beeps = [];
          const Beep = syncAction('Beep', { run: (_, { node }) => void beeps.push(node.name) });
          const { start, clock, executor, log } = await rig({ nodes: [Beep] });
          let mission = start(xml, { blackboard: { mode: 0 } });
          await clock.sleep(time + 0.5);
          if (pauses) await mission.pause();
          if (mission.status !== 'RUNNING' && mission.status !== 'PAUSED') return [];
          if (restarts) {
            const killed = throughJson(mission.snapshot());
            await mission.suspend();
            mission = await executor.restore(missionOf(xml), suspends ? throughJson(mission.snapshot()) : killed);
          }
          const [lines, heard] = [log.length, beeps.length];
          await mission.cancel();
          expect([...log.slice(lines), ...beeps.slice(heard)].filter((line) => /^n\d|n\d+ start/.test(line))).toEqual(
            [],
          );
          return beeps.filter((name) => !name.startsWith('n')).sort();
        };
        expect(await run(true)).toEqual(await run(false));
      },
    ),
    { seed: Number(process.env.SEED ?? 2), endOnFailure: true, numRuns: Number(process.env.RUNS ?? 60) },
  );
});
