import { reachableBindings } from '../grounding/reachability.js';
import { formatCondition } from '../pddl/format-formula.js';
import { conjuncts, type Domain, type Problem } from '../pddl/model.js';
import type { Budget } from '../search/budget.js';
import { all, fluentsOf, mentionsDuration, operation, variablesOf } from './formula.js';
import { type BareAction, type BareSnap, groundAction, hasWatchedEffect } from './ground-action.js';
import { FormulaGrounder } from './ground-formulas.js';
import { linearize } from './linear.js';
import { relevantPart } from './relevance.js';
import {
  type Action,
  type Formula,
  isPositive,
  type Literal,
  literalOf,
  type Quantity,
  type Snap,
  type Task,
  type TimedLiteral,
  type Variable,
  variableOf,
  type Window,
} from './task.js';
import { spansOf } from './windows.js';

const UNBOUND = new Map<string, string>();

/** Grounds the actions that are reachable from the initial state and of use for the goal. */
export function groundTask(domain: Domain, problem: Problem, budget: Budget): Task {
  const reachable = reachableBindings(domain, problem, budget);
  const grounder = new FormulaGrounder(domain, problem, reachable.facts, budget);
  const candidates = reachable.actions.flatMap(({ schema, args }) => groundAction(grounder, schema, args) ?? []);
  const goalParts = conjuncts(problem.goal).map((part) => ({
    text: formatCondition(part),
    formula: grounder.formula(part, UNBOUND),
  }));
  const goal = all(goalParts.map(({ formula }) => formula));
  const { metric } = problem;
  const measure: Quantity = metric ? grounder.quantity(metric.expression, UNBOUND) : { kind: 'total-time' };
  const objective = metric?.direction === 'maximize' ? operation('-', 0, measure) : measure;
  const layers = grounder.layers();
  const timed = new Map<Variable, TimedLiteral[]>();
  for (const fact of problem.timedFacts.toSorted((a, b) => a.time - b.time || Number(a.holds) - Number(b.holds))) {
    const variable = fact.value === undefined ? grounder.fact(fact) : grounder.fluent(fact, UNBOUND);
    const changes = timed.get(variable) ?? [];
    if (changes.at(-1)?.time === fact.time) changes.pop();
    changes.push({ time: fact.time, literal: literalOf(variable, fact.holds), value: fact.value });
    timed.set(variable, changes);
  }

  const { initial, isFluent } = grounder;
  const bodies = new Map(layers.flat().map(({ variable, body }) => [variable, body]));
  // A fluent with no value blocks every action that increases it, so it matters even if nothing reads it.
  const undefinedFluents = new Set(initial.flatMap((value, variable) => (Number.isNaN(value) ? [variable] : [])));
  const relevant = relevantPart(candidates, bodies, goal, undefinedFluents, rewardTest(objective));
  const stored = storedVariables(bodies);
  const isScheduled = scheduledFacts(timed, relevant.actions);

  const intricate = intricateFacts(relevant.actions, [goal, ...bodies.values()]);
  const usesProgram = relevant.actions.some(dependsOnTime);

  const windowsOf = (formula: Formula | undefined, covers: Window['covers']): Window[] =>
    (formula?.literals ?? [])
      .filter((literal) => isScheduled(variableOf(literal)))
      .map((literal) => {
        const variable = variableOf(literal);
        return {
          variable,
          covers,
          spans: spansOf(initial[variable] === 1, timed.get(variable) ?? [], isPositive(literal), covers === 'all'),
        };
      });
  // A linear program cannot choose among the spans of a window. There the search does, by placing the timed literals.
  for (const { start, invariant, end } of usesProgram ? relevant.actions : []) {
    for (const [formula, covers] of [
      [start.condition, 'start'],
      [invariant, 'all'],
      [end?.condition, 'end'],
    ] as const) {
      for (const { variable, spans } of windowsOf(formula, covers)) if (spans.length > 1) intricate.add(variable);
    }
  }
  const isWindow = (variable: Variable) => isScheduled(variable) && !isFluent[variable] && !intricate.has(variable);
  const withoutWindows = (formula: Formula): Formula => {
    const isLeft = (literal: Literal) => !isWindow(variableOf(literal));
    return formula.literals.every(isLeft) ? formula : { ...formula, literals: formula.literals.filter(isLeft) };
  };
  const snapOf = (snap: BareSnap): Snap => {
    const { outcomes, limits } = snap;
    const condition = withoutWindows(snap.condition);
    const reads = variablesOf(condition, new Set(snap.renews));
    for (const outcome of outcomes) variablesOf(outcome.condition, reads);
    for (const { value } of [...limits, ...outcomes.flatMap(({ updates }) => updates)]) fluentsOf(value, reads);
    return { condition, outcomes, limits, reads: stored(reads) };
  };
  const actions = relevant.actions.map((bare): Action => {
    budget.check();
    const { name, args, start, end, flows } = bare;
    const invariant = withoutWindows(bare.invariant);
    const derived = invariant.literals.filter((literal) => bodies.has(variableOf(literal)));
    const coupled = variablesOf({ ...invariant, literals: derived });
    for (const { rate } of flows) fluentsOf(rate, coupled);
    const windows = [
      windowsOf(start.condition, 'start'),
      windowsOf(bare.invariant, 'all'),
      windowsOf(end?.condition, 'end'),
    ];
    return {
      name,
      args,
      start: snapOf(start),
      end: end && snapOf(end),
      invariant,
      flows,
      windows: windows.flat(),
      watched: stored(variablesOf(invariant, new Set(coupled))),
      coupled: stored(coupled),
    };
  });

  const timedLiterals = [...timed].flatMap(([variable, changes]) => (isWindow(variable) ? [] : [changes]));
  return {
    temporal: problem.timedFacts.length > 0 || domain.actions.some(({ kind }) => kind === 'durative'),
    initial,
    isFluent,
    tracked: initial.map((_, variable) => relevant.tracked.has(variable)),
    actions,
    timedLiterals,
    layers,
    goal,
    goalParts,
    objective,
    hasDeadlines: timedLiterals.length > 0 || actions.some(({ windows }) => windows.length > 0),
    dependsOnTime: usesProgram,
    faithful: !domain.actions.some(hasWatchedEffect),
  };
}

/** Gives the variables that a set depends on, with derived facts replaced by what they are derived from. */
function storedVariables(bodies: ReadonlyMap<Variable, Formula>): (variables: Set<Variable>) => Variable[] {
  return (variables) => {
    for (const variable of variables) {
      const body = bodies.get(variable);
      if (body) variablesOf(body, variables);
    }
    return [...variables].filter((variable) => !bodies.has(variable));
  };
}

/** Tells the facts that timed literals change and no action does. */
function scheduledFacts(
  timed: ReadonlyMap<Variable, unknown>,
  actions: readonly BareAction[],
): (variable: Variable) => boolean {
  const scheduled = new Set(timed.keys());
  for (const { literals } of scheduled.size > 0 ? actions.flatMap(outcomesOf) : []) {
    for (const literal of literals) scheduled.delete(variableOf(literal));
  }
  return (variable) => scheduled.has(variable);
}

/** The variables that occur anywhere but as a plain conjunct of an action's condition. */
function intricateFacts(actions: readonly BareAction[], others: readonly Formula[]): Set<Variable> {
  const intricate = new Set<Variable>();
  for (const formula of others) variablesOf(formula, intricate);
  for (const action of actions) {
    for (const { condition } of outcomesOf(action)) variablesOf(condition, intricate);
    for (const formula of [action.start.condition, action.invariant, action.end?.condition]) {
      for (const option of formula?.choices.flat() ?? []) variablesOf(option, intricate);
    }
  }
  return intricate;
}

function outcomesOf({ start, end }: BareAction): BareSnap['outcomes'] {
  return end ? [...start.outcomes, ...end.outcomes] : start.outcomes;
}

/** Whether the action can make a number depend on the schedule. */
function dependsOnTime(action: BareAction): boolean {
  const { start, end, invariant, flows } = action;
  if (flows.length > 0) return true;
  if (!end || start.limits.some(({ comparator }) => comparator === '=')) return false;
  const bounds = [start.condition, invariant, end.condition].flatMap((formula) => formula.bounds);
  const values = outcomesOf(action).flatMap(({ updates }) => updates.map(({ value }) => value));
  return [...values, ...bounds.map(({ excess }) => excess)].some(mentionsDuration);
}

/** Tells the actions that may lower the objective. */
function rewardTest(objective: Quantity): (action: BareAction) => boolean {
  const fluents = fluentsOf(objective);
  const weights = linearize(objective)?.weights;
  return (action) => {
    const flows = action.flows.map(({ variable, rate }) => ({ variable, additive: true, value: rate }));
    return [...outcomesOf(action).flatMap(({ updates }) => updates), ...flows].some(({ variable, additive, value }) => {
      if (!fluents.has(variable)) return false;
      return !(weights && additive && typeof value === 'number' && value * (weights.get(variable) ?? 0) >= 0);
    });
  };
}
