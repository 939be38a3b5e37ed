import type { Heuristic } from './evaluators.js';
import type { SearchContext } from './search.js';
import { type SearchSpace, Status } from './search-space.js';

/**
 * Moves the current state along its relaxed plan for as long as steps of it can really be applied (Vidal, 2004), which
 * spares an evaluation for each. A step waits while it would spoil another that could go before it, as driving off
 * spoils loading. The states on the way stay open. Gives whether it moved.
 */
export function lookAhead(context: SearchContext, space: SearchSpace, heuristics: readonly Heuristic[]): boolean {
  const { transitions, task, budget } = context;
  const { current } = space;
  const start = current.id;
  const steps = [...new Set(heuristics.find((heuristic) => heuristic.relaxedPlan)?.relaxedPlan?.())];
  const spoils = (step: number, other: number) => {
    const { deletes } = task.operators[step];
    const { precondition } = task.operators[other];
    for (let i = 0; i < deletes.length; i++) if (precondition.includes(deletes[i])) return true;
    return false;
  };
  const isReady = (step: number) =>
    transitions.isApplicable(current.state, step) &&
    !steps.some((other) => spoils(step, other) && !spoils(other, step));
  while (!transitions.isGoal(current.state)) {
    budget.check();
    const next = steps.findIndex(isReady);
    if (next < 0) break;
    const [step] = steps.splice(next, 1);
    if (!space.isWithinBound(current.id, step) || space.status(space.generate(step)) !== Status.new) continue;
    space.link(step);
    space.load(space.next.id);
    for (const heuristic of heuristics) heuristic.pass?.(current);
  }
  return current.id !== start;
}
