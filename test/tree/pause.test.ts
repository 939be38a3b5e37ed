import { action, input, polledAction } from 'missiontree';
import { expect, test } from 'vitest';
import { cancel, pause, resume, rig, runTree } from '../run-tree.js';

test('a repeatable action is stopped and starts again, and its sequence keeps its place', async () => {
  const { log } = await runTree('<Sequence><Drive name="a"/><Drive name="b" stopsIn="20"/></Sequence>', {
    at: { 150: pause, 160: pause, 500: resume, 510: resume },
  });
  expect(log.slice(2)).toEqual(['100 b start', '150 b abort', '170 b stopped', '500 b start', '600 b done']);
});

test('a resume waits for the paused attempt to stop', async () => {
  const { log } = await runTree('<Drive stopsIn="200"/>', { at: { 50: pause, 60: resume } });
  expect(log.slice(2)).toEqual(['250 Drive stopped', '250 Drive start', '350 Drive done']);
});

test('other actions finish, but nothing new starts', async () => {
  const { log } = await runTree('<Sequence><Work/><Log message="next"/></Sequence>', {
    at: { 50: pause, 500: resume },
  });
  expect(log).toEqual(['0 Work start', '100 Work done', '500 next']);
});

test('timers hold', async () => {
  const xml = '<Timeout msec="300"><Delay delay_msec="100"><Sleep msec="100"/></Delay></Timeout>';
  const result = await runTree(xml, { at: { 50: pause, 1050: resume, 1150: pause, 2150: resume } });
  expect(result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 2200 });
});

test('pause() resolves when the actions have stopped, and statuses are announced', async () => {
  const { clock, start } = await rig();
  const statuses = [];
  const mission = start('<Drive stopsIn="30"/>').on('status', (status) => statuses.push(status));
  await clock.sleep(10);
  await mission.pause();
  expect(clock.now()).toBe(40);
  await cancel(mission);
  expect(statuses).toEqual(['PAUSED', 'STOPPING', 'CANCELED']);
});

test('pause() does not wait for a cleanup that needs what a paused branch holds', async () => {
  const { clock, start } = await rig();
  const mission = start(`
    <ParallelAll>
      <Lock resource="arm"><Drive takes="500"/></Lock>
      <Timeout msec="10"><Finally cleanup_msec="900"><Drive/><Drive claims="arm"/></Finally></Timeout>
    </ParallelAll>`);
  await clock.sleep(50);
  await mission.pause();
  await clock.sleep(5000);
  mission.resume();
  expect(await mission.result).toMatchObject({ failure: { code: 'timeout' }, elapsedMs: 5650 });
});

test('a relative move keeps its state and its inputs, and does the rest', async () => {
  const legs = [];
  const Advance = action('Advance', {
    ports: { metres: input.number() },
    repeatable: true,
    state: () => ({ done: 0 }),
    async run({ metres }, { state, sleep }) {
      legs.push(metres - state.done);
      for (; state.done < metres; state.done++) await sleep(100);
    },
  });
  const change = (mission) => mission.blackboard.set('far', 50);
  await runTree('<Advance metres="{far}"/>', {
    nodes: [Advance],
    blackboard: { far: 5 },
    at: { 250: pause, 300: change, 400: resume },
  });
  expect(legs).toEqual([5, 3]);
});

test.each([
  [true, ['start 0', 'halt 15', 'start 100', 'end 100']],
  [false, ['start 0', 'end 35']],
])('a polled action with repeatable %s', async (repeatable, expected) => {
  const calls = [];
  const note = (what, { clock }) => calls.push(`${what} ${clock.now()}`);
  const poll = (_, context) => (context.clock.now() >= 30 && note('end', context) ? 'SUCCESS' : 'RUNNING');
  const Motor = polledAction('Motor', {
    repeatable,
    start: (_, context) => note('start', context) && poll(_, context),
    poll,
    halt: (context) => note('halt', context),
  });
  const { elapsedMs } = await runTree('<Motor/>', { nodes: [Motor], at: { 15: pause, 100: resume } });
  expect([calls, elapsedMs]).toEqual([expected, 100]);
});

test.each([55, 500])(
  'after a resume at %i ms, a paused action goes on before a branch that waited for it',
  async (time) => {
    const { log } = await runTree(
      '<Parallel><Drive name="a" stopsIn="20" claims="base"/><Drive name="b" claims="base"/></Parallel>',
      { at: { 50: pause, [time]: resume } },
    );
    expect(log.map((line) => line.replace(/^\d+ /, '')).slice(3)).toEqual(['a start', 'a done', 'b start', 'b done']);
  },
);

test('a pause from within a tick holds back the actions that follow in that tick', async () => {
  const { start, log, clock } = await rig();
  const mission = start('<Sequence><Log message="a"/><Log message="b"/></Sequence>');
  mission.once('log', () => mission.pause());
  clock.setTimer(500, () => mission.resume());
  await mission.result;
  expect(log).toEqual(['0 a', '500 b']);
});

test('a pause from within a guard does not halt the branch that it guards', async () => {
  const { start, log, clock } = await rig();
  const mission = start('<ReactiveSequence><Log message="a"/><Log message="b"/><Work/></ReactiveSequence>');
  clock.setTimer(45, () => mission.once('log', () => mission.pause()));
  clock.setTimer(500, () => mission.resume());
  await mission.result;
  expect(log.filter((line) => line.includes('Work'))).toEqual(['0 Work start', '100 Work done']);
});
