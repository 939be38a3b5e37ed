import type { Atom, Domain, Problem } from './model.js';
import { changesOf, conditionsOfDomain, fluentsIn, walkCondition } from './walk.js';

/** The functions that a task needs, and that neither its initial state nor an `assign` gives any value. */
export function unsetFunctions(domain: Domain, { fluents, timedFacts, goal, metric }: Problem): string[] {
  const given = new Set([...fluents, ...timedFacts].map(({ name }) => name));
  const unset = new Set(domain.functions.map(({ name }) => name).filter((name) => !given.has(name)));
  if (unset.size === 0) return [];
  const needed: Atom[][] = metric ? [fluentsIn(metric.expression)] : [];
  for (const action of domain.actions) {
    if (action.kind === 'durative') needed.push(action.duration.flatMap(({ value }) => fluentsIn(value)));
    for (const change of changesOf(action)) {
      if (change.kind === 'assign') unset.delete(change.name);
      if ('value' in change) needed.push([change, ...fluentsIn(change.value)]);
    }
  }
  for (const condition of [goal, ...conditionsOfDomain(domain)]) {
    walkCondition(condition, (part) => {
      if (part.kind === 'compare') needed.push(fluentsIn(part.left), fluentsIn(part.right));
    });
  }
  return [...new Set(needed.flat().map(({ name }) => name))].filter((name) => unset.has(name));
}
