import { type Domain, isAlways, type Problem } from './model.js';
import { changesOf, conditionsOfDomain, fluentsIn, walkCondition } from './walk.js';

const IMPLIED: Readonly<Record<string, readonly string[]>> = {
  adl: [
    'typing',
    'negative-preconditions',
    'disjunctive-preconditions',
    'equality',
    'quantified-preconditions',
    'conditional-effects',
  ],
  'quantified-preconditions': ['existential-preconditions', 'universal-preconditions'],
  'disjunctive-preconditions': ['negative-preconditions'],
  'numeric-fluents': ['fluents'],
  fluents: ['action-costs'],
  'timed-initial-literals': ['durative-actions'],
  'duration-inequalities': ['durative-actions'],
  time: ['continuous-effects'],
};

/** The requirements that the domain's contents call for. */
export function requirementsUsed(domain: Domain): Set<string> {
  const used = new Set(['strips']);
  if (domain.types.length > 0) used.add('typing');
  if (domain.derived.length > 0) used.add('derived-predicates');
  for (const condition of conditionsOfDomain(domain)) {
    walkCondition(condition, (part) => {
      if (part.kind === 'not' && part.operand.kind !== 'equal') used.add('negative-preconditions');
      else if (part.kind === 'or') used.add('disjunctive-preconditions');
      else if (part.kind === 'exists') used.add('existential-preconditions');
      else if (part.kind === 'forall') used.add('universal-preconditions');
      else if (part.kind === 'equal') used.add('equality');
      else if (part.kind === 'compare') used.add('fluents');
    });
  }
  for (const action of domain.actions) {
    for (const change of changesOf(action)) {
      if ('value' in change)
        used.add(change.name === 'total-cost' && change.kind === 'increase' ? 'action-costs' : 'fluents');
    }
    for (const { variables, condition } of action.effects) {
      const conditions = 'kind' in condition ? [condition] : [condition.start, condition.overAll, condition.end];
      if (variables.length > 0 || !conditions.every(isAlways)) used.add('conditional-effects');
    }
    if (action.kind === 'instant') continue;
    used.add('durative-actions');
    if (action.duration.some(({ comparator }) => comparator !== '=')) used.add('duration-inequalities');
    if (action.duration.some(({ value }) => fluentsIn(value).length > 0)) used.add('fluents');
    if (action.effects.some(({ time }) => time === 'continuous')) used.add('continuous-effects');
  }
  if (used.has('fluents')) used.delete('action-costs');
  return used;
}

/** The requirements that the domain uses and does not declare. */
export function missingRequirements(domain: Domain): string[] {
  const declared = new Set(['strips', ...domain.requirements]);
  for (const name of declared) if (Object.hasOwn(IMPLIED, name)) for (const other of IMPLIED[name]) declared.add(other);
  return [...requirementsUsed(domain)].filter((name) => !declared.has(name));
}

/** Whether the task has no time, and no numbers but action costs, so that a classical planner can take it. */
export function isClassical(domain: Domain, problem: Problem): boolean {
  const used = requirementsUsed(domain);
  if (used.has('durative-actions') || used.has('fluents') || problem.timedFacts.length > 0) return false;
  let compares = false;
  walkCondition(problem.goal, ({ kind }) => {
    compares ||= kind === 'compare';
  });
  const costsAreFixed = domain.actions.every((action) =>
    action.effects.every(({ variables, condition, changes }) =>
      changes.every(
        (change) =>
          !('value' in change) ||
          (variables.length === 0 &&
            'kind' in condition &&
            isAlways(condition) &&
            fluentsIn(change.value).every(({ name }) => name !== 'total-cost')),
      ),
    ),
  );
  const { metric } = problem;
  return (
    !compares &&
    costsAreFixed &&
    (!metric || minimizesCost(problem) || (metric.direction === 'minimize' && metric.expression.kind === 'total-time'))
  );
}

/** Whether the metric is `minimize (total-cost)`. */
export function minimizesCost({ metric }: Problem): boolean {
  return (
    metric?.direction === 'minimize' && metric.expression.kind === 'fluent' && metric.expression.name === 'total-cost'
  );
}
