import { Grounding } from '../grounding/ground.js';
import type { Task } from '../grounding/task.js';
import { formatCondition } from '../pddl/format-formula.js';
import { type Condition, conjuncts, type Domain, type Problem } from '../pddl/model.js';
import { objectsByType, rangeOf } from '../pddl/object-types.js';
import { bindCondition } from '../pddl/substitute.js';
import type { NoPlanExists, PlanFound, PlanResult, PlanStatistics } from '../planner.js';
import { type Budget, LimitReached } from './budget.js';
import { DEFAULT_SEARCH, parseSearch } from './options/parse-search.js';
import { probeOnPlateaus } from './probes.js';
import { costOf, type SearchContext } from './search.js';
import { shorten } from './shorten.js';
import { Transitions } from './transitions.js';

/** Expansions spent on finding out which goals are to blame when there is no plan. */
const EXPLANATION_EFFORT = 20_000;
const MOST_GOALS_TRIED = 100;
const MOST_GOALS_NAMED = 10;

function contextFor(task: Task, budget: Budget, onPlan: SearchContext['onPlan'] = () => {}): SearchContext {
  return { task, transitions: new Transitions(task), budget, counts: { evaluated: 0, generated: 0 }, onPlan };
}

/** Solves a task that has no time, and no numbers but action costs. The budget ends it with a `LimitReached`. */
export function solveClassical(domain: Domain, problem: Problem, budget: Budget, description?: string): PlanResult {
  const buildSearch = parseSearch(description ?? DEFAULT_SEARCH);
  const grounding = new Grounding(domain, problem, budget);
  const unsolvable = (statistics: PlanStatistics) => explain(goalsOf(domain, problem), grounding, budget, statistics);
  const task = grounding.taskFor(problem.goal);
  if (!task) return unsolvable({ expanded: 0 });

  const statistics = () => ({
    facts: task.factCount,
    operators: task.operators.length,
    expanded: budget.expanded,
    ...context.counts,
  });
  const found = (plan: readonly number[], optimal: boolean): PlanFound => ({
    status: 'solved',
    steps: plan.map((operator) => task.stepOf(task.operators[operator])),
    cost: costOf(task, plan),
    optimal,
    statistics: statistics(),
  });
  const context: SearchContext = contextFor(task, budget, (plan) => budget.improve(found(plan, false)));
  if (description === undefined) probeOnPlateaus(context);
  const { plan, proved, bound } = buildSearch(context)(Infinity);
  if (plan && description === undefined) {
    context.onPlan(plan);
    return found(shorten(context, plan), false);
  }
  if (plan) return found(plan, proved);
  if (proved && bound === Infinity) return unsolvable(statistics());
  const message = proved
    ? `No plan costs less than the bound of ${bound}.`
    : 'The search gave up without trying everything. A plan may exist: try another search.';
  return budget.best ?? { status: 'timeout', limit: 'search', message, statistics: statistics() };
}

/** The parts of the goal, with a universal quantifier over one variable spelled out. */
function goalsOf(domain: Domain, problem: Problem): Condition[] {
  const byType = objectsByType(domain, problem);
  return conjuncts(problem.goal).flatMap((goal) => {
    if (goal.kind !== 'forall' || goal.variables.length !== 1) return goal;
    const [variable] = goal.variables;
    return rangeOf(variable, byType).map((object) => bindCondition(goal.body, new Map([[variable.name, object]])));
  });
}

function explain(goals: Condition[], grounding: Grounding, budget: Budget, statistics: PlanStatistics): NoPlanExists {
  let blamed = goals.length === 1 ? goals : goals.filter((goal) => !grounding.mayReach(goal));
  let settled = false;
  if (blamed.length === 0 && goals.length <= MOST_GOALS_TRIED) {
    const verdicts = goals.map((goal) => isReachable(goal, grounding, budget, EXPLANATION_EFFORT / goals.length));
    blamed = goals.filter((_, i) => verdicts[i] === false);
    settled = !verdicts.includes(undefined);
  }
  const unreachableGoals = blamed.map(formatCondition);
  const more = blamed.length > MOST_GOALS_NAMED ? ` and ${blamed.length - MOST_GOALS_NAMED} more` : '';
  const cause =
    blamed.length > 0
      ? `${unreachableGoals.slice(0, MOST_GOALS_NAMED).join(', ')}${more} cannot be reached`
      : `${settled ? 'each goal can be reached, but not all' : 'the goals cannot all be reached'} together`;
  return { status: 'unsolvable', message: `No plan exists: ${cause}.`, unreachableGoals, statistics };
}

/** Undefined if a short search cannot tell. */
function isReachable(goal: Condition, grounding: Grounding, budget: Budget, effort: number): boolean | undefined {
  try {
    const task = grounding.taskFor(goal);
    if (!task) return false;
    const search = parseSearch('let(h, ff(), lazy_greedy([h], preferred=[h]))');
    return search(contextFor(task, budget.share(effort)))(Infinity).plan !== undefined;
  } catch (error) {
    if (error instanceof LimitReached) return undefined;
    throw error;
  }
}
