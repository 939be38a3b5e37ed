import type { NoPlanExists, PlannerGaveUp } from '../planner.js';
import type { Incumbent } from './incumbent.js';
import { Search, type Strategy } from './search.js';
import type { Split, Strategies } from './strategies.js';
import type { Task } from './task.js';

/** The work, about 20 ms of it, that a search with a full share does before those with less begin. */
const HEAD_START = 2e5;
/** The least work of one turn. */
const TURN = 1e4;

interface Contender {
  readonly split: Split;
  /** Its part of the work. */
  readonly share: number;
  readonly strategy: () => Strategy;
  /** Whether there is no plan if this search has run out of states. */
  readonly proves?: (search: Search) => boolean;
  search?: Search;
}

function contendersFor({ temporal, hasDeadlines, dependsOnTime }: Task, strategies: Strategies): Contender[] {
  const { splits } = strategies;
  const contenders: Contender[] = [
    { split: 'none', share: 1, strategy: () => strategies.byFewestSteps('none', true) },
    { split: 'none', share: 0.9, strategy: () => strategies.byFewestSteps('none', false), proves: () => !temporal },
  ];
  if (!temporal) return contenders;
  contenders.unshift({ split: 'none', share: 1, strategy: () => strategies.bySoonest('none') });
  if (splits.includes('envelopes')) {
    contenders.push({ split: 'envelopes', share: 0.8, strategy: () => strategies.bySoonest('envelopes') });
    contenders.push({ split: 'envelopes', share: 0.7, strategy: () => strategies.byFewestSteps('envelopes', false) });
  }
  const split = splits[splits.length - 1];
  // If time never stood in the way, states that differ in their times alone were rightly taken as one.
  const timeless = ({ plan }: Search) => !hasDeadlines && !dependsOnTime && !plan.ranOutOfTime;
  contenders.push({ split, share: 0.2, strategy: () => strategies.thorough('never'), proves: timeless });
  contenders.push({ split, share: 0.1, strategy: () => strategies.thorough('undominated'), proves: () => true });
  return contenders;
}

/** Runs several searches in turns until the incumbent has a plan. Gives the reason if it never will. */
export function findFirstPlan(incumbent: Incumbent, strategies: Strategies): NoPlanExists | PlannerGaveUp | undefined {
  const contenders = new Set(contendersFor(incumbent.task, strategies));
  const standing = ({ search, share }: Contender) => ((search?.work ?? 0) + HEAD_START) / share;
  while (contenders.size > 0) {
    const [next, second] = [...contenders].sort((a, b) => standing(a) - standing(b));
    next.search ??= incumbent.search(next.strategy(), next.split);
    const { search } = next;
    const until = second ? standing(second) + TURN : Infinity;
    while (!incumbent.best && !search.exhausted && standing(next) <= until) search.step();
    if (incumbent.best) return undefined;
    if (!search.exhausted) continue;
    const isSure = incumbent.task.faithful && !incumbent.discarded && !search.plan.valuation.guessed;
    if (isSure && next.proves?.(search)) return noPlan(incumbent, strategies);
    contenders.delete(next);
  }
  const message =
    'The search has nothing left to try. A plan may need change that is not linear in time, or a choice among conditions that depend on time.';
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
