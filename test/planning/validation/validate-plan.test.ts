import { parseDomain, parsePlan, parseProblem, validatePlan } from 'missiontree/planning';
import { describe, expect, test } from 'vitest';
import { folderWith, missiontree } from '../../cli-process.js';

function judge(domainText: string, problemText: string, plan: string) {
  const domain = parseDomain(`(define (domain d) ${domainText})`);
  return validatePlan(domain, parseProblem(`(define (problem p) (:domain d) ${problemText})`, domain), parsePlan(plan));
}

const building = `
  (:types robot room)
  (:predicates (at ?r - robot ?x - room) (door ?x ?y - room) (lit ?x - room) (linked ?x ?y - room) (cut ?x - room))
  (:functions (total-cost) (length ?x ?y - room))
  (:derived (linked ?x ?y - room) (or (door ?x ?y) (exists (?z - room) (and (door ?x ?z) (linked ?z ?y)))))
  (:derived (cut ?x - room) (not (exists (?y - room) (linked ?x ?y))))
  (:action go :parameters (?r - robot ?x ?y - room) :precondition (and (at ?r ?x) (linked ?x ?y))
    :effect (and (not (at ?r ?x)) (at ?r ?y) (increase (total-cost) (length ?x ?y))))
  (:action shut :parameters (?x ?y - room) :effect (not (door ?x ?y)))
  (:action toggle :parameters ()
    :effect (forall (?x - room) (and (when (lit ?x) (not (lit ?x))) (when (not (lit ?x)) (lit ?x)))))`;
const rooms = (goal: string) => `
  (:objects r - robot a b c - room)
  (:init (at r a) (door a b) (door b a) (door b c) (lit a) (= (length a c) 7) (= (length a a) 1))
  (:goal ${goal}) (:metric minimize (total-cost))`;

describe('classical plans', () => {
  const check = (plan: string, goal = '(at r c)') => judge(building, rooms(goal), plan);

  test('a valid plan costs its metric, and a fact both deleted and added stays', () => {
    expect(check('(go r a a) (go r a c)')).toEqual({ valid: true, cost: 8 });
  });

  test('derived facts follow the state, and a cycle of rules proves nothing', () => {
    expect(check('(shut b c) (go r a c)')).toEqual({
      valid: false,
      defect: 'precondition',
      step: 2,
      fact: '(linked a c)',
      message: 'Step 2 (go r a c) needs (linked a c), which is false.',
    });
    expect(check('(shut a b)', '(and (cut a) (cut c) (not (cut b)))').valid).toBe(true);
  });

  test('a long chain of derived facts needs no deep stack', () => {
    const names = Array.from({ length: 5000 }, (_, i) => `x${i}`);
    const doors = names.slice(1).map((name, i) => `(door x${i} ${name})`);
    const problem = `(:objects ${names.join(' ')} - room) (:init ${doors.join(' ')}) (:goal (linked x0 x4999))`;
    expect(judge(building, problem, '')).toEqual({ valid: true, cost: 0 });
  });

  test('conditional effects all read the state before, and a failed forall names its instance', () => {
    expect(check('(toggle)', '(and (not (lit a)) (lit b) (lit c))').valid).toBe(true);
    expect(check('(toggle)', '(forall (?x - room) (lit ?x))')).toMatchObject({ defect: 'goal', fact: '(lit a)' });
  });

  test.each([
    ['(goo r a c)', 'unknown-action', 'Did you mean "go"?'],
    ['(go r a)', 'arguments', 'has 2 arguments, and "go" takes 3'],
    ['(go a a c)', 'type', 'gives "a" for ?r, which takes the type robot'],
    ['(go r a cc)', 'unknown-object', 'Did you mean "c"?'],
    ['(go r a b)', 'numeric', '(length a b) has no value'],
  ])('%s is refused as %s', (plan, defect, words) => {
    expect(check(plan)).toMatchObject({ defect, step: 1, message: expect.stringContaining(words) });
  });
});

const plant = `
  (:predicates (open) (warm) (done) (clean))
  (:functions (level) (count))
  (:durative-action heat :parameters () :duration (= ?duration (/ 10 3))
    :effect (and (at start (warm)) (at end (not (warm)))))
  (:durative-action work :parameters () :duration (= ?duration 2) :condition (over all (warm))
    :effect (and (at end (done)) (at end (increase (count) ?duration))
                 (when (and (at start (open)) (over all (open))) (at end (clean)))))
  (:durative-action drain :parameters () :duration (and (>= ?duration 1) (<= ?duration 20))
    :condition (over all (>= (level) 0)) :effect (decrease (level) (* #t 1)))
  (:durative-action fill :parameters () :duration (= ?duration 2) :effect (increase (level) (* #t 3)))
  (:durative-action avoid :parameters () :duration (= ?duration 9) :condition (over all (or (< (level) 2) (> (level) 3))))
  (:durative-action leak :parameters () :duration (= ?duration 2) :effect (decrease (level) (* #t (level))))
  (:action enter :parameters () :precondition (and (open) (> (level) 0)) :effect (done))
  (:action reset :parameters () :effect (assign (count) 0))`;

describe('temporal plans', () => {
  const check = (plan: string, goal = '(and)') =>
    judge(plant, `(:init (= (level) 5) (= (count) 0) (at 1 (open)) (at 50 (not (open)))) (:goal ${goal})`, plan);

  test('an over-all condition covers the open interval', () => {
    expect(check('0: (heat) [3.333] 0: (work) [2] 1.333: (work) [2]')).toEqual({
      valid: true,
      cost: 3.333,
      makespan: 3.333,
    });
    expect(check('0: (heat) [3.333] 1.334: (work) [2]')).toMatchObject({
      defect: 'over-all',
      step: 2,
      fact: '(warm)',
      time: 3.333,
    });
  });

  test.each([
    ['0: (heat) [3.335]', 'lasts 3.335, and must last 3.333333'],
    ['0: (drain) [0.5]', 'must last at least 1'],
    ['(heat)', 'needs a start time and a duration'],
  ])('%s has a wrong duration', (plan, words) => {
    expect(check(plan)).toMatchObject({ defect: 'duration', message: expect.stringContaining(words) });
  });

  test('what is needed cannot come at the same instant', () => {
    expect(check('1: (enter)')).toMatchObject({ defect: 'precondition', fact: '(open)' });
    expect(check('1.001: (enter)').valid).toBe(true);
    expect(check('50: (enter)')).toMatchObject({ defect: 'mutex', step: 1, fact: '(open)' });
  });

  test('increases may coincide with each other, and not with an assignment', () => {
    expect(check('0: (heat) [3.333] 0: (work) [2] 0: (work) [2]', '(= (count) 4)').valid).toBe(true);
    expect(check('0: (heat) [3.333] 0: (work) [2] 2: (reset)')).toMatchObject({ defect: 'mutex', fact: '(count)' });
  });

  test('an effect at the end depends on its conditions at the start and throughout', () => {
    const cleans = (time: number) => check(`${time}: (heat) [3.333] ${time}: (work) [2]`, '(clean)').valid;
    expect([0, 2, 49].map(cleans)).toEqual([false, true, false]);
  });

  test('rates add up, and a bound broken between happenings is found with its time', () => {
    expect(check('0: (drain) [11] 4: (fill) [2]', '(= (level) 0)').valid).toBe(true);
    expect(check('0: (drain) [11] 6: (fill) [2]')).toMatchObject({
      defect: 'continuous',
      fact: '(>= (level) 0)',
      time: 5,
    });
  });

  test('what a happening broke is not blamed on a fluent that drifts meanwhile', () => {
    const domain = `(:predicates (open)) (:functions (level))
      (:durative-action fill :parameters () :duration (= ?duration 5)
        :condition (over all (and (open) (<= (level) 10))) :effect (increase (level) (* #t 1)))`;
    const fill = (init: string) => judge(domain, `(:init (open) ${init}) (:goal (and))`, '0: (fill) [5]');
    expect(fill('(= (level) 0) (at 2 (not (open)))')).toMatchObject({ defect: 'over-all', fact: '(open)', time: 2 });
    expect(fill('(= (level) 11)')).toMatchObject({ defect: 'over-all', fact: '(<= (level) 10)', time: 0 });
    expect(fill('(= (level) 10)')).toMatchObject({ defect: 'continuous', fact: '(<= (level) 10)' });
  });

  test('a disjunction that holds at both ends can fail between them', () => {
    expect(check('0: (avoid) [9] 0: (drain) [5]')).toMatchObject({ defect: 'continuous', step: 1, time: 2 });
  });

  test('a strict comparison is false of equal numbers, and the message gives the value', () => {
    const message = 'Step 2 (enter) needs (> (level) 0) at its start (6), which is false: (level) is 0.';
    expect(check('0: (drain) [5] 6: (enter)')).toMatchObject({ defect: 'numeric', message });
  });

  test('the goal must outlast the timed literals', () => {
    expect(check('2: (enter)', '(open)').message).toBe(
      'The goal (open) is false after the last timed initial literal.',
    );
  });

  test('change that is not linear is refused, not guessed', () => {
    expect(() => check('0: (leak) [2]')).toThrow(/not-linear/);
  });
});

test('the command gives the line of the failing step, and exit status 1', async () => {
  const cwd = folderWith({
    'd.pddl': `(define (domain d) (:requirements :adl :derived-predicates :action-costs) ${building})`,
    'p.pddl': `(define (problem p) (:domain d) ${rooms('(at r c)')})`,
    good: '(GO r a c)\r\n; cost = 7\r\n',
    bad: '; a comment\n(go r b c)\n',
  });
  expect(await missiontree(['validate', 'd.pddl', 'p.pddl', 'good', '--json'], { cwd })).toMatchObject({
    code: 0,
    stdout: '{"valid":true,"cost":7}\n',
  });
  expect(await missiontree(['validate', 'd.pddl', 'p.pddl', 'bad'], { cwd })).toMatchObject({
    code: 1,
    stdout: 'bad:2:1 error precondition: Step 1 (go r b c) needs (at r b), which is false.\nThe plan is invalid.\n',
  });
});
