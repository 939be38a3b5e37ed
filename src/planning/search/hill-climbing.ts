import { IntList } from '../collections/int-list.js';
import type { EagerOptions } from './eager.js';
import { Estimates } from './estimates.js';
import { constant, type Evaluator, pathCost } from './evaluators.js';
import { BestFirst } from './open-lists.js';
import type { SearchContext, SearchOutcome } from './search.js';
import { SearchSpace, Status } from './search-space.js';

export interface HillClimbingOptions extends Pick<EagerOptions, 'preferred' | 'costType' | 'bound'> {
  /** Whether operators that are not preferred are dropped, or only tried later. */
  readonly preferredOnly: boolean;
}

/** Enforced hill-climbing: searches outwards for a state with a better estimate, commits to it, and repeats. */
export function hillClimbing(context: SearchContext, guide: Evaluator, options: HillClimbingOptions): SearchOutcome {
  const { transitions, budget } = context;
  const estimates = new Estimates(context, guide, options.preferred);
  const space = new SearchSpace(context, options.costType, options.bound);
  const { current } = space;
  const preferredOnly = options.preferredOnly && estimates.hasAdvisers;
  const operators = new IntList();
  /** Pairs of a state and an operator. */
  const moves = new IntList(budget);
  let rank = 0;
  const newFrontier = () => new BestFirst([pathCost, { ...constant(0), key: () => rank }], preferredOnly, budget);
  let frontier = newFrontier();
  let best = Infinity;

  const expand = () => {
    space.mark(current.id, Status.closed);
    if (!estimates.evaluate(current)) return;
    budget.expand();
    const g = space.g(current.id);
    if (guide.key(g) < best) {
      best = guide.key(g);
      frontier = newFrontier();
      moves.length = 0;
    }
    estimates.takeAdvice();
    transitions.listApplicable(current.state, operators);
    for (const operator of operators.view()) {
      if (!space.isWithinBound(current.id, operator)) continue;
      rank = estimates.isPreferred(operator) ? 0 : 1;
      frontier.insert(moves.length, g + space.costs[operator], rank === 0);
      moves.push(current.id);
      moves.push(operator);
    }
  };
  const advance = () => {
    while (frontier.size > 0) {
      const move = frontier.pop();
      space.load(moves.items[move]);
      const id = space.generate(moves.items[move + 1]);
      if (space.status(id) !== Status.new) continue;
      space.link(moves.items[move + 1]);
      space.load(id);
      return true;
    }
    return false;
  };

  do {
    if (transitions.isGoal(current.state)) return space.solvedAt(current.id, false);
    expand();
  } while (advance());
  return space.exhausted(best === Infinity, false);
}
