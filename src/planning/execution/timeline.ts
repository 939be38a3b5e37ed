import { formatAtom, formatCondition } from '../pddl/format-formula.js';
import { conjuncts, type Domain, type Plan, type Problem } from '../pddl/model.js';
import { validPlan } from '../validation/validate-plan.js';
import { ACCURACY, NO_SCOPE, World } from '../validation/world.js';
import { atomOf, GroundStep, type LiveEffect, type Outcome } from './ground-step.js';

/** Something that happens at one moment of a plan. An instant action is one moment, however long it really takes. */
export interface Moment {
  readonly kind: 'start' | 'end' | 'instant' | 'timed-fact';
  /** The number of its step from 0, or of its timed fact. */
  readonly index: number;
  readonly time: number;
  /** What it changes when all goes as planned. */
  readonly outcome: Outcome;
  /** For a start and an end: the fluents that change continuously between them. */
  readonly flowing: readonly string[];
}

const RANK = { end: 0, 'timed-fact': 1, instant: 2, start: 3 };

/** Plays a valid plan through, and gives its moments in order. `observe` sees the world after each. */
export function playThrough(
  domain: Domain,
  problem: Problem,
  steps: readonly GroundStep[],
  observe?: (world: World) => void,
): Moment[] {
  const due = steps.flatMap(
    ({ step: { time, duration = 0 }, schema }, index): Pick<Moment, 'kind' | 'index' | 'time'>[] => {
      const start = time ?? index + 1;
      if (schema.kind === 'instant') return [{ kind: 'instant', index, time: start }];
      return [
        { kind: 'start', index, time: start },
        { kind: 'end', index, time: start + Math.max(duration, 2 * ACCURACY) },
      ];
    },
  );
  due.push(...problem.timedFacts.map(({ time }, index) => ({ kind: 'timed-fact' as const, index, time })));
  due.sort((a, b) => (Math.abs(a.time - b.time) < ACCURACY ? RANK[a.kind] - RANK[b.kind] : a.time - b.time));

  const world = new World(domain, problem);
  const running = new Map<number, LiveEffect[]>();
  const carryOut = (outcome: Outcome) => {
    for (const [texts, holds] of [
      [outcome.remove, false],
      [outcome.add, true],
    ] as const) {
      for (const { name, args } of texts.map(atomOf)) world.setFact(name, args, holds);
    }
    for (const [text, value] of Object.entries(outcome.fluents)) world.setFluent(text, value);
    return outcome;
  };
  let now = 0;
  return due.map(({ kind, index, time }) => {
    if (time - now >= ACCURACY) {
      for (const [other, live] of running) {
        running.set(other, steps[other].survivors(world, live, 'overAll'));
        carryOut(steps[other].outcome(world, live, 'continuous', time - now));
      }
      now = time;
    }
    let outcome: Outcome = { add: [], remove: [], fluents: {}, shifts: {} };
    let flowing: string[] = [];
    if (kind === 'timed-fact') {
      const fact = problem.timedFacts[index];
      if (fact.value === undefined) outcome[fact.holds ? 'add' : 'remove'].push(formatAtom(fact));
      else outcome.fluents[formatAtom(fact)] = fact.value;
      carryOut(outcome);
    } else {
      const step = steps[index];
      const live = kind === 'end' ? step.survivors(world, running.get(index) ?? [], 'end') : step.liveEffects(world);
      if (kind === 'start') running.set(index, live);
      else running.delete(index);
      outcome = step.outcome(world, live, kind === 'start' ? 'start' : 'end');
      carryOut(outcome);
      flowing = Object.keys(step.outcome(world, live, 'continuous').fluents);
    }
    observe?.(world);
    return { kind, index, time, outcome, flowing };
  });
}

/**
 * The parts of the goal in PDDL, in the order in which a plan achieves them for good. Throws an `InputError` if the
 * plan is not valid.
 */
export function orderedSubGoals(domain: Domain, problem: Problem, plan: Plan): string[] {
  return goalsInOrder(domain, problem, validPlan(domain, problem, plan));
}

/** `orderedSubGoals` for a plan that is known to be valid. */
export function goalsInOrder(domain: Domain, problem: Problem, plan: Plan): string[] {
  const goals = conjuncts(problem.goal);
  const achieved = new Set<(typeof goals)[number]>();
  const observe = (world: World) => {
    for (const goal of goals) {
      if (world.holds(goal, NO_SCOPE)) achieved.add(goal);
      else achieved.delete(goal);
    }
  };
  observe(new World(domain, problem));
  playThrough(
    domain,
    problem,
    plan.map((step) => new GroundStep(domain, step)),
    observe,
  );
  return [...achieved].map(formatCondition);
}
