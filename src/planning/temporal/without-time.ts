import {
  type ActionSchema,
  type Atom,
  allOf,
  type Change,
  type Condition,
  conjuncts,
  type Domain,
  type InstantAction,
  type Problem,
} from '../pddl/model.js';
import { isClassical } from '../pddl/requirements.js';

const isSame = (a: Atom, b: Atom): boolean =>
  a.name === b.name && a.args.every((term, index) => term === b.args[index]);

/**
 * A classical task in which each action happens at one instant and numbers are ignored, if there is such a task.
 * It is only a likeness: its plans are guesses at the order of the real actions, and have to be checked.
 */
export function withoutTime(domain: Domain, problem: Problem): { domain: Domain; problem: Problem } | undefined {
  const task = {
    domain: { ...domain, actions: domain.actions.map(atOneInstant) },
    problem: { ...problem, goal: withoutNumbers(problem.goal), metric: undefined },
  };
  return isClassical(task.domain, task.problem) ? task : undefined;
}

function withoutNumbers(condition: Condition): Condition {
  return allOf(conjuncts(condition).filter(({ kind }) => kind !== 'compare'));
}

function atOneInstant(action: ActionSchema): InstantAction {
  const ofFacts = (changes: readonly Change[]) => changes.filter((change) => !('value' in change));
  if (action.kind === 'instant') {
    const effects = action.effects.map((effect) => ({ ...effect, changes: ofFacts(effect.changes) }));
    return { ...action, precondition: withoutNumbers(action.precondition), effects };
  }
  const changesAt = (time: 'start' | 'end') =>
    action.effects.flatMap((effect) => (effect.time === time ? effect.changes : []));
  const isProvided = (part: Condition) => {
    const [kind, fact] = part.kind === 'not' ? ['delete', part.operand] : ['add', part];
    return fact.kind === 'fact' && changesAt('start').some((change) => change.kind === kind && isSame(change, fact));
  };
  const isUndone = (change: Change) =>
    changesAt('end').some((later) => later.kind === 'delete' && isSame(later, change));
  const { start, overAll, end } = action.condition;
  const later = conjuncts(allOf([overAll, end])).filter((part) => !isProvided(part));
  const effects = action.effects.map(({ time, variables, condition, changes }) => ({
    variables,
    condition: allOf([condition.start, condition.overAll, condition.end]),
    changes: ofFacts(changes).filter((change) => time === 'end' || !isUndone(change)),
  }));
  const { name, parameters } = action;
  return { kind: 'instant', name, parameters, precondition: withoutNumbers(allOf([start, ...later])), effects };
}
