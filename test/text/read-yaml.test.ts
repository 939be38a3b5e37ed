import { expect, test } from 'vitest';
import { z } from 'zod';
import { checkData, parseYamlAs } from '../../src/text/read-yaml.js';

const task = z.strictObject({
  name: z.string(),
  duration: z.number().min(0),
  mode: z.enum(['fast', 'careful']).optional(),
  after: z.union([z.string(), z.array(z.string()), z.strictObject({ task: z.string() })]).optional(),
});
const schema = z.strictObject({ tasks: z.array(task) });
const read = (text, shape = schema, limits = {}) => parseYamlAs(text, shape, { file: 'w.yaml', limits });
function problems(text, shape = schema, limits = {}) {
  try {
    read(text, shape, limits);
  } catch (error) {
    return error.message.split('\n');
  }
}

test('YAML and JSON give the same data, however they were saved', () => {
  const data = { tasks: [{ name: 'a', duration: 1 }] };
  const yaml = 'tasks:\n  - name: a\n    duration: 1\n';
  const json = JSON.stringify(data, null, '\t');
  for (const text of [yaml, `\uFEFF${yaml}`, yaml.replaceAll('\n', '\r'), `---\n${yaml}---\n`, json]) {
    expect(read(text).data).toEqual(data);
  }
});

test('every problem has its place, and a misspelt key is one problem', () => {
  const text = `tasks:
  - { name: a, duraton: 1 }
  - { name: b, duration: -1, mode: fsat }
  - { duration: "1,5", after: { tsk: a } }`;
  expect(problems(text)).toEqual([
    'w.yaml:2:16 error unknown-key: tasks[0] has no key "duraton". Did you mean "duration"?',
    'w.yaml:3:26 error bad-value: tasks[1].duration must be at least 0, not -1.',
    'w.yaml:3:36 error bad-value: tasks[1].mode must be "fast" or "careful", not "fsat". Did you mean "fast"?',
    'w.yaml:4:5 error missing-key: tasks[2] needs the key "name".',
    'w.yaml:4:17 error bad-value: tasks[2].duration must be a number, not "1,5". Write a decimal point.',
    'w.yaml:4:33 error unknown-key: tasks[2].after has no key "tsk". Did you mean "task"?',
  ]);
  expect(problems('')).toEqual(['w.yaml:1:1 error bad-value: The file must be a map of keys and values, not empty.']);
});

test('where text is wanted, an unquoted number is the text that was typed', () => {
  expect(read('tasks: [{ name: 007, duration: 007, after: [1.10, true] }]').data.tasks).toEqual([
    { name: '007', duration: 7, after: ['1.10', 'true'] },
  ]);
  expect(read('%YAML 1.1\n---\n7:05: no\n010: 12:30', z.unknown()).data).toEqual({ '7:05': 'no', '010': '12:30' });
});

test('a quoted number, yes for true and no-break spaces read as what was meant', () => {
  const shape = z.object({ a: z.object({ count: z.int(), on: z.boolean(), name: z.string() }) });
  const text = 'a:\n\u00A0\u00A0count:\u00A0"4"\n  on: Yes\n  name: x\u00A0y';
  expect(read(text, shape).data).toEqual({ a: { count: 4, on: true, name: 'x\u00A0y' } });
});

test('aliases and merge keys work, and keep their positions', () => {
  const { data, positionOf } = read('tasks:\n  - &a { name: a, duration: 1 }\n  - { name: b, <<: *a }');
  expect(data.tasks[1]).toEqual({ name: 'b', duration: 1 });
  expect(positionOf(['tasks', 1, 'name'])).toEqual({ file: 'w.yaml', line: 3, column: 13 });
  expect(positionOf(['tasks', 1, 'duration'], 'key')).toMatchObject({ line: 2, column: 19 });
  expect(positionOf(['tasks', 1, 'absent'])).toMatchObject({ line: 3, column: 5 });
});

test.each([
  ['a: 1\na: 2', '2:1 error duplicate-key: "a" is already set on line 1'],
  ['a:\n\tb: 1', '2:1 error bad-yaml: YAML does not allow tabs'],
  ['a: 1\n---\nb: 1', '2:1 error bad-yaml: A second document'],
  ['a: &a [*a]', '1:8 error bad-yaml: No complete value'],
  ['```yaml\na: 1\n```', 'Markdown code fence'],
  ['__proto__: { a: 1 }', 'cannot be a key'],
  ['['.repeat(1e6), 'too-deep'],
  ['- '.repeat(5e5), 'too-deep'],
  [`a: ${'[0]'.repeat(50_000)}`, 'w.yaml:1:7 error bad-yaml'],
  [`a: [${'5,'.repeat(600_000)}]`, 'more than 1000000 keys, values'],
  ['#'.repeat(5e6), 'too-large'],
  [Array.from({ length: 40 }, (_, n) => `- &a${n + 1} [${n ? `*a${n}, *a${n}` : 1}]`).join('\n'), 'Aliases repeat'],
])('bad text %# is refused', (text, message) => {
  expect(problems(text, z.unknown())[0]).toContain(message);
});

test('data from a call gets the same messages', () => {
  expect(() => checkData({ task: [] }, schema, { file: 'request' })).toThrow('Did you mean "tasks"?');
});

test('a list is read entry by entry where one entry, of several kinds, may stand alone', () => {
  const entry = z.union([z.string(), z.strictObject({ task: z.string() })]);
  const shape = z.strictObject({ after: z.union([z.array(entry), entry]) });
  expect(read('after: [1, 2]', shape).data).toEqual({ after: ['1', '2'] });
  expect(read('after: 1', shape).data).toEqual({ after: '1' });
  expect(problems('after: [{tsk: a}, {tsk: b}]', shape)).toEqual([
    'w.yaml:1:10 error unknown-key: after[0] has no key "tsk". Did you mean "task"?',
    'w.yaml:1:20 error unknown-key: after[1] has no key "tsk". Did you mean "task"?',
  ]);
});

test('a file of a newer version gets that one error, whatever its other keys', () => {
  const read = (text) => parseYamlAs(text, z.strictObject({ version: z.number() }), { file: 'f', version: 1 });
  expect(read('version: 1').data).toEqual({ version: 1 });
  expect(() => read('novelty: 3\nversion: "2"')).toThrow(
    /^f:2:10 error newer-format: The file has version 2, and this release reads up to 1. Update missiontree.$/,
  );
});

test.each([
  ['// places\n{"a": 1}', 'f:1:1'],
  ['{"b": 2,\r\n  // the dock\r\n  "a": 1}', 'f:2:3'],
])('a // comment is named, and not read as part of a key: %j', (text, place) => {
  expect(() => parseYamlAs(text, z.unknown(), { file: 'f' })).toThrow(
    `${place} error bad-yaml: A comment begins with "#"`,
  );
});

test('text may begin with //', () => {
  expect(parseYamlAs('a: //host/share\nb: |\n  // kept\n  too\n', z.unknown(), { file: 'f' }).data).toEqual({
    a: '//host/share',
    b: '// kept\ntoo\n',
  });
});

test('a number in quotes is that number where only certain ones will do', () => {
  expect(read('version: "1"', z.object({ version: z.literal(1) })).data).toEqual({ version: 1 });
});
