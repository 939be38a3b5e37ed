// Forms that nest little, but have thousands of parts.
import { expect, test } from 'vitest';
import { readTask, solveHere } from './solve-here.js';

const many = (count, part) => Array.from({ length: count }, (_, index) => part(index)).join(' ');
const variables = (count, name = 'v') => many(count, (index) => `?${name}${index}`);
const task = (declarations, precondition, { effect = '', parameters = '', init = '' } = {}) =>
  readTask(
    `(define (domain d) (:requirements :adl) ${declarations}
       (:action a :parameters (${parameters}) :precondition ${precondition} :effect (and (done) ${effect})))`,
    `(define (problem p) (:domain d) (:objects o) (:init ${init}) (:goal (done)))`,
  );
const chain = (count, link) =>
  `(:predicates (done) ${many(count + 1, (index) => `(p${index})`)})
   ${many(count, (index) => `(:derived (p${index}) ${link(`(p${index + 1})`)})`)}`;

test.each([
  ['(q o)', 'solved'],
  ['', 'unsolvable'],
])('the last of 20,000 conjuncts still counts, given %j', async (last, status) => {
  const precondition = `(and ${many(20_000, () => '(p)')} (q ?x))`;
  const wide = task('(:predicates (done) (p) (q ?x))', precondition, { parameters: '?x', init: `(p) ${last}` });
  expect((await solveHere(wide)).status).toBe(status);
});

test.each([
  [20_000, 'solved'],
  [20_001, 'unsolvable'],
])('a sum of 20,000 fluents is compared with %i', async (least, status) => {
  const precondition = `(>= (+ ${many(20_000, () => '(f)')}) ${least})`;
  const wide = task('(:predicates (done)) (:functions (f))', precondition, {
    effect: '(decrease (f) 1)',
    init: '(= (f) 1)',
  });
  expect((await solveHere(wide)).status).toBe(status);
});

test('200 variables may be in scope, from parameters and quantifiers together', async () => {
  const withQuantified = (count) =>
    task('(:predicates (done))', `(forall (${variables(count, 'q')}) (not (done)))`, { parameters: variables(150) });
  expect((await solveHere(withQuantified(50))).status).toBe('solved');
  expect(() => withQuantified(51)).toThrow(/:2:\d+ error too-large: More than 200 variables/);
});

test('derived predicates may rest on 200 negations', async () => {
  const negations = (count) =>
    task(
      chain(count, (next) => `(not ${next})`),
      '(p0)',
    );
  expect((await solveHere(negations(201))).status).toBe('solved');
  expect(() => negations(202)).toThrow(/:2:\d+ error too-deep: "p0" rests on over 200 negations/);
});

test('a chain of derived predicates that is too long for the stack is given up, not thrown', async () => {
  const long = task(
    chain(400, (next) => `${'(and '.repeat(100)}${next}${')'.repeat(100)}`),
    '(p0)',
    { effect: '(not (p400))', init: '(p400)' },
  );
  expect(await solveHere(long)).toMatchObject({ status: 'timeout', limit: 'memory' });
});

test('a recursive rule of 20,000 conjuncts is grounded', async () => {
  const rule = `(:derived (p ?x) (or (q ?x) (and ${many(20_000, () => '(p ?x)')})))`;
  const wide = task(`(:predicates (done) (p ?x) (q ?x)) ${rule}`, '(p ?x)', { parameters: '?x', init: '(q o)' });
  expect((await solveHere(wide)).status).toBe('solved');
});
