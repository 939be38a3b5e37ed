import { answerWith, askPerson, recoveryTree, retry } from 'missiontree/recovery';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { always, assistedRig, nextItem, stepsOf } from './rig.js';

const ROOT = `<Assisted><Sequence name="job">${stepsOf('a x b')}</Sequence></Assisted>`;
const more = `<BehaviorTree ID="Mend">${stepsOf('mend')}</BehaviorTree>`;
const ladder = () => [{ strategies: [retry({ times: 2 }), recoveryTree('Mend'), askPerson({ timeoutMs: Infinity })] }];

test('strategies take their turns, and the request has the context', async () => {
  const { start, steps, inbox, beliefs, clock } = await assistedRig({ fails: { x: 4 }, rules: ladder() });
  beliefs.set('lit', 0.7);
  const mission = start(ROOT.replace('id="x"', 'id="x" value="{v}" made="{m}"'), { more, blackboard: { v: [1n] } });
  const { id, request } = await nextItem(inbox);
  expect(clock.now()).toBe(600 + 1000 + 2000);
  expect(request).toMatchObject({
    ...{ code: 'stuck', message: 'x is stuck.', details: { call: 4 }, beliefs: { lit: 0.7 } },
    path: ['Assisted', 'job', 'x'],
    levels: [{ name: 'job', steps: ['a', 'x', 'b'], step: 1 }],
    attempts: ['retry', 'retry', 'tree Mend'].map((strategy) => ({ strategy, answer: { resume: 'again' } })),
  });
  expect(request.inputs).toEqual({ id: 'x', value: ['1'] });
  expect(request.trace.at(-1)).toMatchObject({ kind: 'action', name: 'x', event: 'failed', code: 'stuck' });
  expect(() => inbox.answer(id, 'restart jbo')).toThrow('Its tasks are: 0 job');
  inbox.answer(id, { resume: 'next', set: { m: 5 } });
  expect(await mission.result).toMatchObject({ status: 'SUCCEEDED', blackboard: { m: 5 } });
  expect(steps.join(' ')).toBe('a x! x! x! mend x! b');
});

test('the first rule that fits takes the request', async () => {
  const unfit = [
    { code: 'timeout' },
    { node: ['a', 'b'] },
    { within: 'other' },
    { beliefs: { lit: true } },
    () => false,
  ];
  const fit = { code: 'stuck', node: 'Step', within: 'job', beliefs: { lit: false } };
  const rules = [...unfit.map((when) => ({ when, strategies: [] })), { when: fit, strategies: [answerWith('next')] }];
  const { start, steps } = await assistedRig({ fails: { x: 1 }, rules });
  await start(ROOT).result;
  expect(steps.join(' ')).toBe('a x! b');
});

test('the port "rule" picks rules by name, and a wrong name is refused at the start', async () => {
  const rules = [...always('again'), { name: 'optional', strategies: [answerWith('next')] }];
  const { start, steps } = await assistedRig({ fails: { x: 1 }, rules });
  expect(() => start(ROOT.replace('<Assisted', '<Assisted rule="optinal"'))).toThrow('Did you mean "optional"?');
  await start(ROOT.replace('<Assisted', '<Assisted rule="optional"')).result;
  expect(steps.join(' ')).toBe('a x! b');
});

test('a strategy that throws, declines, hangs, fails or gives a wrong answer passes the request on', async () => {
  const own = (name, assist, timeoutMs?) => ({ name, assist, timeoutMs });
  let attempts = [];
  const strategies = [
    own('throws', () => Promise.reject(new Error('No link.'))),
    own('declines', async () => undefined),
    own('hangs', (_, { sleep }) => sleep(1e9), 500),
    own('wrong', async () => 'restart nowhere'),
    recoveryTree('Mend'),
    recoveryTree('Absent'),
    askPerson({ timeoutMs: 1000 }),
    own('last', async (request) => {
      ({ attempts } = request);
      return 'again';
    }),
  ];
  const { start, log } = await assistedRig({ fails: { x: 1, mend: 1 }, rules: [{ strategies }] });
  expect(await start(ROOT, { more }).result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 2000 });
  expect(log[0]).toContain('The rules name a recovery tree "Absent"');
  expect(attempts.map(({ problem }) => problem)).toEqual([
    'No link.',
    undefined,
    'Its time ran out.',
    expect.stringContaining('no task "nowhere"'),
    'mend is stuck.',
    expect.stringContaining('no tree "Absent"'),
    'Nobody answered within 1 s.',
  ]);
});

test('a recovery tree is told the reason, and may give the answer; one with a mistake is refused at the start', async () => {
  const { start, steps } = await assistedRig({ fails: { x: 1 }, rules: [{ strategies: [recoveryTree('Mend')] }] });
  const mend = (body) => ({ more: `<BehaviorTree ID="Mend"><Sequence>${body}</Sequence></BehaviorTree>` });
  expect(() => start(ROOT, mend('<Stpe/>'))).toThrow('unknown-node');
  await start(ROOT, mend(`<Step id="{failure_code}"/><Script code="resume := 'previous'"/>`)).result;
  expect(steps.join(' ')).toBe('a x! stuck a x b');
});

test('rounds are limited, and the mission fails with the first-hand reason', async () => {
  const { start, steps } = await assistedRig({ fails: { x: 99 }, rules: always('restart'), maxRounds: 2 });
  const { failure } = await start(ROOT).result;
  expect(steps.join(' ')).toBe('a x! a x! a x!');
  expect(failure).toMatchObject({
    code: 'stuck',
    node: 'x',
    details: { call: 3, assistance: { outcome: expect.stringContaining('2 rounds') } },
  });
});

test('a step that has succeeded gets all its turns anew', async () => {
  const { start } = await assistedRig({ fails: { x: [1, 3, 5] }, rules: always('again', 1) });
  const { status } = await start(`<Assisted><Repeat num_cycles="3">${stepsOf('x')}</Repeat></Assisted>`).result;
  expect(status).toBe('SUCCEEDED');
});

test('what an inner Assisted gave up on is not put to the same rule again', async () => {
  const rules = [{ name: 'inner', strategies: [answerWith('again', { times: 1 })] }];
  const same = await assistedRig({ fails: { x: 9 }, rules, wholeMissions: true });
  expect((await same.start(`<Sequence>${ROOT}</Sequence>`).result).status).toBe('FAILED');
  expect(same.steps.join(' ')).toBe('a x! x!');

  const other = await assistedRig({ fails: { x: 9 }, rules: [...always('next'), ...rules], wholeMissions: true });
  await other.start(`<Sequence>${ROOT.replace('<Assisted', '<Assisted rule="inner"')}${stepsOf('z')}</Sequence>`)
    .result;
  expect(other.steps.join(' ')).toBe('a x! x! z');
});

test('a cancel ends the request, and stops a recovery tree', async () => {
  const asking = await assistedRig({ fails: { x: 1 } });
  const mission = asking.start(ROOT);
  await nextItem(asking.inbox);
  expect((await mission.cancel()).status).toBe('CANCELED');
  expect(asking.inbox.list()).toEqual([]);
  expect(asking.trace.query({ kind: 'request' }).map(({ event }) => event)).toEqual(['raised', 'withdrawn']);

  const { start, clock, log } = await assistedRig({ fails: { x: 1 }, rules: [{ strategies: [recoveryTree('Mend')] }] });
  const mending = start(ROOT, { more: '<BehaviorTree ID="Mend"><Drive takes="900" stopsIn="50"/></BehaviorTree>' });
  clock.setTimer(300, () => mending.cancel());
  expect(await mending.result).toMatchObject({ status: 'CANCELED', elapsedMs: 350 });
  expect(log).toEqual(['200 Drive start', '300 Drive abort', '350 Drive stopped']);
});

test('a pause holds a back-off', async () => {
  const { start, clock } = await assistedRig({ fails: { x: 1 }, rules: [{ strategies: [retry()] }] });
  const mission = start(ROOT);
  clock.setTimer(600, () => mission.pause());
  clock.setTimer(5600, () => mission.resume());
  expect((await mission.result).elapsedMs).toBe(400 + 1000 + 5000);
});

test('an open request, its attempts and the beliefs survive a restart', async () => {
  const first = await assistedRig({ fails: { x: 9 }, rules: ladder() });
  first.beliefs.set('lit', 0.25);
  const mission = first.start(ROOT, { more });
  const item = await nextItem(first.inbox);
  const snapshot = JSON.parse(JSON.stringify(mission.snapshot()));
  expect(snapshot.omitted).toEqual([]);
  await first.executor.close();

  const { executor, inbox, steps, beliefs } = await assistedRig({ fails: { x: 1 }, rules: ladder() });
  const restored = await executor.restore(missionOf(ROOT, more), snapshot);
  expect((await nextItem(inbox)).request).toEqual(item.request);
  expect(beliefs.get('lit')).toBe(0.25);
  inbox.answer(item.id, 'previous');
  const again = await nextItem(inbox);
  expect(again.request.attempts).toHaveLength(4);
  inbox.answer(again.id, 'again');
  expect((await restored.result).status).toBe('SUCCEEDED');
  expect(steps.join(' ')).toBe('a x! x b');
});

test('from each snapshot of the journal, the mission ends as it would have', async () => {
  const root = `<Assisted><Repeat num_cycles="2"><Lock resource="r"><Sequence>${stepsOf('a x b')}</Sequence></Lock></Repeat></Assisted>`;
  const options = {
    fails: { x: 99 },
    rules: [{ strategies: [retry({ times: 1 }), recoveryTree('Mend'), answerWith('next')] }],
  };
  const whole = await assistedRig(options);
  const mission = whole.start(root, { more });
  const cuts = [];
  mission.on(
    'action',
    ({ phase }) => phase === 'end' && cuts.push([whole.steps.length, JSON.stringify(mission.snapshot())]),
  );
  await mission.result;
  expect(whole.steps.join(' ')).toBe('a x! x! mend x! b a x! x! mend x! b');
  for (const [done, snapshot] of cuts) {
    const { executor, steps } = await assistedRig(options);
    const { status } = await (await executor.restore(missionOf(root, more), JSON.parse(snapshot))).result;
    expect([status, ...steps]).toEqual(['SUCCEEDED', ...whole.steps.slice(done)]);
  }
});

test('the reason is the failure that was given up on, not one that was mended before', async () => {
  const { start } = await assistedRig({ fails: { x: 1 }, rules: always('again', 1) });
  const { failure } = await start(ROOT.replace('</Sequence>', '<Before name="early" time="0"/></Sequence>')).result;
  expect(failure).toMatchObject({ code: 'condition-false', node: 'early' });
});
