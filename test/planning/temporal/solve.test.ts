import { formatPlan, parseDomain, parsePlan, parseProblem, readPddl, validatePlan } from 'missiontree/planning';
import { describe, expect, test } from 'vitest';
import { Budget, LimitReached } from '../../../src/planning/search/budget.js';
import { drawPlan } from '../../../src/planning/temporal/gantt.js';
import { solveTemporal } from '../../../src/planning/temporal/solve.js';
import { randomTask } from './random-tasks.js';

/** Plans within a number of states, and checks the plan again as it is printed. */
function solveTask({ domain, problem }, { maxExpansions = 400, optimal = false, onPlan = undefined } = {}) {
  const budget = new Budget({ maxExpansions, onPlan });
  let result = { status: 'timeout' };
  try {
    result = solveTemporal(domain, problem, budget, { optimal });
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
    result = budget.best ?? result;
  }
  const text = formatPlan(result.steps ?? []);
  if (result.steps)
    expect(validatePlan(domain, problem, parsePlan(text))).toMatchObject({ valid: true, cost: result.cost });
  return { ...result, lines: text.trim().split('\n') };
}

function solve(domainText: string, problemText: string, options = {}) {
  const domain = parseDomain(`(define (domain d) ${domainText})`);
  return solveTask(
    { domain, problem: parseProblem(`(define (problem p) (:domain d) ${problemText})`, domain) },
    options,
  );
}

const action = (name: string, duration: string | number, condition: string, effect: string, parameters = '') => `
  (:durative-action ${name} :parameters (${parameters})
    :duration ${typeof duration === 'number' ? `(= ?duration ${duration})` : duration}
    :condition (and ${condition}) :effect (and ${effect}))`;

const shipped = (suite: string, name: string) =>
  readPddl(`trees/temporal/${suite}/domain.pddl`, `trees/temporal/${suite}/${name}.pddl`);

describe('time', () => {
  test('actions overlap unless they interfere, and a thousandth lies between those that do', () => {
    const domain = `(:predicates (a) (b) (c))
      ${action('left', 3, '', '(at end (a))')} ${action('right', 5, '', '(at end (b))')}
      ${action('join', 1, '(at start (a)) (at start (b))', '(at end (c))')}`;
    const { lines, makespan } = solve(domain, '(:init) (:goal (c))');
    expect(lines.sort()).toEqual(['0.000: (left) [3.000]', '0.000: (right) [5.000]', '5.001: (join) [1.000]']);
    expect(makespan).toBe(6.001);
  });

  test('rounded durations never make a step start before its support', () => {
    const domain = `(:predicates (at ?x) (seen ?x)) (:functions (far ?x ?y))
      ${action('go', '(= ?duration (/ (far ?x ?y) 3))', '(at start (at ?x))', '(at start (not (at ?x))) (at end (at ?y))', '?x ?y')}
      ${action('look', 1, '(over all (at ?x))', '(at end (seen ?x))', '?x')}`;
    const problem = '(:objects a b c) (:init (at a) (= (far a b) 2) (= (far b c) 5)) (:goal (and (seen b) (seen c)))';
    expect(solve(domain, problem).lines).toEqual([
      '0.000: (go a b) [0.667]',
      '0.668: (look b) [1.000]',
      '1.668: (go b c) [1.667]',
      '3.336: (look c) [1.000]',
    ]);
  });

  test('an action of no duration keeps its start and end apart', () => {
    const domain = `(:predicates (free) (done)) ${action('blink', 0, '(at start (free))', '(at start (not (free))) (at end (free)) (at end (done))')}`;
    expect(solve(domain, '(:init (free)) (:goal (done))').lines).toEqual(['0.000: (blink) [0.0005]']);
  });

  test('actions that both delete and add a fact do not coincide', () => {
    const domain = `(:predicates (on) (done ?x)) ${action('cycle', 1, '', '(at end (not (on))) (at end (on)) (at end (done ?x))', '?x')}`;
    expect(solve(domain, '(:objects a b) (:init) (:goal (and (done a) (done b)))').makespan).toBe(1.001);
  });

  test('instant actions, derived facts and conditional effects mix with durative actions', () => {
    const domain = `(:predicates (wire ?x ?y) (on ?x) (live ?x) (switch ?x) (warm) (cooked))
      (:derived (live ?y) (or (on ?y) (exists (?x) (and (wire ?x ?y) (live ?x)))))
      (:action flip :parameters (?x) :precondition (switch ?x) :effect (on ?x))
      ${action('heat', 4, '(over all (forall (?x) (live ?x)))', '(at end (warm)) (when (at start (warm)) (at end (cooked)))')}`;
    const { lines } = solve(
      domain,
      '(:objects a b c) (:init (switch a) (wire a b) (wire b c) (wire c b)) (:goal (cooked))',
    );
    expect(lines).toEqual(['0.000: (flip a)', '0.001: (heat) [4.000]', '4.002: (heat) [4.000]']);
  });
});

describe('actions that must overlap', () => {
  const door = (open: string | number) => `(:predicates (shut) (open) (through))
    ${action('hold', open, '(at start (shut))', '(at start (not (shut))) (at start (open)) (at end (not (open)))')}
    ${action('pass', 5, '(over all (open))', '(at end (through))')}`;
  const problem = '(:init (shut)) (:goal (through))';

  test('a door is held as often as the crates need', async () => {
    expect(solveTask(await shipped('airlock', 'three-crates')).makespan).toBe(50.001);
  });

  test('an envelope stretches to its content', () => {
    expect(solve(door('(<= ?duration 60)'), problem).lines).toEqual(['0.000: (hold) [5.001]', '0.001: (pass) [5.000]']);
  });

  test('content that fills its envelope exactly is found, and one that is too long is proved not to fit', () => {
    expect(solve(door(5), problem).makespan).toBe(5);
    expect(solve(door(4.999), problem).status).toBe('unsolvable');
  });

  test('an end may wait for what another action makes of its start', () => {
    const domain = `(:predicates (asked) (answered) (done))
      ${action('call', 9, '(at end (answered))', '(at start (asked)) (at end (done))')}
      ${action('answer', 2, '(at start (asked))', '(at end (answered))')}`;
    expect(solve(domain, '(:init) (:goal (done))').lines).toEqual(['0.000: (call) [9.000]', '0.001: (answer) [2.000]']);
  });
});

describe('timed initial literals', () => {
  const domain = `(:predicates (link) (idle) (sent ?x))
    ${action('send', 10, '(at start (idle)) (over all (link))', '(at start (not (idle))) (at end (idle)) (at end (sent ?x))', '?x')}`;
  const sending = (windows: string) =>
    solve(domain, `(:objects a b) (:init (idle) ${windows}) (:goal (and (sent a) (sent b)))`);

  test('each step takes the first window that has room for it', () => {
    const { steps } = sending(
      '(at 1 (link)) (at 6 (not (link))) (at 20 (link)) (at 30 (not (link))) (at 50.0004 (link))',
    );
    expect(steps.map(({ time }) => time)).toEqual([20, 50.001]);
  });

  test('a deadline that cannot be met is proved so', () => {
    expect(sending('(link) (at 9 (not (link)))')).toMatchObject({
      status: 'unsolvable',
      unreachableGoals: ['(sent a)', '(sent b)'],
    });
    expect(sending('(link) (at 19 (not (link)))')).toMatchObject({ status: 'unsolvable', unreachableGoals: [] });
  });

  test('a goal that a timed literal undoes is made true after it', () => {
    const sweep = `(:predicates (clean)) ${action('sweep', 2, '', '(at end (clean))')}`;
    expect(solve(sweep, '(:init (clean) (at 8 (not (clean)))) (:goal (clean))').lines).toEqual([
      '6.001: (sweep) [2.000]',
    ]);
  });
});

describe('numbers', () => {
  test('a duration is computed from the state in which its action starts', () => {
    const domain = `(:predicates (idle) (done ?x)) (:functions (fuel))
      ${action('trip', 1, '(at start (idle)) (at start (>= (fuel) 6))', '(at start (decrease (fuel) 6)) (at end (done ?x))', '?x')}
      ${action('refuel', '(= ?duration (- 10 (fuel)))', '(at start (idle))', '(at start (not (idle))) (at end (idle)) (at end (assign (fuel) 10))')}`;
    const { steps } = solve(domain, '(:objects a b) (:init (idle) (= (fuel) 7)) (:goal (and (done a) (done b)))');
    expect(steps.map(({ duration }) => duration)).toEqual([1, 9, 1]);
  });

  test('a robot charges for just as long as its trips and their windows need', async () => {
    expect(solveTask(await shipped('inspection', 'one-robot')).lines).toEqual([
      '0.000: (recharge scout base) [18.334]',
      '18.335: (drive scout base press) [33.333]',
      '51.669: (inspect scout press) [20.000]',
      '71.669: (drive scout press lathe) [41.667]',
      '120.000: (inspect scout lathe) [20.000]',
    ]);
  });

  test('a refill falls where the tank neither overflows nor runs dry', () => {
    const domain = `(:predicates (ran) (spare)) (:functions (fuel))
      ${action('run', 100, '(over all (>= (fuel) 0))', '(decrease (fuel) (* #t 1)) (at end (ran))')}
      ${action('refill', 10, '(at start (spare)) (over all (<= (fuel) 60))', '(at start (not (spare))) (increase (fuel) (* #t 4))')}`;
    const { lines } = solve(domain, '(:init (spare) (= (fuel) 60)) (:goal (ran))');
    expect(lines).toEqual(['0.000: (run) [100.000]', '30.000: (refill) [10.000]']);
  });

  test('a rate follows the fluent that it is read from', () => {
    const domain = `(:predicates (ready) (pumping)) (:functions (level) (rate))
      ${action('pump', 10, '(at start (ready))', '(at start (not (ready))) (at start (pumping)) (increase (level) (* #t (rate)))')}
      (:action boost :parameters () :precondition (pumping) :effect (assign (rate) 3))`;
    const { lines } = solve(domain, '(:init (ready) (= (level) 0) (= (rate) 1)) (:goal (= (level) 22))');
    expect(lines).toEqual(['0.000: (pump) [10.000]', '4.000: (boost)']);
  });

  const tap = (rate: string) => `(:predicates (ready)) (:functions (level))
    ${action('fill', '(<= ?duration 50)', '(at start (ready))', `(at start (not (ready))) (increase (level) (* #t ${rate}))`)}`;

  test('a level that no thousandth hits gets finer times', () => {
    expect(solve(tap('3'), '(:init (ready) (= (level) 0)) (:goal (= (level) 10))').lines).toEqual([
      '0.000: (fill) [3.3333333]',
    ]);
  });

  test('change that is not linear is not called unsolvable', () => {
    expect(solve(tap('(level)'), '(:init (ready) (= (level) 1)) (:goal (>= (level) 100))').status).toBe('timeout');
  });

  test('a stock that cannot last is proved so', () => {
    const domain = `(:predicates (done ?x)) (:functions (fuel))
      ${action('trip', 1, '(at start (>= (fuel) 6))', '(at start (decrease (fuel) 6)) (at end (done ?x))', '?x')}`;
    expect(solve(domain, '(:objects a b) (:init (= (fuel) 11)) (:goal (and (done a) (done b)))').status).toBe(
      'unsolvable',
    );
  });

  test('a metric that rewards work is pursued though the goal holds at the start', () => {
    const domain = '(:functions (x)) (:action add :precondition (< (x) 3) :effect (increase (x) 1))';
    expect(solve(domain, '(:init (= (x) 0)) (:goal (and)) (:metric maximize (x))').cost).toBe(3);
  });

  test('a numeric task without time gets steps without times, and the fewest by proof', () => {
    const domain = `(:functions (x))
      (:action add :parameters () :precondition (< (x) 20) :effect (increase (x) 1))
      (:action double :parameters () :precondition (< (x) 20) :effect (scale-up (x) 2))`;
    const result = solve(domain, '(:init (= (x) 1)) (:goal (= (x) 11))', { optimal: true, maxExpansions: 5000 });
    expect(result).toMatchObject({ cost: 5, optimal: true });
    expect(result.steps[0]).not.toHaveProperty('time');
  });
});

describe('metrics', () => {
  const domain = `(:predicates (there) (ready)) (:functions (spent) (gain))
    ${action('fly', 1, '', '(at end (there)) (at end (increase (spent) 50))')}
    ${action('walk', 8, '', '(at end (there)) (increase (spent) (* #t 1))')}
    ${action('trade', '(<= ?duration 4)', '(at start (ready))', '(at start (not (ready))) (at end (increase (gain) ?duration))')}`;

  test.each([
    ['minimize (total-time)', 1],
    ['minimize (spent)', 8],
    ['minimize (+ (* 10 (total-time)) (spent))', 60],
    ['maximize (- (gain) (spent))', -4],
  ])('%s', (metric, cost) => {
    const problem = `(:init (ready) (= (spent) 0) (= (gain) 0)) (:goal (there)) (:metric ${metric})`;
    expect(solve(domain, problem).cost).toBe(cost);
  });

  test('more states give a plan that is no longer, and each that is reported is better', async () => {
    const costs: number[] = [];
    const { makespan } = solveTask(await shipped('inspection', 'two-robots'), {
      optimal: true,
      maxExpansions: 500,
      onPlan: ({ cost }) => costs.push(cost),
    });
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    // The slow robot charges for 14.58, drives for 93.75 and inspects for 40.
    expect(makespan).toBeCloseTo(148.34, 1);
  });
});

test('on random tasks, every plan is valid, and no task with a plan is called unsolvable', () => {
  const counts = { solved: 0, unsolvable: 0, timeout: 0 };
  for (let seed = 0; seed < 120; seed++) {
    const task = randomTask(seed);
    const domain = parseDomain(task.domain);
    const timedValue = seed % 4 === 0 ? `(at ${1 + (seed % 7)} (= (x) ${seed % 5}))` : '';
    const problem = parseProblem(task.problem.replace('(:init', `(:init ${timedValue}`), domain);
    const { status } = solveTask({ domain, problem }, { maxExpansions: 60 });
    counts[status]++;
    if (status !== 'unsolvable') continue;
    const valid = Array.from({ length: 30 }, task.randomPlan).find((plan) => validatePlan(domain, problem, plan).valid);
    expect(valid, `seed ${seed}`).toBeUndefined();
  }
  expect(Math.min(counts.solved, counts.unsolvable)).toBeGreaterThan(30);
});

test('a Gantt chart has a row for each agent', () => {
  const chart = drawPlan(parsePlan('0: (drive scout a b) [5] 0: (inspect rover c) [2] 5: (inspect scout b) [2]'));
  expect(chart.match(/>(scout|rover)</g)).toEqual(['>scout<', '>rover<']);
  expect(chart).toContain('drive a b&#10;0 to 5 s');
});

describe('a number that is set at a time', () => {
  const wash = (when) =>
    `(:predicates (clean)) (:functions (pressure)) ${action('wash', 4, `(${when} (>= (pressure) 2))`, '(at end (clean))')}`;
  const at = (time, value) => `(at ${time} (= (pressure) ${value}))`;

  test.each([
    ['at start', `(= (pressure) 0) ${at(30, 3)}`, '30.001'],
    ['at start', at(30, 3), '30.001'],
    ['over all', `(= (pressure) 2) ${at(3, 1)} ${at(10, 5)} ${at(12, 0)} ${at(20, 2)}`, '20.00'],
  ])('is waited for (%s, %s)', (when, init, start) => {
    expect(solve(wash(when), `(:init ${init}) (:goal (clean))`).lines).toEqual([expect.stringMatching(`^${start}`)]);
  });

  test('can make a goal unreachable, or undo it', () => {
    expect(solve(wash('over all'), `(:init (= (pressure) 2) ${at(3, 1)}) (:goal (clean))`).status).toBe('unsolvable');
    const pump = `(:functions (pressure)) ${action('pump', 1, '', '(at end (increase (pressure) 2))')}`;
    const { steps } = solve(pump, `(:init (= (pressure) 2) ${at(9, 0)}) (:goal (>= (pressure) 2))`);
    expect(steps).toEqual([expect.objectContaining({ action: 'pump', time: expect.closeTo(8, 1) })]);
  });
});
