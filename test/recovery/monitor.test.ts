import { createExecutor } from 'missiontree';
import { heartbeatMonitor, recovery, retry, thresholdMonitor } from 'missiontree/recovery';
import { rehearse } from 'missiontree/testing';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { assistedRig, stepsOf } from './rig.js';

test('leaves set, read and test beliefs, and the trace has actions and changes in one order', async () => {
  const { start, trace } = await assistedRig({ beliefs: { lit: true } });
  const mission = start(`<Sequence>
    <IsBelieved belief="lit"/><IsBelieved belief="unheard_of" max="0.1"/>${stepsOf('a')}
    <SetBelief name="set" belief="lit" value="0.3"/><UpdateBeliefs name="all" beliefs='{"lit": 0.3, "open": true}'/>
    <GetBelief belief="lit" value="{lit}"/><IsBelieved name="sure" belief="lit"/></Sequence>`);
  expect(await mission.result).toMatchObject({ blackboard: { lit: 0.3 }, failure: { node: 'sure' } });
  const lines = (query?) => trace.query(query).map(({ name, event }) => `${name} ${event}`);
  expect(lines()).toEqual([
    'a started',
    'a succeeded',
    'lit changed',
    'set succeeded',
    'open changed',
    'all succeeded',
  ]);
  expect(lines({ kind: 'action', earliestAt: 100, limit: 2 })).toEqual(['set succeeded', 'all succeeded']);
  expect(lines({ missionId: 'other', after: 3 })).toEqual(['open changed']);
});

test('a belief stays between 0 and 1, an old snapshot does not undo a newer one, and the trace is bounded', async () => {
  const { start, beliefs, trace, save, restore, clock } = await assistedRig({ maxTraceEntries: 2 });
  for (const value of [1.1, Number.NaN, '1']) expect(() => beliefs.set('a', value)).toThrow('from 0 to 1');
  expect(() => start('<SetBelief belief="a" value="2"/>')).toThrow('bad-literal');
  expect((await start(`<UpdateBeliefs beliefs='{"a": 1, "b": 7}'/>`).result).status).toBe('FAILED');
  expect(beliefs.toObject()).toEqual({});
  beliefs.set('a', 0.1);
  const saved = save();
  await clock.sleep(1);
  for (const value of [0.2, 0.3]) beliefs.set('a', value);
  restore(saved);
  expect(trace.query().map(({ value }) => value)).toEqual([0.2, 0.3]);
  expect(() => restore({ format: 2 })).toThrow('newer-format');
});

test('a silent heartbeat holds the mission until it beats again', async () => {
  const lidar = heartbeatMonitor({ name: 'lidar', timeoutMs: 1000, response: 'hold' });
  const { start, clock, log, trace } = await assistedRig({ plugins: [lidar] });
  const mission = start('<Drive takes="1200"/>');
  for (const time of [100, 4000, 4900]) clock.setTimer(time, lidar.beat);
  expect(await mission.result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 5200 });
  expect(log).toContain('1100 Drive abort');
  expect(trace.query({ kind: 'fault' }).map(({ recordedAt, event }) => [recordedAt, event])).toEqual([
    [1100, 'raised'],
    [4000, 'cleared'],
  ]);
});

test('a threshold pauses missions, also new ones, and they stay paused when it clears', async () => {
  const battery = thresholdMonitor({ name: 'battery', min: 0.2, hysteresis: 0.1 });
  const { start, clock, faults, log } = await assistedRig({ plugins: [battery] });
  battery.report(Number.NaN);
  const mission = start('<Drive/>');
  battery.report(0.25);
  expect(faults.active).toHaveLength(1);
  battery.report(0.31);
  await clock.sleep(1000);
  expect([faults.active, mission.status, log.length]).toEqual([[], 'PAUSED', 1]);
  mission.resume();
  expect((await mission.result).status).toBe('SUCCEEDED');
});

test('a hold does not resume what someone else has paused', async () => {
  const { start, faults } = await assistedRig();
  const mission = start('<Drive/>');
  mission.pause();
  faults.raise({ name: 'f', message: '', response: 'hold' });
  faults.clear('f');
  expect(mission.status).toBe('PAUSED');
});

test.each([
  ['pause', 'PAUSED'],
  ['hold', 'RUNNING'],
])('a command that has made way for an urgent one does not go on under a fault: %s', async (response, afterwards) => {
  const { executor, faults, clock } = await assistedRig();
  const missionPlan = missionOf('<Drive takes="5000"/>');
  executor.submit({ missionPlan });
  await clock.sleep(100);
  const urgent = executor.submit({ missionPlan, urgent: true });
  await clock.sleep(100);
  faults.raise({ name: 'lidar', message: '', response });
  urgent.cancel();
  await clock.sleep(100);
  expect(executor.missions.map(({ status }) => status)).toEqual(['PAUSED']);
  faults.clear('lidar');
  expect(executor.missions.map(({ status }) => status)).toEqual([afterwards]);
});

test('when a hold clears, an urgent command that came meanwhile still runs alone', async () => {
  const { executor, faults, clock, log } = await assistedRig();
  const patrol = executor.submit({ missionPlan: missionOf('<Drive name="patrol" takes="500"/>') });
  await clock.sleep(100);
  faults.raise({ name: 'lidar', message: '', response: 'hold' });
  executor.submit({ missionPlan: missionOf('<Drive name="dock" takes="300"/>'), urgent: true });
  await clock.sleep(100);
  faults.clear('lidar');
  await patrol.result;
  expect(log.filter((line) => line.endsWith('start'))).toEqual([
    '0 patrol start',
    '200 dock start',
    '500 patrol start',
  ]);
});

test('a pause that someone asks for during a hold outlasts it', async () => {
  const { start, faults } = await assistedRig();
  const mission = start('<Drive/>');
  faults.raise({ name: 'f', message: '', response: 'hold' });
  await mission.pause();
  faults.clear('f');
  expect(mission.status).toBe('PAUSED');
});

test('a hold that clears while a command is making way for an urgent one does not resume it beside that', async () => {
  const { executor, faults, clock, log } = await assistedRig();
  const patrol = executor.submit({ missionPlan: missionOf('<Drive name="patrol" takes="500" stopsIn="200"/>') });
  await clock.sleep(100);
  executor.submit({ missionPlan: missionOf('<Drive name="dock" takes="300"/>'), urgent: true });
  faults.raise({ name: 'lidar', message: '', response: 'hold' });
  await clock.sleep(50);
  faults.clear('lidar');
  await patrol.result;
  expect(log.filter((line) => line.endsWith('start'))).toEqual([
    '0 patrol start',
    '300 dock start',
    '600 patrol start',
  ]);
});

test('what made way for an urgent command with an unknown outcome stays paused when a hold clears', async () => {
  const { executor, faults, clock } = await assistedRig();
  executor.submit({ missionPlan: missionOf('<Drive takes="500"/>') });
  await clock.sleep(100);
  const urgent = executor.submit({ missionPlan: missionOf('<Work takes="300" ends="lost"/>'), urgent: true });
  await clock.sleep(100);
  faults.raise({ name: 'link', message: '', response: 'hold' });
  expect((await urgent.result).failure.code).toBe('unknown-outcome');
  faults.clear('link');
  expect(executor.missions.map(({ status }) => status)).toEqual(['PAUSED']);
});

test('a fault stops the running step and raises a request; nothing goes on while it stands', async () => {
  const { start, clock, faults, log, steps } = await assistedRig({
    rules: [{ when: { code: 'hot' }, strategies: [retry({ times: 5 })] }],
  });
  const mission = start(`<Assisted><Sequence>${stepsOf('a')}<Drive takes="500" stopsIn="50"/></Sequence></Assisted>`);
  const unassisted = start('<Sleep msec="9000"/>');
  clock.setTimer(200, () => faults.raise({ name: 'hot', message: 'The motor is hot.', response: 'request' }));
  clock.setTimer(2000, () => faults.clear('hot'));
  expect((await mission.result).status).toBe('SUCCEEDED');
  expect(log.filter((line) => /^\d+ Drive/.test(line))).toEqual([
    '100 Drive start',
    '200 Drive abort',
    '250 Drive stopped',
    '3250 Drive start',
    '3750 Drive done',
  ]);
  expect([steps, unassisted.status]).toEqual([['a'], 'PAUSED']);
});

test('a monitor says so when the recovery plugin is missing', async () => {
  await expect(createExecutor({ plugins: [heartbeatMonitor({ name: 'h', timeoutMs: 1 })] })).rejects.toThrow(
    'needs the plugin recovery()',
  );
});

test('a scenario answers, believes and raises faults, and its patterns leave the logic alone', async () => {
  const xml = missionOf(`<Assisted><Sequence>
    <IsBelieved belief="lit"/><Choose name="where" question="Where?" choices="l;r" answer="{side}"/>
    <Confirm question="Go?"/><Confirm question="Sure?"/><Go/><SetBelief belief="done"/></Sequence></Assisted>`);
  const scenario = `
    beliefs: {lit: 1}
    leaves: {Go: {takes: 10}}
    monitors: [{name: bump, at: 35s, until: 36s, response: request}]
    answers:
      where: {answer: r, after: 30s}
      Confirm: [yes, no]
      requests: [next, {answer: again, after: 5s}]`;
  const report = await rehearse(xml, { scenario, plugins: () => [recovery()] });
  expect(report).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 50_000, blackboard: { side: 'r' } });

  const failing = { leaves: { '*': 'failure' }, answers: { requests: 'next' } };
  const logic = missionOf(
    '<Assisted><Sequence><Go/><SetBelief belief="a"/><IsBelieved belief="a"/></Sequence></Assisted>',
  );
  expect((await rehearse(logic, { scenario: failing, plugins: () => [recovery()] })).status).toBe('SUCCEEDED');
});

test('an answer for a node that the mission lacks is refused, since it would never be given', async () => {
  const options = { scenario: 'answers:\n  Confrim: yes', plugins: () => [recovery()] };
  await expect(rehearse(missionOf('<Confirm question="Go?"/>'), options)).rejects.toThrow(
    ':2:3 error unknown-node: The mission has no node "Confrim". Did you mean "Confirm"?',
  );
});
