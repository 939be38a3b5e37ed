import { action, condition, control, decorator, parseMission, polledAction, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { missionOf, rig, runTree } from '../run-tree.js';

const set = (key, value) => (mission) => mission.blackboard.set(key, value);

test.each(['', 'same_tick="true"'])('an endless retry of an instant failure still times out (%s)', async (ports) => {
  const retry = `<RetryUntilSuccessful num_attempts="-1" ${ports}><AlwaysFailure/></RetryUntilSuccessful>`;
  expect(await runTree(`<Timeout msec="50">${retry}</Timeout>`)).toMatchObject({
    elapsedMs: 50,
    failure: { code: 'timeout' },
  });
});

test.each([
  ['<Timeout msec="0"><Sleep msec="500"/></Timeout>', 500],
  ['<Timeout msec="100"><Drive takes="100"/></Timeout>', 100],
  ['<Sleep msec="5000000000"/>', 5e9],
  ['<Repeat num_cycles="3"><Delay delay_msec="0.1"><Sleep msec="0"/></Delay></Repeat>', 0.3],
  ['<Repeat num_cycles="2"><Timeout msec="150"><Drive/></Timeout></Repeat>', 200],
  ['<LoopString queue="a;b;c"><Drive/></LoopString>', 300],
  ['<PipelineSequence><Drive/><Drive/></PipelineSequence>', 200],
])('%s succeeds after %d ms', async (xml, elapsedMs) => {
  expect(await runTree(xml)).toMatchObject({ status: 'SUCCEEDED', elapsedMs: expect.closeTo(elapsedMs) });
});

test('a mission that waits for promises and deadlines is not ticked meanwhile', async () => {
  let ticks = 0;
  const Count = decorator('Count', { tick: ({ child }) => ++ticks && child.tick() });
  const xml =
    '<Count><Timeout msec="9e6"><Sequence><Drive takes="1e6"/><Sleep msec="1e6"/></Sequence></Timeout></Count>';
  await runTree(xml, { nodes: [Count] });
  expect(ticks).toBe(3);
});

test.each([
  '<ReactiveSequence><Before time="35"/><Drive/></ReactiveSequence>',
  '<WhileDoElse><Before time="35"/><Drive/></WhileDoElse>',
  '<PipelineSequence><Before time="35"/><Drive/></PipelineSequence>',
])('%s keeps watch at the beat', async (xml) => {
  expect((await runTree(xml)).log).toContain('40 Drive abort');
});

test('Precondition asks again after a halt', async () => {
  const { log } = await runTree(
    `<RetryUntilSuccessful num_attempts="2">
      <Timeout msec="50"><Precondition if="ready"><Drive/></Precondition></Timeout>
    </RetryUntilSuccessful>`,
    { blackboard: { ready: true }, at: { 20: set('ready', false) } },
  );
  expect(log).toEqual(['0 Drive start', '50 Drive abort', '50 Drive stopped']);
});

test.each([
  ['SequenceWithMemory', 1],
  ['SequenceStar', 2],
])('after a halt, %s has started its first child %d times', async (type, times) => {
  const sequence = `<${type}><Drive name="a" takes="10"/><Drive name="b" takes="45"/></${type}>`;
  const { log } = await runTree(
    `<RetryUntilSuccessful num_attempts="2"><Timeout msec="50">${sequence}</Timeout></RetryUntilSuccessful>`,
  );
  expect(log.filter((line) => line.endsWith('a start'))).toHaveLength(times);
});

test('the nodes that watch a key count every write once', async () => {
  const { log } = await runTree(
    `<Repeat num_cycles="2"><WaitValueUpdate entry="{goal}"><Log message="{goal}"/></WaitValueUpdate></Repeat>`,
    { blackboard: { goal: 'a' }, at: { 55: set('goal', 'a') } },
  );
  expect(log).toEqual(['0 a', '55 a']);
  const twice = (node) => runTree(`<Repeat num_cycles="2">${node}</Repeat>`, { blackboard: { goal: 1 } });
  expect((await twice('<WasEntryUpdated entry="goal"/>')).status).toBe('FAILED');
  const skipped = await twice('<SkipUnlessUpdated entry="goal"><Log message="once"/></SkipUnlessUpdated>');
  expect(skipped).toMatchObject({ status: 'SUCCEEDED', reason: 'skipped', log: ['0 once'] });
});

test('SetBlackboard copies, converts and fails as the reference does', async () => {
  const { blackboard, failure } = await runTree(
    `<Sequence>
      <SetBlackboard output_key="copy" value="{list}"/>
      <SetBlackboard output_key="n" value="7"/>
      <SetBlackboard output_key="{which}" value="007"/>
      <UnsetBlackboard key="list"/>
      <SetBlackboard output_key="again" value="{list}"/>
    </Sequence>`,
    { blackboard: { list: [1], n: 0, which: 'shelf' } },
  );
  expect([blackboard, failure.code]).toEqual([{ copy: [1], n: 7, which: 'shelf', shelf: '007' }, 'unset-input']);
});

test.each([
  ['<Fallback><Drive name="x" ends="failed"/><Before time="0"/></Fallback>', 'x', 'stuck'],
  ['<Fallback><Drive ends="failed"/><Drive name="x" ends="failed"/></Fallback>', 'x', 'stuck'],
  [
    '<Sequence><ForceSuccess><Drive ends="failed"/></ForceSuccess><Before name="x" time="0"/></Sequence>',
    'x',
    'condition-false',
  ],
  ['<RecoveryNode><Drive name="x" ends="failed"/><Drive ends="failed"/></RecoveryNode>', 'x', 'stuck'],
  ['<TryCatch><Drive name="x" ends="failed"/><AlwaysFailure/></TryCatch>', 'x', 'stuck'],
  ['<Sequence><Inverter name="x"><Drive/></Inverter></Sequence>', 'x', 'failed'],
  ['<Sequence><Drive name="x" _failureIf="true"/></Sequence>', 'x', 'condition-false'],
])('the failure of %s names its cause', async (xml, node, code) => {
  expect((await runTree(xml)).failure).toMatchObject({ node, code });
});

test('a reason gives the file, the line, the path through subtrees and the cause', async () => {
  const { executor } = await rig();
  const xml = missionOf(
    '<SubTree ID="Fetch" name="fetch"/>',
    '<BehaviorTree ID="Fetch">\n  <Drive ends="failed"/></BehaviorTree>',
  );
  const { reason } = await executor.start(parseMission(xml, { file: 'job.xml' })).result;
  expect(reason).toBe('job.xml:2:3 fetch/Drive::2 stuck: Drive is stuck.');
});

test.each([
  ['throws', () => JSON.parse('{')],
  ['is async', async () => true],
  ['gives no answer', () => {}],
])('a condition that %s is not a no: all is halted and the mission is FAILED', async (_, question) => {
  const nodes = [condition('Odd', { test: question })];
  const { failure, log } = await runTree(
    '<Parallel><Drive stopsIn="5"/><Delay delay_msec="10"><Inverter><Odd name="odd"/></Inverter></Delay></Parallel>',
    { nodes },
  );
  expect([failure.node, failure.code, log.at(-1)]).toEqual(['odd', 'node-error', '15 Drive stopped']);
});

test('a polled action that throws is halted, and is a FAILURE that a Fallback deals with', async () => {
  const Motor = polledAction('Motor', {
    start: () => 'RUNNING',
    poll: () => JSON.parse('{'),
    halt: ({ log }) => log('info', 'motor off'),
  });
  expect(await runTree('<Fallback><Motor/><AlwaysSuccess/></Fallback>', { nodes: [Motor] })).toMatchObject({
    status: 'SUCCEEDED',
    log: ['10 motor off'],
  });
});

test("a user's control that ends has its running children halted", async () => {
  const Race = control('Race', {
    tick: ({ children }) => children.map((child) => child.tick()).find((status) => status !== 'RUNNING') ?? 'RUNNING',
  });
  const { log } = await runTree('<Race><Drive name="a"/><Drive name="b" takes="900" stopsIn="9"/></Race>', {
    nodes: [Race],
  });
  expect(log.slice(2)).toEqual(['100 a done', '100 b abort', '109 b stopped']);
});

test.each(['<Drive/>', '<Sleep msec="9000"/>'])(
  'a RUNNING node gets the beat though %s below it was halted',
  async (slow) => {
    const Twice = decorator('Twice', {
      state: () => ({ runs: 0 }),
      tick({ child, state }) {
        const status = child.tick();
        return status === 'RUNNING' || ++state.runs === 2 ? status : 'RUNNING';
      },
    });
    const race = `<Parallel success_count="1">${slow}<AlwaysSuccess/></Parallel>`;
    const result = await runTree(`<Timeout msec="500"><Twice>${race}</Twice></Timeout>`, { nodes: [Twice] });
    expect(result).toMatchObject({ status: 'SUCCEEDED', elapsedMs: 10 });
  },
);

test.each([
  ['run', action],
  ['run', syncAction],
  ['poll', polledAction],
  ['test', condition],
  ['tick', decorator],
  ['tick', control],
])('a definition without its "%s" is refused', (body, define) => {
  expect(() => define('Grasp', { onStart() {} })).toThrow(`The node Grasp needs a function "${body}".`);
});

test.each([
  '<Finally>NO<Work ends="failed"/></Finally>',
  '<TryCatch>NO<Work ends="failed"/></TryCatch>',
  '<RecoveryNode>NO<Work ends="failed"/></RecoveryNode>',
  '<RecoveryNode><IfThenElse><Before time="50"/><Work ends="failed"/>NO</IfThenElse><AlwaysSuccess/></RecoveryNode>',
  '<Fallback><Work ends="failed"/><Finally>NO<AlwaysSuccess/></Finally></Fallback>',
])("a condition's no does not replace an action's error in %s", async (xml) => {
  const Silent = condition('Silent', { test: (_, { fail }) => fail('no-data', 'The lidar is silent.') });
  for (const no of ['<Before time="0"/>', '<Silent/>']) {
    expect((await runTree(xml.replace('NO', no), { nodes: [Silent] })).failure.code).toBe('stuck');
  }
});

test.each([
  [{ code: 5, message: 'The motor is hot.' }, 'The motor is hot.'],
  [Object.assign(Object.create(null), { code: 5 }), '{"code":5}'],
  [new Error('fetch failed', { cause: new Error('connect ECONNREFUSED') }), 'fetch failed (connect ECONNREFUSED)'],
  [new RangeError(), 'RangeError'],
])('whatever an action throws is put into words (%#)', async (thrown, message) => {
  const Call = action('Call', { run: () => Promise.reject(thrown) });
  expect((await runTree('<Call/>', { nodes: [Call] })).failure).toMatchObject({ code: 'action-error', message });
});

test('an unknown node is taken for a slip only of a node that could stand in its place', async () => {
  await expect(runTree('<Dock/>')).rejects.toThrow('There is no node "Dock". Define it');
  await expect(runTree('<Dock><Drive/></Dock>')).rejects.toThrow('Did you mean "Lock"?');
  await expect(runTree('<Subtre ID="Main"/>')).rejects.toThrow('Did you mean "SubTree"?');
});
