import { expect, test } from 'vitest';
import { durationMs, durationSeconds, level, wholeNumber } from '../../src/cli/options/flag-values.js';
import { createProgram } from '../../src/cli/program.js';

const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)];
const options = withSubcommands(await createProgram()).flatMap((command) => command.options);

test('a flag with one kind of value has one help text, its default aside', () => {
  const texts = new Map();
  for (const { flags, description } of options)
    texts.set(flags, new Set(texts.get(flags)).add(description.replace(/ \((default|env): .*\)$/, '')));
  const differing = [...texts].filter(([, said]) => said.size > 1).map(([flags]) => flags);
  // Each of these is about its own command's subject.
  const own = /^(--json|--all|--at|--zone|--name|--runs|--port|--max-megabytes|-o,)( |$)/;
  expect(differing.filter((flags) => !own.test(flags))).toEqual([]);
});

test('every duration takes seconds and units alike', () => {
  const durations = options.filter(({ flags }) => flags.includes('<duration>'));
  expect(durations.length).toBeGreaterThan(10);
  for (const { parseArg } of durations)
    expect([parseArg('300s'), parseArg('5m')]).toEqual([parseArg('300'), parseArg('300')]);
});

test.each([
  [durationMs, '0.3', 300],
  [durationSeconds, '1h30m', 5400],
  [durationSeconds, '0', 0],
  [level, '30 %', 0.3],
  [wholeNumber(1), ' 1e3', 1000],
])('value %# is read', (parse, text, value) => expect(parse(text)).toBe(value));

test.each([
  [durationMs, '0'],
  [durationMs, '400d'],
  [durationSeconds, '-1'],
  [level, '30'],
  [wholeNumber(1), '0'],
  [wholeNumber(0), '1.5'],
  [wholeNumber(0), ''],
  [wholeNumber(0), '1e30'],
])('value %# is refused', (parse, text) => expect(() => parse(text)).toThrow(/^Give a/));
