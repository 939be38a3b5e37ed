import { input, polledAction, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { rig } from '../run-tree.js';

/** Each entry takes 200 ms, and those from `fullAt` on fail. */
async function slowDisk({ fullAt = Infinity } = {}) {
  const entries = [];
  const record = async (mission) => {
    const isFull = entries.push(mission.snapshot()) > fullAt;
    await made.clock.sleep(200);
    if (isFull) throw new Error('The disk is full.');
  };
  const note = (what: string) => void made.log.push(`${made.clock.now()} ${what}`);
  const nodes = [
    syncAction('Beep', { ports: { x: input.number({ default: 0 }) }, run: (_, { node }) => note(node.name) }),
    polledAction('Poll', {
      poll: (_, { previous }) => note(previous) ?? (previous === 'IDLE' ? 'RUNNING' : 'SUCCESS'),
    }),
  ];
  const made = await rig({ nodes, beatMs: 50, journal: { record, flush: () => note('flush') } });
  return { ...made, entries };
}

test('an action of any kind begins when its entry is on disk', async () => {
  const { start, log } = await slowDisk();
  await start('<ReactiveSequence><Before time="5000"/><Sequence><Beep/><Work/><Poll/></Sequence></ReactiveSequence>')
    .result;
  expect(log).toEqual(['200 Beep', '400 Work start', '500 Work done', '700 IDLE', '750 RUNNING']);
});

test.each(['<Work/>', '<Beep/>', '<Poll/>'])('a guard halts %s at once, and it never begins', async (leaf) => {
  const { start, log, clock, executor } = await slowDisk();
  const { elapsedMs } = await start(`<ReactiveSequence><Before time="100"/>${leaf}</ReactiveSequence>`).result;
  await clock.sleep(500);
  expect([elapsedMs, log, executor.claims]).toEqual([100, [], []]);
});

test.each(['<Work claims="r1"/>', '<Beep/>'])(
  '%s does not begin in a pause, and the journal learns so',
  async (leaf) => {
    const { start, log, clock, executor, entries } = await slowDisk();
    const mission = start(leaf);
    await clock.sleep(100);
    await mission.pause();
    await clock.sleep(500);
    expect([log, executor.claims, entries.at(-1).state.nodes[0].activity.begun]).toEqual([[], [], false]);
    mission.resume();
    await mission.result;
    expect(log[0]).toMatch(/^800 /);
  },
);

test.each([
  [
    'beside a running branch',
    '<ReactiveSequence><Beep/><Sleep msec="40"/></ReactiveSequence>',
    ['200 Beep', '240 flush', '240 Beep'],
  ],
  [
    'after an action that would run again',
    '<ReactiveSequence><Beep name="a"/><Beep name="b"/></ReactiveSequence>',
    ['200 a', '200 flush', '200 b'],
  ],
  [
    'before a branch that would overtake it',
    '<Parallel><Beep name="a"/><Log message="b"/></Parallel>',
    ['0 flush', '0 a', '0 b'],
  ],
  [
    'in a halt',
    '<Timeout msec="5"><TryCatch catch_on_halt="true"><Sleep msec="9"/><Beep/></TryCatch></Timeout>',
    ['5 flush', '5 Beep'],
  ],
])('a synchronous action %s has the journal flushed', async (_, xml, expected) => {
  const { start, log } = await slowDisk();
  await start(xml).result;
  expect(log).toEqual(expected);
});

test('when the journal rejects, only the cleanups still begin', async () => {
  const { start, log } = await slowDisk({ fullAt: 3 });
  const { failure } = await start(
    '<Finally><Sequence><Work name="a"/><Work name="b"/></Sequence><Sequence><Work name="shut"/><Beep/></Sequence></Finally>',
  ).result;
  expect(failure).toMatchObject({ node: 'b', code: 'journal-error' });
  expect(log).toEqual(['200 a start', '300 a done', '700 shut start', '800 shut done', '1000 Beep']);
});

test('the same when it throws', async () => {
  let room = 3;
  const record = () => {
    if (room-- <= 0) throw new Error('The disk is full.');
  };
  const { log, start } = await rig({ journal: { record } });
  const xml = '<Finally><Sequence><Drive name="a"/><Drive name="b"/></Sequence><Drive name="shut"/></Finally>';
  expect((await start(xml).result).failure).toMatchObject({ node: 'b', code: 'journal-error' });
  expect(log).toEqual(['0 a start', '100 a done', '100 shut start', '200 shut done']);
});
