import { formatDomain, formatPlan, formatProblem, parseDomain, parsePlan, parseProblem } from 'missiontree/planning';
import { expect, test } from 'vitest';
import { CELLAR, ROOMS } from './rig.js';

const [DOMAIN, PROBLEM] = ROOMS;
const rewritten = (domainText, problemText, onWarning?) => {
  const domain = parseDomain(domainText, { onWarning });
  return formatDomain(domain) + formatProblem(parseProblem(problemText, domain, { onWarning })).toLowerCase();
};

test.each([
  ['upper case', (text) => text.toUpperCase()],
  ['Windows line ends, a BOM and comments', (text) => `\uFEFF; café (\r\n${text.replaceAll('\n', ' ; )\r\n')}`],
  ['old Mac line ends', (text) => text.replaceAll('\n', '; x\r')],
  ['non-breaking spaces', (text) => text.replaceAll(' ', '\u00a0')],
  ['hyphens that touch their types', (text) => text.replaceAll(' - ', ' -')],
  ['no spaces before variables', (text) => text.replaceAll(' ?', '?')],
])('a file with %s reads the same', (_, change) => {
  expect(rewritten(change(DOMAIN), change(PROBLEM))).toBe(rewritten(DOMAIN, PROBLEM));
});

test('what is forgiven gets a warning', () => {
  const codes = [];
  rewritten(
    `(define (domain d) (:action a :parameters (?x - box) :precondition (not (in ?x depot)) :effect (increase (total-cost) 1))
      (:types box - thing) (:predicates (in ?x - box ?y)))`,
    '(define (problem p) (:domain other) (:objects b b - box depot) (:init (in depot b)) (:goal (and)))',
    ({ code }) => codes.push(code),
  );
  expect(codes).toEqual([
    'undeclared-type',
    'undeclared-constant',
    'undeclared-function',
    'missing-requirement',
    'other-domain',
    'duplicate',
    'wrong-type',
    'no-initial-cost',
  ]);
});

test('a function that is needed and can never have a value gets a warning', () => {
  const warnings = (init) => {
    const messages = [];
    rewritten(
      `(define (domain d) (:requirements :fluents) (:functions (used) (reset) (idle) (way ?a ?b))
        (:action a :parameters (?x) :effect (and (increase (used) (way ?x ?x)) (assign (reset) (reset)))))`,
      `(define (problem p) (:objects o) (:init ${init}) (:goal (and)))`,
      ({ message }) => messages.push(message),
    );
    return messages;
  };
  expect(warnings('(= (used) 0)')).toEqual([
    '"way" has no value, so nothing that needs it can happen. Add (= (way ?a ?b) NUMBER) to :init.',
  ]);
  expect(warnings('(= (used) 0) (= (way o o) 1)')).toEqual([]);
});

test.each([
  [
    '(way ?from ?to))',
    '(wya ?from ?to))',
    'domain.pddl:4:41 error unknown-predicate: There is no predicate "wya". Did you mean "way"?',
  ],
  ['(at ?r ?to)))', '(at ?r ?to))', 'domain.pddl:3:5 error syntax: This "(" is not closed before :action on line 5.'],
  ['(at ?r ?to)))', '(at ?r ?to))))', ':action stands outside (define ...)'],
  ['(swept ?p)))', '(swept p)))', 'There is no object "p". Did you mean "?p"?'],
  ['(swept ?p)))', '(swept ?p ?r)))', '"swept" has 2 arguments here, but is declared as (swept ?p).'],
  ['?from ?to - room', '?from ?to - rom', 'There is no type "rom". Did you mean "room"?'],
  [':effect (swept ?p)', ':effects (swept ?p)', 'Did you mean ":effect"?'],
  [':precondition (at ?r ?p)', ':precondition (at start (at ?r ?p))', 'misplaced-time'],
  ['(:action sweep', '(:action go', 'Two actions are called "go"'],
  ['(:action sweep', '(:process sweep', ':process is not part of PDDL 2.2'],
  ['(:action sweep', '(:derived (odd) (not (odd))) (:action sweep', 'not-stratified'],
  ['(at r2 c)', '(at r2 c) (not (at r2 c))', 'both true and false'],
  ['(:goal (at r1 b))', '(:goal (at r1 b) (at r2 b))', 'join parts with (and ...)'],
  [':effect (swept ?p)', ':effect (oneof (swept ?p) (and))', '"oneof" is not part of PDDL 2.2'],
  [':effect (swept ?p)', ':effect (imply (swept ?p) (and))', 'Expected an effect'],
  ['(:goal (at r1 b))', '(:goal (preference p (at r1 b)))', '"preference" is not part of PDDL 2.2'],
  ['(:goal (at r1 b))', '', 'The problem has no goal'],
])('%s written as %s is refused', (good, bad, message) => {
  expect(() => rewritten(DOMAIN.replace(good, bad), PROBLEM.replace(good, bad))).toThrow(message);
});

test('all mistakes are reported at once, and files in the wrong order are named as such', () => {
  expect(() => parseDomain(DOMAIN.replace('(way ?from', '(x ?from').replace(':effect (swept', ':effect (y'))).toThrow(
    /"x".*\n.*"y"/,
  );
  expect(() => parseDomain(PROBLEM)).toThrow('The domain is given first');
  expect(() => parseDomain('; nothing')).toThrow('empty-file');
  expect(() => parseDomain('('.repeat(100_000))).toThrow('too-deep');
  expect(() => rewritten(CELLAR[0], CELLAR[1].replace('25', '2,5'))).toThrow(
    'Expected a number such as 1.5, but found "2,5"',
  );
});

test('time, numbers and nested effects survive writing', () => {
  const domain = `(define (domain d) (:predicates (p ?x) (q ?x)) (:functions (f) - number)
    (:durative-action a :parameters (?x) :duration (and (>= ?duration 1e-7) (at end (<= ?duration (f))))
      :condition (forall (?y) (over all (imply (p ?y) (q ?y))))
      :effect (and (increase (f) (* 2 #t)) (when (at start (p ?x)) (forall (?x) (at end (when (q ?x) (not (p ?x)))))))))`;
  const problem =
    '(define (problem p) (:objects o) (:init (at 2.5 (not (p o)))) (:goal (> f 1)) (:metric minimize total-time))';
  const text = rewritten(domain, problem).replace(/\s+/g, ' ');
  expect(text).toContain(':duration (and (>= ?duration 0.0000001) (at end (<= ?duration (f))))');
  expect(text).toContain('(over all (forall (?y) (or (not (p ?y)) (q ?y))))');
  expect(text).toContain(
    '(increase (f) (* #t 2)) (forall (?x_) (when (and (at start (p ?x)) (at end (q ?x_))) (at end (not (p ?x_)))))',
  );
  expect(text).toContain('(at 2.5 (not (p o)))) (:goal (and (> (f) 1))) (:metric minimize (total-time))');
});

test.each([
  ['(Go R1 a b) ; first\r\n\r\n( sweep r1 b )\r\n; cost = 2', '(go r1 a b)\n(sweep r1 b)\n'],
  ['5.0005 : (b)\n0: (a x)  [ 5 ]', '0.000: (a x) [5.000]\n5.0005: (b)\n'],
  ['Constructing (tables)\n;;;; Solution Found\n; Time 0.0\n0.000: (a)  [1.000]\n', '0.000: (a) [1.000]\n'],
  ['[t=0.1s, 7 KB] Actual search time: 0s\ngo r1 a b (1)\n[t=0.1s, 7 KB] Plan length: 1 step(s).\n', '(go r1 a b)\n'],
])('the plan file %j is read', (text, plan) => {
  expect(formatPlan(parsePlan(text))).toBe(plan);
});

test.each([
  ['(a)\ngo r1', 'plan:2:1 error syntax: Expected a step'],
  ['0: (a) [1]\n(b)', 'no start time'],
  ['1,5: (a) [1]', 'found "1,5"'],
])('the plan file %j is refused', (text, message) => {
  expect(() => parsePlan(text)).toThrow(message);
});

const ROBOT = parseDomain(`(define (domain d) (:types robot room)
  (:predicates (at ?r - robot ?p - room)) (:functions (speed ?r - robot)))`);

test('a number that is set at a time is written again', () => {
  const text = '(define (problem p) (:objects r - robot) (:init (at 30 (= (speed r) 3))) (:goal (and)))';
  expect(formatProblem(parseProblem(text, ROBOT))).toContain('(at 30 (= (speed r) 3))');
});

test("PlanSys2's terminal commands make a problem", () => {
  const commands = `# the ground floor
    set instance leia robot
    > set instance hall room
    set instance attic room
    set instance yard room
    set predicate (at leia hall)
    set predicate (at leia attic)
    set predicate (at leia yard)
    remove predicate (at leia yard)
    remove instance attic
    set function (= (speed leia) 1)
    set function (= speed leia 3)
    set goal (and(at leia hall))
    set goal (and
      (at leia yard))
    get plan
    run`;
  const pddl = `(define (problem problem) (:objects leia - robot hall yard - room)
    (:init (at leia hall) (= (speed leia) 3)) (:goal (and (at leia yard))))`;
  expect(formatProblem(parseProblem(commands, ROBOT))).toBe(formatProblem(parseProblem(pddl, ROBOT)));
});

test.each([
  ['set predicate (at leia hal)\nset goal (and)', /commands:3:24 .*Did you mean "hall"/],
  ['ste goal (and)', /commands:3:1 .*Did you mean "set"/],
  ['set instance yard', /commands:3:1 .*set instance NAME TYPE/],
  ['set goal (and)\nrun\nset goal (at leia hall)', /commands:5:1 .*one problem in a file/],
  ['', 'Add set goal'],
])('the command %j is refused', (more, message) => {
  const text = `set instance leia robot\nset instance hall room\n${more}`;
  expect(() => parseProblem(text, ROBOT, { file: 'commands' })).toThrow(message);
});
