import { checkMission, control, decorator, input, polledAction, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { missionOf, rig } from '../run-tree.js';

async function claimsRig() {
  const note = (what: string) => void made.log.push(`${made.clock.now()} ${what}`);
  const claiming = { ports: { claims: input.strings() }, claims: ({ claims }) => claims };
  const nodes = [
    polledAction('Reverse', {
      ...claiming,
      repeatable: true,
      state: () => ({ until: 0 }),
      start(_, { state, now }) {
        state.until = now + 50;
        return note('reverse') ?? 'RUNNING';
      },
      poll: (_, { state, now }) => (now < state.until ? 'RUNNING' : 'FAILURE'),
      halt: () => note('halt'),
    }),
    syncAction('Kick', { ...claiming, run: () => note('kick') }),
    syncAction('Try', { ...claiming, waitsForClaims: false, run: () => note('try') }),
    decorator('InZone', {
      claims: () => ['zone', 'door'],
      tick: (node) => (node.previous === 'IDLE' && note('enter')) || node.child.tick(),
    }),
    control('ThenStow', {
      cleanupMs: () => 0,
      tick: ({ children }) => (children[0].tick() === 'FAILURE' ? children[1].tick() : 'RUNNING'),
    }),
  ];
  const made = await rig({ nodes });
  return made;
}

test.each([
  ['<Reverse claims="r1"/>', '130 reverse'],
  ['<Inverter><Kick claims="r1"/></Inverter>', '130 kick'],
])('%s begins when the branch that it replaces has stopped', async (leaf, begins) => {
  const { start, log, executor } = await claimsRig();
  await start(
    `<ReactiveSequence><Fallback><Before time="100"/>${leaf}</Fallback><Drive claims="r1" takes="900" stopsIn="30"/></ReactiveSequence>`,
  ).result;
  expect([log, executor.claims]).toEqual([['0 Drive start', '100 Drive abort', '130 Drive stopped', begins], []]);
});

test('a polled action keeps others waiting, and a pause frees what it held', async () => {
  const { start, log, clock } = await claimsRig();
  const first = start('<Reverse claims="r1"/>');
  const second = start('<Drive claims="r1"/>');
  expect((await start('<Try claims="r1"/>').result).failure.code).toBe('resource-held');
  await clock.sleep(20);
  await first.pause();
  clock.setTimer(10, () => first.resume());
  await Promise.all([first.result, second.result]);
  expect(log).toEqual(['0 reverse', '20 halt', '20 Drive start', '120 Drive done', '120 reverse']);
});

test('one that waits is out of the queue when it is halted or paused', async () => {
  const { start, log, clock } = await claimsRig();
  start('<Drive claims="r1"/>');
  await start('<Timeout msec="10"><Kick claims="r1"/></Timeout>').result;
  const paused = start('<Kick claims="r1"/>');
  await clock.sleep(10);
  await paused.pause();
  await start('<Reverse claims="r1"/>').result;
  await paused.cancel();
  expect(log.slice(2)).toEqual(['100 reverse']);
});

test('a decorator of your own holds its claims as a Lock does', async () => {
  const { start, log } = await claimsRig();
  await start('<Parallel><Drive claims="door"/><InZone><Drive name="in" claims="zone"/></InZone></Parallel>').result;
  expect(log).toEqual(['0 Drive start', '100 Drive done', '100 enter', '100 in start', '200 in done']);
});

test('a control of your own has a cleanup as a Finally does', async () => {
  const { start, log, clock } = await claimsRig();
  const mission = start('<ThenStow><AlwaysFailure/><Drive stopsIn="5"/><Work name="stow"/></ThenStow>');
  await clock.sleep(10);
  await mission.cancel();
  expect(log).toEqual(['0 Drive start', '10 Drive abort', '15 Drive stopped', '15 stow start', '115 stow done']);
});

test.each([
  ['<Fallback><Before time="1"/><Bare/></Fallback>', 1],
  ['<Sequence><Log message="a"/><Bare/></Sequence>', 1],
  ['<Fallback><Before time="1"/><Kick claims=""/></Fallback>', 0],
  ['<Fallback><Before time="1"/><Lock resource="r1"><Bare/></Lock></Fallback>', 0],
  ['<Fallback><Before time="1"/><Sequence><Drive/><Bare/></Sequence></Fallback>', 0],
])('check warns of an action without claims that can begin beside a running branch: %s', async (guard, count) => {
  const nodes = [...(await claimsRig()).executor.nodes, syncAction('Bare', { run() {} })];
  const problems = checkMission(missionOf(`<ReactiveSequence>${guard}<Drive/><Bare/></ReactiveSequence>`), { nodes });
  expect(problems.filter(({ code }) => code === 'unclaimed-overlap')).toHaveLength(count);
});
