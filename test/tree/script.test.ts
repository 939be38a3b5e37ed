import { expect, test } from 'vitest';
import { rig, runTree } from '../run-tree.js';

const script = (code: string) =>
  `<Script code="${code.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;')}"/>`;
const blackboard = {
  n: 3,
  word: 'dock',
  shelf: '007',
  big: 2n ** 63n,
  bigger: 2n ** 63n + 1n,
  ten: '10.0',
  nine: '9.0',
};

test.each([
  ['1 + 2 * 3 - 4 / 8', 6.5],
  ['-n * -2', 6],
  ['0x1F & 6 | 8 ^ 1', 15],
  ['4294967296 | 1', 4294967297],
  ['~5', -6],
  ['+1.5 - +1 +2', 2.5],
  [`"it's " .. 'a "b"'`, `it's a "b"`],
  ['1 + \\\n 2', 3],
  ['(größe := 2) * (速度 := 3) + größe + 速度', 11],
  ['1e3 + 2.5E-1', 1000.25],
  ['0 <= n < 5', true],
  ['5 > n > 4', false],
  ['0.1 + 0.2 == 0.3', true],
  ['0 / 0 < 1 || 0 / 0 >= 1', false],
  ["!(n == 3) || word != 'dock'", false],
  ["n > 5 ? 'far' : n > 2 ? 'near' : 'here'", 'near'],
  ["word + '_' .. n", 'dock_3'],
  ["word < 'door'", true],
  ["n == '3'", true],
  ['true + true', 2],
  ['RED + 1', 5],
  ["'RED' == 4", true],
  ["'A' .. shelf", 'A007'],
  ['shelf + 1', 8],
  ["shelf == '007'", true],
  ['ten > nine', true],
  ['big == bigger', false],
  ['@n += 2', 5],
  ["n = '12'", 12],
])('%s is %s', async (expression, value) => {
  const result = await runTree(script(`x := ${expression}`), { blackboard, enums: { RED: 4 } });
  expect([result.reason, result.blackboard.x]).toEqual([undefined, value]);
});

test.each([
  ['x := missing', 'The key "missing" is not set.'],
  ['fresh = 1', 'Write := to create it.'],
  ['x := word * 2', '"dock" is not a number.'],
  ['n = word', '"dock" is not a number.'],
  ['x := 1.5 & 1', 'Bits need whole numbers'],
  ['x := word && true', '"dock" is not true or false.'],
])('%s fails the mission, past any Fallback', async (code, message) => {
  const { failure } = await runTree(`<Fallback>${script(code)}<AlwaysSuccess/></Fallback>`, { blackboard });
  expect(failure).toMatchObject({ code: 'script-error', message: expect.stringContaining(message) });
});

test.each([
  ['', 'expected a value but found the end'],
  ['x := (1', 'At character 8: expected ")"'],
  ['x := 2s', '"2s" is not a number'],
  ['x := “a”', 'plain quotes'],
  ['x := "a', 'no closing "'],
  ['x := 3é', '"3é" is not a number'],
  ['x := +n', 'expected a value but found "+"'],
  ['x := 6 \\2', 'has no meaning'],
  ["x := 'a", 'no closing'],
  ['x := {n}', 'without braces'],
  ['a > 1 and b', 'Write && for "and"'],
  ['a + 1 = 2', 'To compare, write =='],
  [`x := ${'('.repeat(5000)}`, 'are nested'],
  [`x := 1${'+1'.repeat(5000)}`, 'are nested'],
])('case %# is refused before anything moves', async (code, message) => {
  const { start } = await rig();
  expect(() => start(script(code))).toThrow(message);
});

test('a script can come from the blackboard', async () => {
  expect((await runTree('<Script code="{code}"/>', { blackboard: { code: 'x := 2; x *= 4' } })).blackboard.x).toBe(8);
});
