import type { SearchContext } from './search.js';

/** The work is quadratic in a plan's length. */
const LONGEST_PLAN = 1000;

/** Leaves out each step that the goal can do without, along with the later steps that then cannot be applied. */
export function shorten({ transitions, budget }: SearchContext, found: readonly number[]): readonly number[] {
  if (found.length > LONGEST_PLAN) return found;
  const before = transitions.initial.slice();
  let [state, next] = [transitions.blank(), transitions.blank()];
  const step = (operator: number) => {
    transitions.apply(state, operator, next);
    transitions.derive(next);
    [state, next] = [next, state];
  };
  let plan = found;
  for (let dropped = 0; dropped < plan.length; ) {
    budget.check();
    const rest: number[] = [];
    state.set(before);
    for (let i = dropped + 1; i < plan.length; i++) {
      if (!transitions.isApplicable(state, plan[i])) continue;
      step(plan[i]);
      rest.push(plan[i]);
    }
    if (transitions.isGoal(state)) plan = [...plan.slice(0, dropped), ...rest];
    else {
      state.set(before);
      step(plan[dropped++]);
      before.set(state);
    }
  }
  return plan;
}
