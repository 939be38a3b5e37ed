import { jointUse, Use } from './precedence.js';
import type { Step } from './step.js';
import { type Action, isPositive, type Outcome, type Snap, TRUE, type Variable, variableOf } from './task.js';

/** What a snap does with each variable that it touches. */
export type Uses = Map<Variable, Use>;

function addUse(uses: Uses, variable: Variable, use: Use): void {
  uses.set(variable, jointUse(uses.get(variable), use));
}

export function addOutcomeUses(uses: Uses, { literals, updates }: Outcome): void {
  for (const literal of literals) addUse(uses, variableOf(literal), isPositive(literal) ? Use.add : Use.delete);
  for (const { variable, additive } of updates) addUse(uses, variable, additive ? Use.add : Use.exclusive);
}

const known = new WeakMap<Snap, ReadonlyMap<Variable, Use>>();

/** The uses that a snap of this action has in every state. */
export function certainUses(snap: Snap, action: Action | undefined): ReadonlyMap<Variable, Use> {
  const found = known.get(snap);
  if (found) return found;
  const uses: Uses = new Map();
  for (const variable of snap.reads) addUse(uses, variable, Use.read);
  for (const outcome of snap.outcomes) if (outcome.condition === TRUE) addOutcomeUses(uses, outcome);
  for (const variable of action?.watched ?? []) addUse(uses, variable, Use.hold);
  for (const { variable } of action?.flows ?? []) addUse(uses, variable, Use.add);
  known.set(snap, uses);
  return uses;
}

/**
 * The running steps whose invariant or rates a snap with these uses disturbs. What such a step watches is changed in
 * one order, so `uses` is made stricter; fluents whose rate may change are added to `rerated`.
 */
export function watchersOf(running: readonly Step[], uses: Uses, rerated: Set<Variable>): Step[] {
  const watchers = new Set<Step>();
  const isChanged = (variable: Variable) => {
    const use = uses.get(variable);
    return use !== undefined && use !== Use.read && use !== Use.hold;
  };
  for (let count = -1; count < watchers.size; ) {
    count = watchers.size;
    for (const step of running) {
      const { watched, coupled, flows } = step.action;
      if (watchers.has(step) || !watched.some(isChanged)) continue;
      watchers.add(step);
      if (!coupled.some(isChanged)) continue;
      for (const variable of coupled) addUse(uses, variable, Use.read);
      for (const { variable } of flows) {
        addUse(uses, variable, Use.add);
        rerated.add(variable);
      }
    }
  }
  return [...watchers];
}
