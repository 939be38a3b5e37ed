import { action, input, parseMission, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { missionOf, pause, resume, rig, runTree } from '../run-tree.js';

const each = (body, items = '{jobs}') => `<ForEach items="${items}" item="{job}" index="{n}">${body}</ForEach>`;
const SAY = '<Log message="{job}"/>';
const DRIVE_AND_SAY = `<Sequence><Drive/>${SAY}</Sequence>`;
const said = (log) => log.filter((line) => !/Drive|Work/.test(line)).map((line) => line.split(' ')[1]);
const set = (key, value) => (mission) => mission.blackboard.set(key, value);
/** While the key `low` is true, the work is halted for a charge. */
const guarded = (work) => `<ReactiveSequence>
  <Fallback><ScriptCondition code="!low"/><Sleep msec="1000" _onSuccess="low := false"/></Fallback>${work}
</ReactiveSequence>`;

test.each([
  ['an array', ['a', 'b']],
  ['a set', new Set(['a', 'b'])],
  ['text', 'a;b'],
  ['JSON', 'json:["a","b"]'],
  ['JSON with no mark', '["a", "b"]'],
])('goes through %s', async (_, jobs) => {
  const { status, log, blackboard } = await runTree(each(SAY), { blackboard: { jobs } });
  expect([status, said(log), blackboard.n]).toEqual(['SUCCEEDED', ['a', 'b'], 1]);
});

test('an empty list succeeds, and what is no list fails the mission', async () => {
  expect(await runTree(each(SAY), { blackboard: { jobs: [] } })).toMatchObject({ status: 'SUCCEEDED', log: [] });
  expect((await runTree(each(SAY), { blackboard: { jobs: { a: 1 } } })).failure.code).toBe('bad-input');
});

test('keeps its list and its place through a halt and a pause, and starts over after its end', async () => {
  const { log } = await runTree(`<Repeat num_cycles="2">${guarded(each(DRIVE_AND_SAY))}</Repeat>`, {
    blackboard: { jobs: ['a', 'b', 'c'], low: false },
    at: { 150: set('low', true), 500: set('jobs', ['z']), 1300: pause, 1400: resume },
  });
  expect(said(log)).toEqual(['a', 'b', 'c', 'z']);
});

test.each(['a', 'b'])('the item %s is done, though its last action made the guard fail', async (draining) => {
  const Deliver = action('Deliver', {
    ports: { job: input.string() },
    async run({ job }, { sleep, log, blackboard }) {
      await sleep(10);
      log('info', job);
      blackboard.set('low', job === draining);
    },
  });
  const work = each('<Sequence><Deliver job="{job}"/><Script code="count += 1"/></Sequence>', 'a;b');
  const { log, blackboard, elapsedMs } = await runTree(guarded(work), {
    nodes: [Deliver],
    blackboard: { low: false, count: 0 },
  });
  expect([said(log), blackboard.count, elapsedMs]).toEqual([['a', 'b'], 2, 1020]);
});

test('no action begins in that halt', async () => {
  const Stamp = syncAction('Stamp', { run: (_, { log }) => log('info', 'stamp') });
  const Drain = action('Drain', {
    run: async (_, { blackboard, clock }) => blackboard.set('low', clock.now() === 0),
  });
  const { log } = await runTree(guarded(each('<Sequence><Drain/><Stamp/></Sequence>', 'a')), {
    nodes: [Stamp, Drain],
    blackboard: { low: false },
  });
  expect(log).toEqual(['1000 stamp']);
});

test('a retry goes on at the item that failed, but another list is begun from its start', async () => {
  const work = each(`<Sequence>${SAY}<ScriptCondition code="tries += 1; tries != 2"/></Sequence>`);
  const retried = (change) =>
    runTree(
      `<RetryUntilSuccessful num_attempts="2"><Sequence _onFailure="${change}">${work}</Sequence></RetryUntilSuccessful>`,
      {
        blackboard: { jobs: [...'abc'], same: [...'abc'], other: [...'xy'], tries: 0 },
      },
    );
  expect(said((await retried('jobs := same')).log)).toEqual([...'abbc']);
  expect(said((await retried('jobs := other')).log)).toEqual([...'abxy']);
});

test('the next item begins afresh, whatever was halted in the last', async () => {
  const inner = `<ForceSuccess><Timeout msec="150">${each(DRIVE_AND_SAY, '{order}')}</Timeout></ForceSuccess>`;
  const { log } = await runTree(`<ForEach items="{orders}" item="{order}">${inner}</ForEach>`, {
    blackboard: { orders: [[...'ab'], [...'xy']] },
  });
  expect(said(log)).toEqual(['a', 'x']);
});

test.each([
  ['ForEach', each(DRIVE_AND_SAY)],
  ['LoopString', `<LoopString queue="{jobs}" value="{job}">${DRIVE_AND_SAY}</LoopString>`],
])('%s goes on after a restart with the list that it began with', async (_, root) => {
  const definition = parseMission(missionOf(root));
  const before = await rig();
  const first = before.executor.start(definition, { blackboard: { jobs: [...'abc'] } });
  await before.clock.sleep(150);
  first.blackboard.set('jobs', ['z']);
  const snapshot = JSON.parse(JSON.stringify(first.snapshot()));
  await first.cancel();
  const after = await rig();
  await (await after.executor.restore(definition, snapshot)).result;
  expect([said(before.log), said(after.log)]).toEqual([['a'], ['b', 'c']]);
});

test('the list is not stored, nor even read, again after each item', async () => {
  const { clock, start } = await rig();
  const jobs = Array.from({ length: 50 }, (_, i) => ({ place: `shelf-${i}` }));
  let reads = 0;
  Object.defineProperty(jobs[49], 'kg', { enumerable: true, get: () => ++reads });
  const mission = start(each('<Drive/>'), { blackboard: { jobs } });
  await clock.sleep(50);
  expect(JSON.stringify(mission.takeChanges(), asPlain)).toContain('shelf-49');
  reads = 0;
  await clock.sleep(100);
  expect(JSON.stringify(mission.takeChanges(), asPlain).match(/shelf-\d+/g)).toEqual(['shelf-1']);
  expect(reads).toBe(0);
  await mission.cancel();
});

const asPlain = (_, value) => (value instanceof Map || value instanceof Set ? [...value] : value);
