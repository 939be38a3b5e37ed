import { checkMission, input, migrateMission, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { missionOf, runTree } from '../run-tree.js';

const blackboard = {
  job: { place: 'lab', kg: 12, tags: ['cold', 'glass'], note: null, 'to whom': 'Ann' },
  jobs: [{ place: 'a' }, { place: 'b' }],
  i: 1,
  stock: new Map([['bolt', 7]]),
  text: 'json:{"list":[1,2,3]}',
};
const script = (code, more = {}) => runTree(`<Script code="${code}"/>`, { blackboard: { ...blackboard, ...more } });
const tree = (id, body) => `<BehaviorTree ID="${id}">${body}</BehaviorTree>`;

test.each([
  ['job.place', 'lab'],
  ['job.kg * 2', 24],
  ["job.place..'!'", 'lab!'],
  ['jobs[i - 1].place', 'a'],
  ['jobs[-1].place', 'b'],
  ['@job.tags[1]', 'glass'],
  ["job['to whom']", 'Ann'],
  ['jobs.length + job.tags.length', 4],
  ["stock['bolt'] + stock.length", 8],
  ['text.list[2]', 3],
  ['isSet(job) && isSet(jobs[1].place)', true],
  ['isSet(gone) || isSet(job.note) || isSet(jobs[2].place) || isSet(job.constructor) || isSet(i.x)', false],
  ['isSet(gone) && gone > 1', false],
  ['jobs.length < 3 || jobs[2].kg > 1', true],
])('%s is %j', async (code, value) => {
  expect((await script(`x := ${code}`)).blackboard.x).toBe(value);
});

test.each([
  ['job.plcae', '"job" has nothing in a field "plcae". Did you mean "place"?'],
  ['jobs[2].place', '"jobs" is a list of 2, with no element 2.'],
  ['job.place.length', '"job.place" is "lab", which has no fields, elements or length.'],
  ['gone.place', 'The key "gone.place" is not set.'],
])('%s fails the mission', async (code, message) => {
  expect((await script(`x := ${code}`)).reason).toContain(message);
});

test.each([
  ['job.kg := 1', 'can only be read'],
  ['jobs[0] = 1', 'can only be read'],
  ["isSet('job')", 'without quotes'],
  [`jobs${'[0]'.repeat(300)}`, 'nested'],
])('script %# is refused', async (code, message) => {
  await expect(script(code)).rejects.toThrow(message);
});

test('a port reads a part, also through a subtree, and follows its keys', async () => {
  const { log } = await runTree(
    `<Repeat num_cycles="2"><Sequence>
      <Log message="{jobs[i].place}"/>
      <SubTree ID="T" one="{jobs[i]}" tags="{job.tags}" _autoremap="true"/>
      <Script code="i := 0"/>
    </Sequence></Repeat>`,
    { blackboard, more: tree('T', '<Sequence><Log message="{one.place}"/><Log message="{tags.length}"/></Sequence>') },
  );
  expect(log).toEqual(['0 b', '0 b', '0 2', '0 a', '0 a', '0 2']);
});

test('a missing field is like an unset key', async () => {
  expect((await runTree('<Drive takes="{job.time}"/>', { blackboard })).log.at(-1)).toBe('100 Drive done');
  expect((await runTree('<Sleep msec="{job.kq}"/>', { blackboard })).reason).toContain('Did you mean "kg"?');
});

test('a key whose own name has a dot wins', async () => {
  const more = { 'job.place': 'own', 'job.arm': { x: 3 } };
  expect((await script('x := job.place .. job.arm.x', more)).blackboard.x).toBe('own3');
  expect((await runTree('<Log message="{job.place}"/>', { blackboard: { ...more, ...blackboard } })).log).toEqual([
    '0 own',
  ]);
});

test('text stays text over a number, if a port for text names the key', async () => {
  const nodes = [syncAction('Say', { ports: { text: input.string() }, run: ({ text }, { log }) => log('info', text) })];
  const { log } = await runTree(
    `<Sequence><Script code="a := 0; a := '007'"/><Say text="{a}"/>
      <Script code="a := 0"/><SetBlackboard output_key="a" value="B7"/><Say text="{a}"/></Sequence>`,
    { nodes },
  );
  expect(log).toEqual(['0 007', '0 B7']);
});

const check = (body, more = '', options = {}) =>
  checkMission(missionOf(body, more), options).map(({ code, message }) => `${code}: ${message}`);

test('the checker follows a part to its key', () => {
  const each = (body) => `<ForEach items="{jobs}" item="{job}">${body}</ForEach>`;
  const given = ['jobs'];
  const called = tree('T', '<Sleep msec="{one.time}" _skipIf="isSet(quick) &amp;&amp; quick"/>');
  expect(check(each('<SubTree ID="T" one="{job.step}"/>'), called, { given })).toEqual([]);
  expect(check('<Sleep msec="{arm.time}"/>', '', { given: ['arm.time'] })).toEqual([]);
  expect(check(each('<Sleep msec="{jobs[n].time}"/>'), '', { given })).toEqual([
    expect.stringMatching(/^never-written: Sleep reads "n"/),
  ]);
  expect(check('<Log message="{order.place}"/>', '', { given: ['ordre'] })).toEqual([
    expect.stringMatching(/reads a part of "order".*Did you mean "ordre"/),
  ]);
  expect(check(each('<SetBlackboard output_key="job.done" value="1"/>'), '', { given })).toEqual([
    expect.stringMatching(/^hidden-field/),
  ]);
  expect(check('<ForEach items="5;soon" item="{t}"><Sleep msec="{t}"/></ForEach>')).toEqual([
    expect.stringMatching(/^bad-literal: .*"soon"/),
  ]);
});

test('check and migrate know what BehaviorTree.CPP lacks', () => {
  const body = `<ForEach items="a" item="{job}"><Sequence>
    <Sleep msec="{job.time}"/><Sleep msec="{arm.time}"/><Sleep msec="1" _skipIf="isSet(job)"/>
  </Sequence></ForEach>`;
  const { needsMissiontree } = migrateMission(missionOf(body));
  expect(needsMissiontree.map(({ reason }) => reason.split(' ')[0])).toEqual(['ForEach', 'msec', '_skipIf']);
  expect(check(body, '', { given: ['arm.time'] })).toEqual([]);
  expect(check(body, '', { given: ['arm.time'], portable: true })).toEqual(
    needsMissiontree.map(({ reason }) => `not-portable: BehaviorTree.CPP cannot run this. ${reason}`),
  );
});
