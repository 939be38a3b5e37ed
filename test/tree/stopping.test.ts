import { action, output, polledAction, UnknownOutcomeError } from 'missiontree';
import { expect, test } from 'vitest';
import { cancel, pause, rig, runTree } from '../run-tree.js';

test('the next goal waits until the canceled one has stopped', async () => {
  const { log } = await runTree(`
    <Fallback>
      <Timeout msec="1000"><Drive name="far" takes="5000" stopsIn="300"/></Timeout>
      <Drive name="home" takes="100"/>
    </Fallback>`);
  expect(log).toEqual(['0 far start', '1000 far abort', '1300 far stopped', '1300 home start', '1400 home done']);
});

test('a synchronous successor waits too', async () => {
  const { log } = await runTree(
    `
    <Switch2 variable="{mode}" case_1="a" case_2="b">
      <Drive name="far" takes="5000" stopsIn="300"/><Log message="next"/><AlwaysFailure/>
    </Switch2>`,
    { blackboard: { mode: 'a' }, at: { 1000: (mission) => mission.blackboard.set('mode', 'b') } },
  );
  expect(log).toEqual(['0 far start', '1000 far abort', '1300 far stopped', '1300 next']);
});

test('an urgent branch, ticked before the old one is halted, begins after it has stopped', async () => {
  const { log } = await runTree(
    `<ReactiveSequence>
      <Drive name="dock" _skipIf="battery > 20" _onSuccess="battery := 100"/>
      <Drive name="patrol" takes="1000" stopsIn="300"/>
    </ReactiveSequence>`,
    { blackboard: { battery: 50 }, at: { 500: (mission) => mission.blackboard.set('battery', 10) } },
  );
  expect(log.slice(0, 6)).toEqual([
    '0 patrol start',
    '500 patrol abort',
    '800 patrol stopped',
    '800 dock start',
    '900 dock done',
    '900 patrol start',
  ]);
});

test('an action that a reactive control repeats as a guard does not make its sibling lose its place', async () => {
  const { log } = await runTree(`
    <ReactiveSequence>
      <Log message="guard"/>
      <Sequence>
        <Drive name="first" takes="10"/>
        <ForceSuccess><Timeout msec="10"><Drive name="slow" stopsIn="30"/></Timeout></ForceSuccess>
      </Sequence>
    </ReactiveSequence>`);
  expect(log.filter((line) => line.includes('start'))).toEqual(['0 first start', '10 slow start']);
});

test('branches of a parallel node do not wait for each other', async () => {
  const { log } = await runTree(`
    <ParallelAll>
      <Timeout msec="10"><Drive name="a" stopsIn="500"/></Timeout>
      <Delay delay_msec="20"><Drive name="b"/></Delay>
    </ParallelAll>`);
  expect(log).toEqual(['0 a start', '10 a abort', '20 b start', '120 b done', '510 a stopped']);
});

test('a cancel aborts at once, and is reported when everything has stopped', async () => {
  const { clock, log, start } = await rig();
  const mission = start('<Parallel><Drive name="a" stopsIn="300"/><Drive name="b" stopsIn="200"/></Parallel>');
  await clock.sleep(50);
  mission.cancel('enough');
  mission.cancel('again');
  expect(mission.status).toBe('STOPPING');
  expect(await mission.result).toMatchObject({ status: 'CANCELED', reason: 'enough', elapsedMs: 350 });
  expect(log.slice(2)).toEqual(['50 a abort', '50 b abort', '250 b stopped', '350 a stopped']);
});

test('a cancel before the first tick starts nothing', async () => {
  const { log, start } = await rig();
  expect((await start('<Drive/>').cancel()).status).toBe('CANCELED');
  expect(log).toEqual([]);
});

test('a cancel from a listener, within a tick, keeps the later actions from beginning', async () => {
  const { log, start } = await rig();
  const mission = start('<Sequence><Log message="one"/><Log message="two"/><Drive/></Sequence>');
  mission.on('log', () => mission.cancel());
  expect((await mission.result).status).toBe('CANCELED');
  expect(log).toEqual(['0 one']);
});

test('what a halted action writes or returns late is thrown away', async () => {
  const Late = action('Late', {
    ports: { early: output.string({ key: 'early' }), late: output.string({ key: 'late' }) },
    async run(_, { signal, clock, outputs }) {
      signal.addEventListener('abort', () => {
        outputs.early = 'cleared';
      });
      await clock.sleep(100);
      outputs.late = 'written';
      return { late: 'returned' };
    },
  });
  const { blackboard } = await runTree('<Late/>', { nodes: [Late], at: { 10: cancel } });
  expect(blackboard).toEqual({ early: 'cleared' });
});

test('an action that outstays the grace period fails the mission, and no Fallback or cleanup runs', async () => {
  const { log, executor, start } = await rig({ graceMs: 200 });
  const alarms = [];
  executor.on('unknownOutcome', ({ failure }) => alarms.push(failure.node));
  const result = await start(`
    <Finally>
      <Fallback><Timeout msec="50"><Drive name="deaf" stopsIn="9000"/></Timeout><Log message="fallback"/></Fallback>
      <Log message="cleanup"/>
    </Finally>`).result;
  expect(result).toMatchObject({ status: 'FAILED', elapsedMs: 250, failure: { node: 'deaf', code: 'not-stopped' } });
  expect(log).toEqual(['0 deaf start', '50 deaf abort']);
  expect(alarms).toEqual(['deaf']);
});

test('an unknown outcome stops the other branches and runs no Fallback', async () => {
  const { failure, log } = await runTree(`
    <Parallel>
      <Fallback><Drive name="a" ends="lost"/><Log message="fallback"/></Fallback>
      <Drive name="b" takes="900" stopsIn="10"/>
    </Parallel>`);
  expect(failure).toMatchObject({ node: 'a', code: 'unknown-outcome', message: 'The link broke.' });
  expect(log.slice(2)).toEqual(['100 a lost', '100 b abort', '110 b stopped']);
});

test('a cancel that cannot be confirmed is FAILED, not CANCELED', async () => {
  const Lost = action('Lost', {
    run: (_, { sleep }) => sleep(100).catch(() => Promise.reject(new UnknownOutcomeError('No answer to the cancel.'))),
  });
  const Stuck = polledAction('Stuck', {
    poll: () => 'RUNNING',
    halt() {
      throw new Error('The bus is down.');
    },
  });
  for (const xml of ['<Lost/>', '<Stuck/>']) {
    const result = await runTree(xml, { nodes: [Lost, Stuck], at: { 10: cancel } });
    expect(result).toMatchObject({ status: 'FAILED', failure: { code: 'unknown-outcome' } });
  }
});

test('_while notices a change while its child awaits a promise, and is SKIPPED when that has stopped', async () => {
  const { log, status, reason } = await runTree(
    '<Parallel><Drive takes="900" stopsIn="40" _while="go" _onHalted="halted := true"/><Delay delay_msec="25"><Script code="go = false"/></Delay></Parallel>',
    { blackboard: { go: true } },
  );
  expect(log).toEqual(['0 Drive start', '35 Drive abort', '75 Drive stopped']);
  expect([status, reason]).toEqual(['SUCCEEDED', undefined]);
});

test('catch_on_halt runs a synchronous catch, but never begins an async one', async () => {
  const tryCatch = (last) => `<TryCatch catch_on_halt="true"><Drive name="inspect" stopsIn="5"/>${last}</TryCatch>`;
  expect((await runTree(tryCatch('<Log message="off"/>'), { at: { 10: cancel } })).log).toContain('10 off');
  expect((await runTree(tryCatch('<Drive name="stow"/>'), { at: { 10: cancel } })).log.join()).not.toContain('stow');
});

test.each([
  ['nothing', () => {}],
  ['a promise that rejects', () => Promise.reject(new Error('Late.'))],
])('a polled action that returns %s is halted, in a pause too', async (_, poll) => {
  for (const at of [{}, { 5: pause }]) {
    const calls = [];
    const Open = polledAction('Open', { start: () => 'RUNNING', poll, halt: () => void calls.push('halt') });
    const { failure } = await runTree('<Fallback><Open/><AlwaysSuccess/></Fallback>', { nodes: [Open], at });
    expect([failure.code, calls]).toEqual(['node-error', ['halt']]);
  }
});

test.each([
  [30, undefined, ['40 next']],
  [900, 'not-stopped', []],
  [-1, 'unknown-outcome', []],
])("the promise of a polled action's halt is waited for like an async action: %i ms", async (ms, code, expected) => {
  const Open = polledAction('Open', {
    graceMs: 100,
    poll: () => 'RUNNING',
    halt: ({ clock }) => (ms < 0 ? Promise.reject(new Error('No answer.')) : clock.sleep(ms)),
  });
  const xml = '<Fallback><Timeout msec="10"><Open/></Timeout><Log message="next"/></Fallback>';
  const { failure, log } = await runTree(xml, { nodes: [Open] });
  expect([failure?.code, log]).toEqual([code, expected]);
});
