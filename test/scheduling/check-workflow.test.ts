import { checkWorkflow, parseWorkflow, planWorkflow } from 'missiontree/scheduling';
import { expect, test } from 'vitest';

const check = (text) =>
  checkWorkflow(parseWorkflow(text)).map(({ line, code, message }) => `${line} ${code}: ${message}`);

test('unknown and repeated names', () => {
  expect(
    check(`resources: { oven: }
tasks:
  - { name: bake, resource: ovn, duration: 1, item: cake }
  - { name: bake, duration: 1, after: [baek] }`),
  ).toEqual([
    '3 unknown-resource: There is no resource "ovn". Did you mean "oven"?',
    '3 unknown-item: There is no item "cake". Add it under "items".',
    '4 unknown-task: There is no task "baek". Did you mean "bake"?',
    '4 duplicate-task: The task on line 3 is also called "bake". Rename one of them.',
  ]);
});

test('a cycle is named, and planning refuses it', async () => {
  const text = `tasks:
  - { name: a, duration: 1, after: c }
  - { name: b, duration: 1, after: a }
  - { name: c, duration: 1, after: b }
  - { name: d, duration: 1, after: d }`;
  expect(check(text)).toEqual([
    '2 cycle: "a" waits for "c", which waits for "b", which waits for "a". Remove one of these dependencies.',
    '5 cycle: "d" waits for "d". Remove one of these dependencies.',
  ]);
  await expect(planWorkflow(parseWorkflow(text))).rejects.toThrow('cycle');
});

test('too few slots', () => {
  expect(
    check(`batches: 3
resources: { hotel: { slots: 2 }, mixer: { slots: 1 } }
items: { p: { start: hotel }, q: {} }
tasks: [{ name: pour, item: [p, q], resource: mixer, duration: 1 }]`),
  ).toEqual([
    '2 slot-conflict: "hotel" has 2 slots, but 3 items start there. Add slots, or use fewer items.',
    '4 slot-conflict: "pour" needs 2 items at once, but "mixer" has 1 slot. Add slots.',
  ]);
});

test('a certain deadlock is named, and a place to park mends it', () => {
  const head =
    'resources: { a: { slots: 1 }, b: { slots: 1 }, shelf: {} }\nitems: { p: { start: a, end: b }, q: { start: b, end: a } }';
  expect(check(`${head}\ntasks: []`)[0]).toContain(
    '"p" waits for "b", which holds "q"; "q" waits for "a", which holds "p"',
  );
  expect(check(`${head}\ntasks: [{ name: park, item: p, resource: shelf, duration: 0 }]`)).toEqual([]);
});

test('waits that contradict each other, also by way of transport', () => {
  const text = (maxWait) => `resources: { a: {}, b: {} }
items: { p: {} }
transport: { duration: 20 }
tasks:
  - { name: mix, item: p, resource: a, duration: 5 }
  - { name: rest, item: p, duration: 1 min }
  - { name: read, item: p, resource: b, duration: 5, after: { task: mix, max_wait: ${maxWait} } }`;
  expect(check(text(80))).toEqual([]);
  expect(check(text(79))).toEqual([
    '7 contradictory-waits: "read" must start within 1 min 19 s of the end of "mix", but the durations and least waits along "mix", "rest", a move, "read" take 1 s too long. Raise a max_wait, or shorten them.',
  ]);
  expect(check(text('1, min_wait: 2'))[0]).toContain('at least 2 s and at most 1 s');
});

test.each([
  ['90', 90],
  ['"90"', 90],
  ['1.5 min', 90],
  ['1h30m', 5400],
  ['0:01:30', 90],
  ['250 ms', 0.25],
])('the duration %s', (text, seconds) => {
  expect(parseWorkflow(`tasks:\n- name: a\n  duration: ${text}`).tasks[0].duration).toBe(seconds);
});

test.each(['1:30', '-1', '1,5', '5 weeks', '.inf', '1e99', ''])('the duration "%s" is refused', (text) => {
  expect(() => parseWorkflow(`tasks:\n- name: a\n  duration: ${text}`)).toThrow(/workflow:3:\d+ error bad-value/);
});

test('a long chain is fine, and too many batches are refused at once', () => {
  const tasks = Array.from({ length: 20_000 }, (_, n) => ({ name: `t${n}`, duration: 1, after: [`t${n + 1}`] }));
  const template = parseWorkflow('tasks: [{ name: a, duration: 1, after: a }]');
  const [task] = template.tasks;
  const chain = tasks.map(({ name, after }, n) => ({
    ...task,
    name,
    after: n < 19_999 ? [{ ...task.after[0], name: after[0] }] : [],
  }));
  expect(checkWorkflow({ ...template, tasks: chain })).toEqual([]);
  expect(check('batches: 1000000000\ntasks: [{ name: a, duration: 1 }]')[0]).toContain('too-large');
});
