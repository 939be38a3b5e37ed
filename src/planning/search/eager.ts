import { IntList } from '../collections/int-list.js';
import { Estimates } from './estimates.js';
import type { Evaluator } from './evaluators.js';
import type { OpenList } from './open-lists.js';
import type { CostType, SearchContext, SearchOutcome } from './search.js';
import { SearchSpace, Status } from './search-space.js';
import type { Pruning } from './stubborn-sets.js';

export interface EagerOptions {
  readonly open: OpenList;
  readonly preferred: readonly Evaluator[];
  /** Whether a state is expanded again when a cheaper path to it turns up. */
  readonly reopen: boolean;
  readonly pruning: Pruning | undefined;
  readonly costType: CostType;
  readonly bound: number;
  /** Whether the open list's order makes the first plan a cheapest one. */
  readonly optimal?: boolean;
}

/** Best-first search that evaluates each state when it is generated. */
export function eagerSearch(context: SearchContext, options: EagerOptions): SearchOutcome {
  const { open, reopen, pruning, costType, optimal = false } = options;
  const { transitions, budget } = context;
  const estimates = new Estimates(context, open, options.preferred);
  const { heuristics } = estimates;
  const space = new SearchSpace(context, costType, options.bound, heuristics.length);
  const { current, next } = space;
  const operators = new IntList();

  const openNew = (preferred: boolean) => {
    if (!estimates.evaluate(next)) return space.mark(next.id, Status.deadEnd);
    for (let i = 0; i < heuristics.length; i++) space.setNote(next.id, i, heuristics[i].value);
    open.insert(next.id, space.g(next.id), preferred);
    if (estimates.progressed) open.boost();
  };
  const openAgain = (preferred: boolean) => {
    for (let i = 0; i < heuristics.length; i++) heuristics[i].value = space.note(next.id, i);
    open.insert(next.id, space.g(next.id), preferred);
  };

  space.mark(0, Status.open);
  openNew(true);
  while (open.size > 0) {
    const id = open.pop();
    if (space.status(id) !== Status.open) continue;
    space.mark(id, Status.closed);
    space.load(id);
    if (transitions.isGoal(current.state)) return space.solvedAt(id, optimal);
    budget.expand();
    transitions.listApplicable(current.state, operators);
    pruning?.prune(current.state, operators);
    if (estimates.hasAdvisers && estimates.evaluate(current)) estimates.takeAdvice();
    for (let i = 0; i < operators.length; i++) {
      const operator = operators.items[i];
      if (!space.isWithinBound(id, operator)) continue;
      const status = space.status(space.generate(operator));
      if (status === Status.new) {
        space.link(operator);
        openNew(estimates.isPreferred(operator));
      } else if ((status === Status.open || (status === Status.closed && reopen)) && space.isShortcut(operator)) {
        space.link(operator);
        openAgain(estimates.isPreferred(operator));
      }
    }
  }
  return space.exhausted(!open.preferredOnly, reopen && costType === 'normal');
}
