import { IntList } from '../collections/int-list.js';
import { type EagerOptions, eagerSearch } from './eager.js';
import { Estimates } from './estimates.js';
import { type Evaluator, Heuristic, pathCost, sum } from './evaluators.js';
import { BestFirst } from './open-lists.js';
import type { SearchContext, SearchOutcome } from './search.js';
import { SearchSpace, Status } from './search-space.js';

type AStarOptions = Pick<EagerOptions, 'pruning' | 'costType' | 'bound'>;

/** A*, with ties broken towards the goal. The plan is a cheapest one if the evaluator is admissible. */
export function aStar(context: SearchContext, evaluator: Evaluator, options: AStarOptions): SearchOutcome {
  const open = new BestFirst([sum([pathCost, evaluator]), evaluator], false, context.budget);
  const rest = { ...options, open, optimal: evaluator.admissible && options.costType === 'normal' };
  if (evaluator instanceof Heuristic && evaluator.boundAfter) return deferredAStar(context, evaluator, rest);
  return eagerSearch(context, { ...rest, preferred: [], reopen: true });
}

const ESTIMATE = 0;
/** Where the bounds of a state's successors start, plus one; 0 until the state is evaluated. */
const BOUNDS = 1;

/**
 * A* for a heuristic that bounds a state's successors for free. They enter the open list under those bounds and are
 * evaluated only when they reach its front, which most never do.
 */
function deferredAStar(
  context: SearchContext,
  heuristic: Heuristic,
  { open, pruning, costType, bound, optimal = false }: Omit<EagerOptions, 'preferred' | 'reopen'>,
): SearchOutcome {
  const { transitions, budget } = context;
  const estimates = new Estimates(context, heuristic, []);
  const space = new SearchSpace(context, costType, bound, 2);
  const { current } = space;
  const operators = new IntList();
  const successorBounds: number[] = [];
  const boundOf = new Float64Array(context.task.operators.length);

  const enqueue = (id: number, estimate: number) => {
    heuristic.value = Math.max(estimate, space.note(id, ESTIMATE));
    space.setNote(id, ESTIMATE, heuristic.value);
    space.mark(id, Status.open);
    open.insert(id, space.g(id), true);
  };
  /** Whether the current state keeps its place at the front. */
  const evaluate = () => {
    if (!estimates.evaluate(current)) {
      space.mark(current.id, Status.deadEnd);
      return false;
    }
    space.setNote(current.id, BOUNDS, successorBounds.length + 1);
    for (let i = 0; i < operators.length; i++) successorBounds.push(heuristic.boundAfter?.(operators.items[i]) ?? 0);
    if (heuristic.value <= space.note(current.id, ESTIMATE)) return true;
    enqueue(current.id, heuristic.value);
    return false;
  };

  enqueue(0, 0);
  while (open.size > 0) {
    const id = open.pop();
    if (space.status(id) !== Status.open) continue;
    space.load(id);
    if (transitions.isGoal(current.state)) return space.solvedAt(id, optimal);
    transitions.listApplicable(current.state, operators);
    if (space.note(id, BOUNDS) === 0 && !evaluate()) continue;
    space.mark(id, Status.closed);
    budget.expand();
    const first = space.note(id, BOUNDS) - 1;
    for (let i = 0; i < operators.length; i++) boundOf[operators.items[i]] = successorBounds[first + i];
    pruning?.prune(current.state, operators);
    for (let i = 0; i < operators.length; i++) {
      const operator = operators.items[i];
      if (!space.isWithinBound(id, operator)) continue;
      const successor = space.generate(operator);
      const status = space.status(successor);
      if (status === Status.deadEnd || (status !== Status.new && !space.isShortcut(operator))) continue;
      space.link(operator);
      enqueue(successor, boundOf[operator]);
    }
  }
  return space.exhausted(true, costType === 'normal');
}
