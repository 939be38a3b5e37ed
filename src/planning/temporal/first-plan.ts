import type { NoPlanExists, PlannerGaveUp } from '../planner.js';
import { contendersFor } from './contenders.js';
import type { Incumbent } from './incumbent.js';
import { Search } from './search.js';
import type { Strategies } from './strategies.js';

/** The work, about 20 ms of it, that a search with a full share does before those with less begin. */
const HEAD_START = 2e5;

/** Runs several searches in turns until the incumbent has a plan. Gives the reason if it never will. */
export function findFirstPlan(incumbent: Incumbent, strategies: Strategies): NoPlanExists | PlannerGaveUp | undefined {
  const contenders = contendersFor(incumbent, strategies).map((each) => ({ ...each, work: HEAD_START }));
  while (contenders.length > 0) {
    const [next] = contenders.sort((a, b) => a.work / a.share - b.work / b.share);
    const { done, value } = next.turns.next();
    if (incumbent.best) return undefined;
    if (!done) next.work += value;
    else if (value) return noPlan(incumbent, strategies);
    else contenders.shift();
  }
  const message =
    'The search has nothing left to try. A plan may need a value for a fluent of the metric, change that is not linear in time, or a choice among conditions that depend on time.';
  return { status: 'timeout', limit: 'search', message, statistics: incumbent.statistics };
}

function noPlan({ task, budget, statistics }: Incumbent, strategies: Strategies): NoPlanExists {
  const strategy = strategies.thorough('never');
  new Search(strategy, budget, () => {}).step();
  const { graph, relaxation } = strategy.heuristic;
  const unreachableGoals = task.goalParts
    .filter((_, part) => !relaxation.goalParts[part].every((proposition) => graph.isReached(proposition)))
    .map(({ text }) => text);
  const inTime = task.hasDeadlines ? ' in time' : '';
  const message =
    unreachableGoals.length > 0
      ? `No plan exists: nothing can make ${unreachableGoals.join(', ')} true${inTime}.`
      : `No plan exists: no state that can be reached${inTime} satisfies the goal.`;
  return { status: 'unsolvable', message, unreachableGoals, statistics };
}
