import { jointUse, Use } from './precedence.js';
import { type Action, isPositive, type Outcome, type Snap, TRUE, type Variable, variableOf } from './task.js';

/** What a snap does with each variable that it touches. */
export type Uses = Map<Variable, Use>;

export function addUse(uses: Uses, variable: Variable, use: Use): void {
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
