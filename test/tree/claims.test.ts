import { polledAction } from 'missiontree';
import { expect, test } from 'vitest';
import { cancel, rig, runTree } from '../run-tree.js';

const starts = (log) => log.filter((line) => line.endsWith('start'));

test('claims on one thing take turns, in order, across missions', async () => {
  const { log, start } = await rig();
  await Promise.all(['a', 'b', 'c'].map((name) => start(`<Drive name="${name}" claims="r1"/>`).result));
  expect(starts(log)).toEqual(['0 a start', '100 b start', '200 c start']);
});

test('a mission that claims again and again does not starve one that waits', async () => {
  const { log, start } = await rig();
  const greedy = start('<Repeat num_cycles="3"><Drive name="a" claims="r1"/></Repeat>');
  start('<Drive name="b" claims="r1"/>');
  await greedy.result;
  expect(starts(log).slice(0, 2)).toEqual(['0 a start', '100 b start']);
});

test('a lock is held until its child has stopped and cleaned up', async () => {
  const { clock, log, start } = await rig();
  const first = start('<Lock resource="door"><Finally><Drive stopsIn="30"/><Drive name="close"/></Finally></Lock>');
  const second = start('<Lock resource="door"><Drive name="next"/></Lock>');
  clock.setTimer(50, () => first.cancel());
  await second.result;
  expect(starts(log)).toEqual(['0 Drive start', '80 close start', '180 next start']);
});

test('descendants share the claim of a lock, one at a time', async () => {
  const { log } = await runTree(
    '<Lock resource="r1"><Parallel><Drive name="a" claims="r1"/><Drive name="b" claims="r1"/></Parallel></Lock>',
  );
  expect(starts(log)).toEqual(['0 a start', '100 b start']);
});

test('a lock that must not wait fails with the name of the holder', async () => {
  const { start } = await rig();
  start('<Lock name="first" resource="door"><Drive/></Lock>', { id: 'm1' });
  const { failure } = await start('<Lock resource="door" wait="false"><Drive/></Lock>').result;
  expect(failure).toMatchObject({ code: 'resource-held', message: '"door" is held by first of mission m1.' });
});

test('a cycle of waits fails one claim and names the holders', async () => {
  const { start } = await rig();
  const cross = (a, b) =>
    start(`<Lock name="holds_${a}" resource="${a}"><Delay delay_msec="5"><Drive claims="${b}"/></Delay></Lock>`).result;
  const [first, second] = await Promise.all([cross('a', 'b'), cross('b', 'a')]);
  expect([first.status, second.failure.code]).toEqual(['SUCCEEDED', 'deadlock']);
  expect(second.reason).toMatch(/holds_a.*holds_b/);
});

test('a new branch does not take the lock that the cleanup of the old one needs', async () => {
  const { log } = await runTree(
    `<ReactiveFallback>
      <Lock resource="arm" _failureIf="!urgent"><Drive name="urgent"/></Lock>
      <Finally><Drive name="work"/><Drive name="stow" claims="arm"/></Finally>
    </ReactiveFallback>`,
    { blackboard: { urgent: false }, at: { 50: (mission) => mission.blackboard.set('urgent', true) } },
  );
  expect(starts(log)).toEqual(['0 work start', '50 stow start', '150 urgent start']);
});

test("a pause frees an action's claim but keeps a lock, which fails an urgent mission", async () => {
  const { clock, start } = await rig();
  const paused = start('<Lock name="keeper" resource="door"><Drive claims="r1"/></Lock>');
  await clock.sleep(10);
  await paused.pause();
  expect((await start('<Drive claims="r1"/>', { urgent: true }).result).status).toBe('SUCCEEDED');
  expect((await start('<Drive claims="door"/>', { urgent: true }).result).reason).toMatch(/keeper .* is paused/);
  await paused.cancel();
});

test('what has not stopped stays claimed, and others fail on it until it has', async () => {
  const { clock, executor, start } = await rig({ graceMs: 100 });
  const deaf = start('<Drive name="deaf" claims="r1" stopsIn="1000"/>');
  const waiting = start('<Drive claims="r1"/>');
  clock.setTimer(10, () => cancel(deaf));
  expect((await waiting.result).reason).toMatch(/resource-blocked: .* deaf .* may not have stopped/);
  await clock.sleep(1000);
  expect(executor.claims).toEqual([]);
});

test.each(['<Drive claims="r1" ends="lost"/>', '<Lock resource="r1"><Drive ends="lost"/></Lock>'])(
  'a mission that waits behind an unknown outcome does not move: %s',
  async (lost) => {
    const { start, log } = await rig();
    start(lost);
    const waiters = ['<Drive name="next" claims="r1"/>', '<Lock resource="r1"><Drive name="next"/></Lock>'];
    for (const { failure } of await Promise.all(waiters.map((xml) => start(xml).result))) {
      expect(failure).toMatchObject({
        code: 'resource-blocked',
        message: expect.stringContaining('may not have stopped'),
      });
    }
    expect(log.join()).not.toContain('next');
  },
);

const Jammed = polledAction('Jammed', { poll: () => 'RUNNING', halt: () => JSON.parse('{') });

test.each([
  '<Drive name="lost" claims="r1" ends="lost"/>',
  '<Lock resource="r1"><Drive name="lost" ends="lost"/></Lock>',
  '<Timeout msec="5"><Lock resource="r1"><Jammed name="lost"/></Lock></Timeout>',
  '<Timeout msec="5"><Drive name="lost" claims="r1" stopsIn="9000"/></Timeout>',
])('what may still be moving is blocked until the owner says that it is safe: %s', async (xml) => {
  const { start, executor } = await rig({ nodes: [Jammed] });
  await start(xml, { id: 'm1' }).result;
  expect(executor.claims).toMatchObject([{ resource: 'r1', node: { name: 'lost' }, blocked: true }]);
  expect((await start('<Drive claims="r2;r1"/>').result).failure).toMatchObject({
    code: 'resource-blocked',
    message: '"r1" is blocked, since lost of mission m1 may not have stopped. Unblock it when that is safe.',
  });
  expect([executor.unblock('r1'), executor.unblock('r1'), executor.claims]).toEqual([true, false, []]);
  expect((await start('<Drive claims="r1"/>').result).status).toBe('SUCCEEDED');
});

test('a robot that did stop beside the lost one is not blocked', async () => {
  const { start, executor } = await rig();
  await start('<Parallel><Drive claims="r1" ends="lost"/><Drive claims="r2" takes="900"/></Parallel>').result;
  expect(executor.claims.map(({ resource }) => resource)).toEqual(['r1']);
});

test('neither unblock nor the late end of an unblocked action takes a claim from the next holder', async () => {
  const { clock, start, executor } = await rig({ graceMs: 100 });
  await start('<Timeout msec="5"><Drive claims="r1" stopsIn="500"/></Timeout>').result;
  executor.unblock('r1');
  const next = start('<Drive name="next" claims="r1" takes="2000"/>');
  await clock.sleep(1000);
  expect(executor.unblock('r1')).toBe(false);
  expect(executor.claims).toMatchObject([{ node: { name: 'next' }, blocked: false }]);
  await next.result;
});
