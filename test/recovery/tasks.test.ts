import { action, checkMission, input, parseMission } from 'missiontree';
import { parseDatabase, parseTasks, recovery, recoveryTree } from 'missiontree/recovery';
import { describe, expect, test } from 'vitest';
import { parseCondition } from '../../src/recovery/tasks/condition.js';
import { formatMission } from '../../src/xml/format-mission.js';
import { always, assistedRig } from './rig.js';

/** A file whose task `main` has these steps, one a line from line 5. */
const fileOf = (steps: string[], head = 'params: []', more = '') =>
  `tasks:\n  main:\n    ${head}\n    steps:\n${steps.map((step) => `    - ${step}\n`).join('')}${more}`;
const step = (id: string) => `{action: Step, params: {id: ${id}}}`;
const op = (name: string, params: string, returns = '') => `{op: ${name}, params: {${params}}, var: [${returns}]}`;
const assign = (name: string, value: string) => op('assign', `var_name: ${name}, value: ${value}`, name);

async function run(text: string, { blackboard = {}, ...options } = {}) {
  const { executor, steps, log, beliefs } = await assistedRig(options);
  const result = await executor.start(parseTasks(text, { tree: 'main' }), { blackboard }).result;
  return { ...result, steps: steps.join(' '), log, beliefs };
}

test.each([
  [[assign('r', '[1, {a: no}]')], [1, { a: false }]],
  [[assign('r', '"{not_a_key}"')], '{not_a_key}'],
  [[assign('r', '"no"')], 'no'],
  [[assign('r', 'null')], null],
  [[assign('r', '1'), op('increment', 'var_name: r', 'r')], 2],
  [[op('decrement', 'var_name: p', 'p'), op('decrement', 'var_name: p', 'p'), assign('r', 'var.p')], 3],
  [[assign('a', '[]'), op('make_boolean', 'var_name: a, bool_name: r', 'r')], false],
  [[assign('a', '""'), op('negate', 'var_name: a, negate_name: r', 'r')], true],
  [[assign('a', '[4, 5]'), op('get_index', 'var_name: a, idx: -1, idx_name: r', 'r')], 5],
  [[op('check_value', 'var_name: p, value: 5.0, check_name: r', 'r'), '{op: noop}'], true],
  [['{action: Step, params: {id: 1, value: params.p}, var: [made]}', assign('r', 'var.made')], 5],
])('%j returns %j', async (steps, result) => {
  const { blackboard } = await run(fileOf(steps, 'params: [p]\n    var: [r]'), { blackboard: { p: 5 } });
  expect(blackboard['var.r']).toEqual(result);
});

const COUNTING = fileOf(
  [
    assign('n', '0'),
    '{loop: count, params: {condition: var.n < 3, loop_body: {task: body, params: {n: var.n, name: false}, var: [n]}}}',
    '{action: update_beliefs, params: {beliefs: {counted: true}}}',
  ],
  'var: [n]',
  `  body:
    params: [n, name]
    var: [n]
    steps:
    - {choice: odd, params: {condition: params.n % 2 or params.name, if_true: ${step('odd')}, if_false: ${step('even')}}}
    - {choice: never, params: {condition: false, if_true: {op: abort}}}
    - ${op('increment', 'var_name: n', 'n')}`,
);

test('a task is called with fresh variables and typed values, also after it has been written as XML', async () => {
  const { steps, blackboard, beliefs } = await run(COUNTING);
  expect([steps, blackboard['var.n'], beliefs.get('counted')]).toEqual(['even odd even', 3, 1]);

  const xml = formatMission(parseTasks(COUNTING, { tree: 'main' }));
  const again = await assistedRig();
  await again.executor.start(parseMission(xml)).result;
  expect(again.steps.join(' ')).toBe(steps);
  expect(
    checkMission(xml, { plugins: [recovery()], nodes: again.executor.nodes.filter(({ type }) => type === 'Step') }),
  ).toEqual([]);
});

test('help within a loop keeps the variables, and a restart clears them', async () => {
  const assisted = (answer) => ({ fails: { odd: 1 }, rules: always(answer), wholeMissions: true });
  expect((await run(COUNTING, assisted('again'))).steps).toBe('even odd! odd even');
  expect((await run(COUNTING, assisted('next'))).steps).toBe('even odd! even');
  expect((await run(COUNTING, assisted('restart main'))).steps).toBe('even odd! even odd even');

  const counted = fileOf([op('increment', 'var_name: p', 'p'), step('x')], 'params: [p]\n    var: [p]');
  const after = async (answer) =>
    (await run(counted, { ...assisted(answer), fails: { x: 1 }, blackboard: { p: 0 } })).blackboard['var.p'];
  expect([await after('restart'), await after('previous')]).toEqual([1, 2]);
});

test('an answer can give what the step that it passes over would have returned', async () => {
  const text = fileOf(['{action: Step, params: {id: x}, var: [made]}'], 'var: [made]');
  const assisted = (answer) => ({ fails: { x: 1 }, rules: always(answer, 1), wholeMissions: true });
  expect((await run(text, assisted({ resume: 'next', set: { made: 7 } }))).blackboard['var.made']).toBe(7);
});

test('a task serves as a recovery tree, and leaves the variables of the one that failed alone', async () => {
  const text = fileOf(
    [assign('a', '1'), step('x')],
    'var: [a]',
    `  mend: {params: [how], steps: [${assign('a', '2')}, ${step('params.how')}]}`,
  );
  const rules = [{ strategies: [recoveryTree('mend', { blackboard: { how: 'gently' } })] }];
  const { steps, blackboard } = await run(text, { fails: { x: 1 }, rules, wholeMissions: true });
  expect([steps, blackboard['var.a']]).toEqual(['x! gently x', 1]);
});

test.each([
  [['{op: abort}'], 'params: []', 'tasks.yaml:5:7 abort aborted'],
  [
    [assign('a', '[]'), op('get_index', 'var_name: a, idx: 0, idx_name: b', 'b')],
    'params: []',
    ':6:7 get_index action-error: [] has no item 0.',
  ],
  [[assign('a', 'x'), '{choice: c, params: {condition: var.a > 1}}'], 'params: []', ':6:7 c bad-condition'],
  [
    [`{choice: c, params: {condition: false, if_true: ${assign('a', '1')}}}`],
    'var: [a]',
    'returns "a", but no step has set it',
  ],
  [[step('x')], 'params: [shelf]', 'no value for "shelf". Give one, as in --set shelf='],
])('%j fails at its line', async (steps, head, reason) => {
  expect((await run(fileOf(steps, head))).reason).toContain(reason);
});

test.each([
  ['{acton: Step}', '5:8 error unknown-key'],
  ['{action: Step, task: main}', 'This one has action and task'],
  ['{task: mian}', '5:14 error unknown-task: There is no task "mian". Did you mean "main"?'],
  ['{task: other}', 'The task other takes where.'],
  ['{task: other, params: {were: 1}}', 'takes no "were". Did you mean "where"?'],
  ['{task: other, params: {where: 1}, var: [x]}', 'returns no "x"'],
  ['{op: asign}', 'Did you mean "assign"?'],
  ['{op: constructor}', 'unknown-op'],
  [op('assign', 'var_name: a, value: 1'), 'The op assign returns a.'],
  [op('increment', 'var_name: a', 'a'), 'no variable or parameter "a" yet'],
  [step('var.p'), 'No earlier step has "p" in its "var". Did you mean "params.p"?'],
  [step('joint_poses.redy'), 'no "redy" among its joint_poses. Did you mean "ready"?'],
  ['{loop: l, params: {condition: true, loop_body: [{op: noop}]}}', 'loop_body is one step, not a list'],
  ['{choice: c, params: {condition: true, if_ture: {op: noop}}}', 'Did you mean "if_true"?'],
  ['{choice: c, params: {condition: true, if_true: {op: noop, vars: []}}}', '5:65 error unknown-key'],
  ['{choice: c, params: {condition: }}', 'The condition is empty'],
  ['{choice: c, params: {condition: params.p = 1}}', '5:39 error bad-condition'],
])('%s is refused', (given, message) => {
  const text = fileOf([given], 'params: [p]', '  other: {params: [where], steps: []}');
  expect(() => parseTasks(text, { database: parseDatabase('arm_joint_poses: {ready: [0]}') })).toThrow(message);
});

test('the engine places its own messages in the YAML, and a mistake in a task that is not called only warns', async () => {
  const { executor } = await assistedRig({
    nodes: [action('Lift', { ports: { height: input.number() }, run: async () => {} })],
  });
  const text = fileOf(
    ['action: Lift\n      params:\n        height: 1,5'],
    'params: []',
    '  other: {steps: [{task: absent}]}',
  );
  const definition = parseTasks(text, { tree: 'main', file: 'my.yaml' });
  expect(definition.warnings).toMatchObject([{ code: 'unknown-task', line: 8 }]);
  expect(() => executor.start(definition)).toThrow('my.yaml:7:9 error bad-literal');
  expect(() => executor.start(parseTasks(fileOf(['{task: main}'])))).toThrow('subtree-cycle');
});

describe('conditions', () => {
  const values = { n: 3, key: 'bolt', none: null, list: [1, 'a'], map: { a: 1 } };
  const holds = (text: string) => parseCondition(text).holds(({ name }) => values[name]);

  test.each([
    ['var.n', true],
    [`${'0 < ('.repeat(45)}1${') < 2'.repeat(45)}`, true],
    ['not var.none and not []', true],
    ["str.upper(' params.key ').strip() in ['BOLT', \"NUT\"]", true],
    ["'params.key' == params.key", false],
    ["' var.none ' == ' None '", true],
    ['( var.none is None or var.n is not None )', true],
    ['var.key not  in ("bolt",)', false],
    ['1 < var.n <= 3 != 4', true],
    ['not var.n == 4', true],
    ['True or False and False', true],
    ['var.none and var.none > 1', false],
    ['-7 % var.n == 2 and 7 // 2 == 3 and 1 + 2 * 3 - 1 == 6', true],
    ["var.list == [True, 'a'] and var.list[-1] == 'a' and 'a' in var.map and len(var.map) == 1", true],
    ["var.n == '3' or int('3.9') != var.n", false],
    ["var.key.startswith('bo') and 'ol' in var.key and .5 < 1e0", true],
  ])('%s is %s', (text, expected) => expect(holds(text)).toBe(expected));

  test.each([
    ['', 'has ended where a value'],
    ['grasped', 'Write var.grasped'],
    ['var.n = 1', 'write =='],
    ['var.n var.n', 'an operator'],
    ["'open", 'Close the quotes'],
    ["__import__('os')", 'is not known'],
    ['var.key.constructor()', 'is not known'],
    ["var.map['constructor']", 'has no item'],
    ['len(1, 2)', 'takes 1'],
    ['1 / 0', 'by zero'],
    [`${'('.repeat(60)}1${')'.repeat(60)}`, 'more than 50'],
    ['not '.repeat(600), '2000 characters'],
  ])('%s is refused', (text, message) => expect(() => holds(text)).toThrow(message));
});
