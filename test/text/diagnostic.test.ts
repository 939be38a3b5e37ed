import { expect, test } from 'vitest';
import { errorAt, InputError } from '../../src/text/diagnostic.js';
import { refusalFor } from '../../src/text/problems.js';

const errorWith = (count) =>
  new InputError(Array.from({ length: count }, (_, i) => errorAt({ file: 'f', line: i + 1 }, 'typo', 'Mend it.')));

test('the message of an InputError lists 50 problems and counts the rest', () => {
  expect(errorWith(50).message.split('\n').at(-1)).toBe('f:50 error typo: Mend it.');
  const { message, diagnostics } = errorWith(3000);
  expect(message.split('\n').slice(49)).toEqual([
    'f:50 error typo: Mend it.',
    '… and at least 2950 more. Mend these first.',
  ]);
  expect(diagnostics).toHaveLength(3000);
});

test('a problem that quotes a huge value keeps its place and its advice', () => {
  const { message } = InputError.at({ file: 'f', line: 1 }, 'typo', `"${'x'.repeat(100_000)}" is wrong. Mend it.`);
  expect(message).toMatch(/^f:1 error typo: "x+ … x+" is wrong. Mend it.$/);
  expect(message.length).toBeLessThan(2000);
});

test('a reader that has more problems than it reports says so, at the first of the rest', () => {
  const problems = errorWith(51).diagnostics;
  expect(refusalFor(problems.slice(0, 50)).diagnostics).toEqual(problems.slice(0, 50));
  expect(refusalFor(problems).diagnostics.slice(49)).toMatchObject([
    { line: 50, code: 'typo' },
    { line: 51, code: 'more-problems' },
  ]);
});
