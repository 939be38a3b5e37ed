import { createExecutor } from 'missiontree';
import { builtInPlanner, planning } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { missionOf } from '../run-tree.js';
import { ROOMS } from './rig.js';
import { blocks, readTask, solveHere } from './solve-here.js';

const hard = readTask(...blocks(14));
const texts = ({ steps }) => steps.map(({ action, args }) => [action, ...args].join(' '));

test('a cancel ends a mission in a hard search, and other missions tick meanwhile', async () => {
  const executor = await createExecutor({ plugins: [planning(hard)] });
  const mission = executor.start(missionOf('<AchieveGoal planning_msec="0"/>'));
  await new Promise((resolve) => mission.on('progress', resolve));
  const other = executor.start(missionOf('<Repeat num_cycles="3"><Sleep msec="1"/></Repeat>'));
  expect([(await other.result).status, mission.status]).toEqual(['SUCCEEDED', 'RUNNING']);
  expect((await mission.cancel()).status).toBe('CANCELED');
});

test('a task that is too large for the memory limit is a clear failure, in grounding or in search', async () => {
  const objects = Array.from({ length: 60 }, (_, i) => `o${i}`).join(' ');
  const wide = readTask(
    '(define (domain d) (:predicates (p ?a ?b ?c ?d ?e)) (:action a :parameters (?a ?b ?c ?d ?e) :effect (p ?a ?b ?c ?d ?e)))',
    `(define (problem p) (:objects ${objects}) (:goal (p o1 o2 o3 o4 o5)))`,
  );
  for (const { domain, problem } of [wide, hard]) {
    expect(
      await builtInPlanner({ search: 'astar(blind())' }).plan(domain, problem, { maxMegabytes: 24 }),
    ).toMatchObject({
      status: 'timeout',
      limit: 'memory',
      message: 'No plan was found within the memory limit of 24 MB. One may still exist.',
    });
  }
});

test('giving up is kept apart from proving that no plan exists', async () => {
  expect(await solveHere(hard, { maxExpansions: 50 })).toMatchObject({ status: 'timeout', limit: 'expansions' });
  expect(await solveHere(hard, { timeLimitMs: 1 })).toMatchObject({ status: 'timeout', limit: 'time' });
  const tower = readTask(...blocks(3, '(and (on b0 b1) (on b1 b2))'));
  expect(await solveHere(tower, { search: 'astar(lmcut(), bound=4)' })).toMatchObject({
    status: 'timeout',
    message: 'No plan costs less than the bound of 4.',
  });
  expect(await solveHere(tower, { search: 'astar(lmcut(), bound=5)' })).toMatchObject({ cost: 4, optimal: true });
});

test('the default search gets out of a dead end that looks like a short cut', async () => {
  // Past the door, the one key must open two locks, and the switches make a million states in which to find that out.
  const switches = Array.from({ length: 20 }, (_, i) => `s${i}`).join(' ');
  const { domain, problem } = readTask(
    `(define (domain trap) (:predicates (out) (in) (key) (left) (right) (on ?s) (far ?n) (next ?a ?b) (last ?n) (done) (seen))
      (:action enter :precondition (out) :effect (and (in) (seen) (not (out)) (increase (total-cost) 100)))
      (:action flip :parameters (?s) :precondition (in) :effect (on ?s))
      (:action left :parameters (?s) :precondition (and (key) (on ?s)) :effect (and (left) (not (key))))
      (:action right :parameters (?s) :precondition (and (key) (on ?s)) :effect (and (right) (not (key))))
      (:action finish :precondition (and (left) (right)) :effect (done))
      (:action walk :parameters (?a ?b) :precondition (and (out) (far ?a) (next ?a ?b)) :effect (far ?b))
      (:action arrive :parameters (?n) :precondition (and (out) (far ?n) (last ?n)) :effect (and (done) (seen))))`,
    `(define (problem p) (:objects ${switches})
      (:init (out) (key) (far s0) (last s9) ${[...Array(9).keys()].map((i) => `(next s${i} s${i + 1})`).join(' ')})
      (:goal (and (done) (seen))) (:metric minimize (total-cost)))`,
  );
  const maxExpansions = 8000;
  expect((await solveHere({ domain, problem }, { search: 'lama-first', maxExpansions })).status).toBe('timeout');
  expect(await solveHere({ domain, problem }, { maxExpansions })).toMatchObject({ status: 'solved', cost: 0 });
});

test.each([
  ['(and (on b0 b1) (on b1 b0))', [], 'each goal can be reached, but not all together'],
  ['(and (on b0 b1) (on b2 b2))', ['(on b2 b2)'], '(on b2 b2) cannot be reached'],
  ['(forall (?x) (on ?x b0))', ['(on b0 b0)'], '(on b0 b0) cannot be reached'],
])('the goal %s is explained', async (goal, unreachableGoals, cause) => {
  expect(await solveHere(readTask(...blocks(3, goal)))).toMatchObject({
    status: 'unsolvable',
    unreachableGoals,
    message: `No plan exists: ${cause}.`,
  });
});

test('grounding follows what can be reached, and never the product of all objects', async () => {
  const links = Array.from({ length: 300 }, (_, i) => `(next o${i} o${i + 1})`).join(' ');
  const task = readTask(
    `(define (domain d) (:predicates (at ?x) (next ?x ?y))
      (:action leap :parameters (?a ?b ?c ?d ?e ?f)
        :precondition (and (next ?e ?f) (next ?a ?b) (at ?a) (next ?d ?e) (next ?b ?c) (or (next ?c ?d) (next ?d ?c)))
        :effect (and (not (at ?a)) (at ?f))))`,
    `(define (problem p) (:objects ${Array.from({ length: 301 }, (_, i) => `o${i}`).join(' ')}) (:init (at o0) ${links}) (:goal (at o300)))`,
  );
  expect(await solveHere(task, { optimal: true })).toMatchObject({ cost: 60 });
});

test('quantifiers, equality, either-types, constants and recursive rules mean what they say', async () => {
  const task = readTask(
    `(define (domain d) (:types pump tap - valve tank) (:constants main - tank)
      (:predicates (pipe ?a ?b) (open ?v - valve) (wet ?x) (marked ?x))
      (:derived (wet ?x) (or (= ?x main) (exists (?y) (and (pipe ?y ?x) (wet ?y) (or (= ?y main) (open ?y))))))
      (:action shut :parameters (?v - (either pump tap)) :precondition (wet ?v) :effect (not (open ?v)))
      (:action mark :effect (forall (?v - valve) (when (not (wet ?v)) (marked ?v)))))`,
    `(define (problem p) (:objects p - pump t u - tap) (:init (pipe main p) (pipe p t) (pipe t u) (pipe u t) (open p) (open t) (open u))
      (:goal (forall (?t - tap) (marked ?t))))`,
  );
  expect(texts(await solveHere(task, { optimal: true }))).toEqual(['shut p', 'mark']);
});

test('cost types decide between the short way and the cheap one', async () => {
  const task = readTask(
    `(define (domain d) (:predicates (at ?p)) (:functions (total-cost) (toll ?a ?b))
      (:action go :parameters (?a ?b) :precondition (at ?a) :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (toll ?a ?b)))))`,
    `(define (problem p) (:objects a b c) (:init (at a) (= (toll a c) 9) (= (toll a b) 0.25) (= (toll b c) 0.5))
      (:goal (at c)) (:metric minimize (total-cost)))`,
  );
  const costs = [];
  expect(await solveHere(task, { optimal: true })).toMatchObject({ cost: 0.75, optimal: true });
  expect(await solveHere(task, { search: 'astar(blind(adapt_costs(one)), cost_type=one)' })).toMatchObject({
    cost: 9,
    optimal: false,
  });
  await solveHere(task, { search: 'lama', onPlan: ({ cost }) => costs.push(cost) });
  expect(costs).toEqual([9, 0.75]);
});

test('stubborn sets spare the orders of independent actions', async () => {
  const names = Array.from({ length: 8 }, (_, i) => `o${i}`).join(' ');
  const task = readTask(
    '(define (domain d) (:predicates (done ?x)) (:action do :parameters (?x) :effect (done ?x)))',
    `(define (problem p) (:objects ${names}) (:goal (forall (?x) (done ?x))))`,
  );
  const expanded = async (pruning) =>
    (await solveHere(task, { search: `astar(blind(), pruning=${pruning})` })).statistics.expanded;
  expect(await expanded('stubborn_sets_simple()')).toBe(8);
  expect(await expanded('limited_pruning(stubborn_sets_simple(), 0.2, 2)')).toBe(8);
  expect(await expanded('limited_pruning(stubborn_sets_simple(), 0.99, 2)')).toBeGreaterThan(50);
});

test.each([
  'LET(h, FF(), Lazy_Greedy([h], 100, false, [h], cost_type=ONE, bound=1K, max_time=infinity))',
  'eager(alt([single(sum([g(), weight(add(), 2)])), single(ff(), pref_only=true)], boost=10), preferred=[ff()])',
  'ehc(ff(), rank_preferred_first, preferred=ff())',
])('the search %s is understood', async (search) => {
  expect(texts(await solveHere(readTask(...ROOMS), { search }))).toEqual(['go r1 a b']);
});

test.each([
  [
    'astar(lmcutt())',
    'search:1:7 error bad-search: "lmcutt" is not an evaluator of this planner. Did you mean "lmcut"?',
  ],
  ['astar()', 'astar needs its argument "eval"'],
  ['astar(ff(), bund=3)', 'Did you mean "bound"?'],
  ['astar(ff()', 'Expected "," or ")", but found the end'],
  ['astar(bound=3, ff())', 'cannot follow one with a keyword'],
  ['lazy_greedy([])', 'may not be empty'],
  ['ff()', 'is not a search'],
  [`astar(${'['.repeat(500)}`, 'nested over the limit'],
])('the search %s is refused', (search, message) => {
  expect(() => builtInPlanner({ search })).toThrow(message);
});
