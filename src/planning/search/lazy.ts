import { IntList } from '../collections/int-list.js';
import { shuffle } from '../collections/shuffle.js';
import type { EagerOptions } from './eager.js';
import { Estimates } from './estimates.js';
import { lookAhead } from './lookahead.js';
import type { SearchContext, SearchOutcome } from './search.js';
import { SearchSpace, Status } from './search-space.js';

export interface LazyOptions extends Omit<EagerOptions, 'pruning' | 'optimal'> {
  readonly preferredFirst: boolean;
  /** Whether the relaxed plan is tried out from each state that is taken from the open list. */
  readonly lookahead: boolean;
  /** Shuffles each state's successors. */
  readonly random: (() => number) | undefined;
}

/** Marks a move that one queue has given, and that others still hold. */
const TAKEN = -1;
/** With every so many evaluations without progress, one more lies between two lookaheads. */
const PATIENCE = 50;

/** Best-first search that files moves under their origin's estimate, and evaluates a state only on arriving there. */
export function lazySearch(context: SearchContext, options: LazyOptions): SearchOutcome {
  const { open, reopen, costType, preferredFirst, random } = options;
  const { transitions, budget } = context;
  const estimates = new Estimates(context, open, options.preferred);
  const space = new SearchSpace(context, costType, options.bound);
  const { current } = space;
  const operators = new IntList();
  /** Pairs of a state and an operator. */
  const moves = new IntList(budget);

  const fileMoves = (skipped: boolean | undefined) => {
    const g = space.g(current.id);
    for (let i = 0; i < operators.length; i++) {
      const operator = operators.items[i];
      const preferred = estimates.isPreferred(operator);
      if (preferred === skipped || !space.isWithinBound(current.id, operator)) continue;
      open.insert(moves.length, g + space.costs[operator], preferred);
      moves.push(current.id);
      moves.push(operator);
    }
  };
  const expand = () => {
    const alive = estimates.evaluate(current);
    space.mark(current.id, alive ? Status.closed : Status.deadEnd);
    if (!alive) return false;
    budget.expand();
    if (estimates.progressed) open.boost();
    estimates.takeAdvice();
    transitions.listApplicable(current.state, operators);
    if (random) shuffle(operators.items, random, operators.length);
    if (preferredFirst) fileMoves(false);
    fileMoves(preferredFirst || undefined);
    return true;
  };
  /** Makes the next state worth a visit the current one, if there is any. */
  const advance = () => {
    while (open.size > 0) {
      budget.check();
      const move = open.pop();
      const operator = moves.items[move + 1];
      if (operator === TAKEN) continue;
      moves.items[move + 1] = TAKEN;
      space.load(moves.items[move]);
      const id = space.generate(operator);
      const status = space.status(id);
      if (status === Status.deadEnd || (status === Status.closed && !(reopen && space.isShortcut(operator)))) continue;
      if (status === Status.new || space.isShortcut(operator)) space.link(operator);
      space.load(id);
      return true;
    }
    return false;
  };

  let jumped = false;
  let stagnation = 0;
  while (!transitions.isGoal(current.state)) {
    const alive = expand();
    stagnation = estimates.progressed ? 0 : stagnation + 1;
    const outcome = context.onPlateau?.(stagnation);
    if (outcome) return outcome;
    // One jump leads to another only if it paid, and on a wide plateau jumps become rare.
    const promising: boolean = stagnation === 0 || (!jumped && stagnation % Math.ceil(stagnation / PATIENCE) === 0);
    jumped = alive && promising && options.lookahead && lookAhead(context, space, estimates.heuristics);
    if (!jumped && !advance()) return space.exhausted(!open.preferredOnly, reopen && costType === 'normal');
  }
  return space.solvedAt(current.id, false);
}
