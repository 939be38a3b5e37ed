import { action, inout, input, listOf, output, syncAction } from 'missiontree';
import { expect, test } from 'vitest';
import { rig, runTree } from '../run-tree.js';

/** A node that copies its port `value` to the key `got`. */
const echo = (port) => ({
  nodes: [
    syncAction('Echo', {
      ports: { value: port, got: output.unknown({ key: '@got' }) },
      run: ({ value }) => ({ got: value }),
    }),
  ],
});
const read = async (port, text, options = {}) =>
  (await runTree(`<Echo value="${text}"/>`, { ...echo(port), ...options })).blackboard.got;

test.each([
  [input.number(), ' -1.5e2 ', -150],
  [input.integer(), '+12', 12],
  [input.integer(), 'HIGH', 2],
  [input.boolean(), 'True', true],
  [input.string(), '007', '007'],
  [input.string(), '{&quot;x&quot;: 1}', '{"x": 1}'],
  [input.numbers(), '0.4; 0.9;', [0.4, 0.9]],
  [input.strings(), '', []],
  [input.choice(['fast', 'slow']), 'slow', 'slow'],
])('literal %#: %s', async (port, text, value) => {
  expect(await read(port, text, { enums: { HIGH: 2 } })).toEqual(value);
});

test.each([
  ...['1,5', '2s', '', '0x10', 'NaN', '1e999'].map((text) => [text, input.number()]),
  ['1e3', input.integer()],
  ['1.5', input.integer()],
  ['-1', input.number({ min: 0 })],
  ['yes', input.boolean()],
  ['1;;2', input.numbers()],
])('"%s" is refused as a literal, and fails the mission from the blackboard', async (text, port) => {
  await expect(read(port, text)).rejects.toThrow(/:1:\d+ error bad-literal: The port "value" of Echo/);
  const xml = '<Fallback><Echo value="{k}"/><AlwaysSuccess/></Fallback>';
  const { failure } = await runTree(xml, { ...echo(port), blackboard: { k: text } });
  expect(failure).toMatchObject({ code: 'bad-input', message: expect.stringContaining('the key "k"') });
});

test('an unset input is its default or absent; a required one fails the mission and names the key', async () => {
  expect(await read(input.number({ default: 4 }), '{k}')).toBe(4);
  expect(await read(input.number({ optional: true }), '{k}')).toBeUndefined();
  const { reason } = await runTree('<Echo value="{sped}"/>', { ...echo(input.number()), blackboard: { speed: 1 } });
  expect(reason).toContain('needs the key "sped", which is not set. Did you mean "speed"?');
});

test("a subtree's literal is converted by the port that reads it", async () => {
  const more = '<BehaviorTree ID="Fetch"><Echo value="{x}"/></BehaviorTree>';
  const through = async (port, text) =>
    (await runTree(`<SubTree ID="Fetch" x="${text}"/>`, { ...echo(port), more })).blackboard.got;
  expect(await through(input.string(), '007')).toBe('007');
  expect(await through(input.number(), '007')).toBe(7);
  expect(await through(input.numbers(), '0.4;0.9')).toEqual([0.4, 0.9]);
});

test("a user's type reads text and checks values, alone and in a list", async () => {
  const shelf = {
    name: 'shelf',
    parse: (text) => ({ aisle: text }),
    accept: (value) => (value.aisle ? value : undefined),
  };
  expect(await read(input(listOf(shelf)), '{k}', { blackboard: { k: ['A', { aisle: 'B' }] } })).toEqual([
    { aisle: 'A' },
    { aisle: 'B' },
  ]);
  const { reason } = await runTree('<Echo value="{k}"/>', { ...echo(input(shelf)), blackboard: { k: { row: 1 } } });
  expect(reason).toContain('{"row":1} is not of the type shelf');
});

test('a second mission from one definition starts clean', async () => {
  const Drain = syncAction('Drain', {
    ports: { list: input.numbers(), spare: input.numbers({ default: [1] }), count: inout.integer() },
    run: ({ list, spare, count }) => ({ count: count + list.splice(0).length + spare.splice(0).length }),
  });
  const { executor, start } = await rig({ nodes: [Drain] });
  const first = start('<RunOnce><Drain list="1;2" count="{n}"/></RunOnce>', { blackboard: { n: 0 } });
  await first.result;
  expect((await executor.start(first.definition, { blackboard: { n: 0 } }).result).blackboard).toEqual({ n: 3 });
});

test('an action follows an input that changes, with no halt', async () => {
  const goals = [];
  const Follow = action('Follow', {
    ports: { path: input.string() },
    async run({ path }, { follow, sleep, clock }) {
      goals.push(path);
      follow('path', (next) => goals.push(`${next} at ${clock.now()}`));
      await sleep(100);
    },
  });
  const replan = `<Delay delay_msec="30"><Script code="path = 'new'"/></Delay>`;
  await runTree(`<Parallel><Follow path="{path}"/>${replan}</Parallel>`, {
    nodes: [Follow],
    blackboard: { path: 'old' },
  });
  expect(goals).toEqual(['old', 'new at 30']);
});

test('a failed action keeps what it wrote before', async () => {
  const Plan = action('Plan', {
    ports: { code: output.integer() },
    async run(_, { outputs }) {
      outputs.code = 208;
      throw new Error('No route.');
    },
  });
  expect(await runTree('<Plan code="{code}"/>', { nodes: [Plan] })).toMatchObject({
    status: 'FAILED',
    blackboard: { code: 208 },
  });
});

test('a node that needs one of several ports fails the mission if all their keys are unset', async () => {
  const Go = action('Go', {
    ports: { goal: input.string({ optional: true }), position: input.string({ optional: true }) },
    needsOneOf: ['goal', 'position'],
    async run() {},
  });
  const run = (ports) =>
    runTree(`<Fallback><Go ${ports}/><AlwaysSuccess/></Fallback>`, { nodes: [Go], blackboard: { dock: 'D1' } });
  expect((await run('goal="{dok}"')).failure).toMatchObject({
    code: 'unset-input',
    message: 'The port "goal" needs the key "dok", which is not set. Did you mean "dock"?',
  });
  expect((await run('goal="{a}" position="{b}"')).status).toBe('FAILED');
  expect((await run('goal="{a}" position="{dock}"')).status).toBe('SUCCEEDED');
  expect((await run('goal="{a}" position="1;2"')).status).toBe('SUCCEEDED');
});

test.each([
  [input.number(), 'infinity', Infinity],
  [input.number({ max: 0 }), '-INF', -Infinity],
  [input.strings(), 'json:["north bay","a;b"]', ['north bay', 'a;b']],
  [input.numbers(), 'json:[1, 2.5]', [1, 2.5]],
])('port %# reads %s as BehaviorTree.CPP does', ({ type }, text, value) => {
  expect(type.parse(text)).toEqual(value);
});

test.each([
  [input.number({ max: 1 }), 'inf', 'too large'],
  [input.integer(), 'inf', 'not a whole number'],
  [input.numbers(), 'json:["a"]', 'is not a number'],
  [input.strings(), "json:['a']", 'not valid JSON'],
  [input.strings(), 'json:{"a":1}', 'is not a list'],
])('port %# refuses %s', ({ type }, text, message) => {
  expect(() => type.parse(text)).toThrow(message);
});
