import { parseMission } from 'missiontree';
import { parseTasks } from 'missiontree/recovery';
import { describe, expect, test } from 'vitest';
import { formatMission } from '../../src/xml/format-mission.js';
import { missionOf } from '../run-tree.js';
import { always, assistedRig, stepsOf } from './rig.js';

// Each level has two steps, then the next level or the step x that fails, then one more.
const level = (name: string, middle: string) =>
  `<Sequence>${stepsOf(`${name}1 ${name}2`)}${middle}${stepsOf(`${name}4`)}</Sequence>`;
const xml = {
  1: parseMission(missionOf(level('c', stepsOf('x')))),
  3: parseMission(
    missionOf(
      level('a', '<SubTree ID="B"/>'),
      `<BehaviorTree ID="B">${level('b', '<SubTree ID="C"/>')}</BehaviorTree>
       <BehaviorTree ID="C">${level('c', stepsOf('x'))}</BehaviorTree>`,
    ),
  ),
};

const step = (id: string) => `{action: Step, params: {id: ${id}}}`;
const task = (name: string, middle: string) =>
  `{steps: [${step(`${name}1`)}, ${step(`${name}2`)}, ${middle}, ${step(`${name}4`)}]}`;
const tasks = `tasks:\n  Main: ${task('a', '{task: B}')}\n  B: ${task('b', '{task: C}')}\n  C: ${task('c', step('x'))}`;
const yaml = { 1: parseTasks(tasks, { tree: 'C' }), 3: parseTasks(tasks, { tree: 'Main' }) };
const migrated = { 1: parseMission(formatMission(yaml[1])), 3: parseMission(formatMission(yaml[3])) };

const CASES = [
  [1, 'again', 'x c4'],
  [1, 'restart', 'c1 c2 x c4'],
  [1, 'next', 'c4'],
  [1, 'previous', 'c2 x c4'],
  [1, 'give-up', ''],
  [3, 'again', 'x c4 b4 a4'],
  [3, 'restart', 'c1 c2 x c4 b4 a4'],
  [3, 'next', 'c4 b4 a4'],
  [3, 'previous', 'c2 x c4 b4 a4'],
  [3, 'give-up', ''],
  [3, 'again B', 'c1 c2 x c4 b4 a4'],
  [3, 'restart B', 'b1 b2 c1 c2 x c4 b4 a4'],
  [3, 'next B', 'b4 a4'],
  [3, 'previous -2', 'b2 c1 c2 x c4 b4 a4'],
  [3, 'give-up B', ''],
  [3, 'again 0', 'b1 b2 c1 c2 x c4 b4 a4'],
  [3, 'restart Main', 'a1 a2 b1 b2 c1 c2 x c4 b4 a4'],
  [3, 'next Main', 'a4'],
  [3, 'previous Main', 'a2 b1 b2 c1 c2 x c4 b4 a4'],
  [3, 'give-up Main', ''],
] as const;

describe.each(Object.entries({ xml, yaml, migrated }))('in %s', (_, missions) => {
  test.each(CASES)('at depth %i, "%s" goes on with: %s', async (depth, answer, rest) => {
    const { executor, steps } = await assistedRig({ fails: { x: 1 }, rules: always(answer), wholeMissions: true });
    const { status, failure } = await executor.start(missions[depth]).result;
    expect(steps.join(' ')).toBe(`${depth === 3 ? 'a1 a2 b1 b2 ' : ''}c1 c2 x! ${rest}`.trim());
    expect([status, failure?.code]).toEqual(rest ? ['SUCCEEDED', undefined] : ['FAILED', 'stuck']);
  });
});

async function order(tree: string, answer, fails = { x: 1 }, blackboard = {}) {
  const { start, steps } = await assistedRig({ fails, rules: always(answer) });
  const { status } = await start(`<Assisted>${tree}</Assisted>`, { blackboard }).result;
  return `${steps.join(' ')} ${status}`;
}

const ax = `<Sequence>${stepsOf('a x')}</Sequence>`;

test.each([
  ['a lone leaf', stepsOf('x'), 'again', 'x! x'],
  ['a lone leaf that is passed over', stepsOf('x'), 'next', 'x!'],
  ['the last step', ax, 'next', 'a x!'],
  ['a Lock and a Timeout', `<Lock resource="r"><Timeout msec="900">${ax}</Timeout></Lock>`, 'again', 'a x! x'],
  ['a guard', `<ReactiveSequence><AlwaysSuccess/>${ax}</ReactiveSequence>`, 'again', 'a x! x'],
  ['a slow condition', `<IfThenElse>${stepsOf('if')}${ax}</IfThenElse>`, 'again', 'if a x! if x'],
  ['a memory', `<SequenceWithMemory>${stepsOf('a x')}</SequenceWithMemory>`, 'restart', 'a x! a x'],
  ['a Fallback, which is one step', `<Fallback><AlwaysFailure/>${ax}</Fallback>`, 'again', 'a x! a x'],
  ['a Finally, which is one step', `<Finally>${ax}${stepsOf('tidy')}</Finally>`, 'again', 'a x! tidy a x tidy'],
  ['a failure that the tree mends itself', `<Fallback>${ax}${stepsOf('b')}</Fallback>`, 'again', 'a x! b'],
])('with %s', async (_, tree, answer, expected) => {
  expect(await order(tree, answer)).toBe(`${expected} SUCCEEDED`);
});

test('loops go on in the round that failed', async () => {
  expect(await order(`<Repeat num_cycles="3">${ax}</Repeat>`, 'again', { x: [2] })).toBe('a x a x! x a x SUCCEEDED');
  const loop = `<LoopString queue="p;q;r" value="{id}"><Sequence><Step id="{id}"/>${stepsOf('x')}</Sequence></LoopString>`;
  expect(await order(loop, 'previous', { x: [2] })).toBe('p x q x! q x r x SUCCEEDED');
  const outer = `<Sequence><Repeat num_cycles="2">${ax}</Repeat></Sequence>`;
  expect(await order(outer, 'again 0', { x: [2] })).toBe('a x a x! a x a x SUCCEEDED');
});

test('a branch that is not taken again keeps no place for a later round', async () => {
  const choice = `<IfThenElse><ScriptCondition code="n != 1" _post="n += 1"/>${ax}${stepsOf('else')}</IfThenElse>`;
  expect(await order(`<Repeat num_cycles="2">${choice}</Repeat>`, 'again', { x: 1 }, { n: 0 })).toBe(
    'a x! else a x SUCCEEDED',
  );
});

test('the same subtree, called twice under one name, is resumed in the call that failed', async () => {
  const { start, steps } = await assistedRig({ fails: { x: [1, 3] }, rules: always('again') });
  const call = '<SubTree ID="T" name="t"/>';
  await start(`<Assisted><Sequence>${call}${call}</Sequence></Assisted>`, {
    more: `<BehaviorTree ID="T">${ax}</BehaviorTree>`,
  }).result;
  expect(steps.join(' ')).toBe('a x! x a x! x');
});
