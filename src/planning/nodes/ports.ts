import { InputError } from '../../text/diagnostic.js';
import type { Blackboard } from '../../tree/blackboard.js';
import { ActionError } from '../../tree/failure.js';
import type { PortType } from '../../tree/ports/port-type.js';
import { isStep } from '../arguments.js';
import type { Phrases, VariableLookup } from '../knowledge/phrases.js';
import type { Situation } from '../knowledge/situation.js';
import { formatPlan } from '../pddl/format-plan.js';
import type { Condition, Plan, PlanStep } from '../pddl/model.js';
import { parsePlan } from '../pddl/parse-plan.js';

/** Runs a reader of text from a port. The node has a place of its own, so only the causes are kept. */
export function readingPort<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ActionError(error.diagnostics[0].code, error.diagnostics.map(({ message }) => message).join(' '));
  }
}

/** PDDL text. Its predicates are checked when the mission is loaded, and its objects when it is used. */
export function pddlType(kind: 'facts' | 'fluent' | 'condition', wording: Phrases | undefined): PortType<string> {
  return {
    name: kind,
    parse(text) {
      readingPort(() => wording?.[kind](text, () => 'some-object'));
      return text;
    },
    accept: () => undefined,
  };
}

/** In PDDL on a port, `?door` stands for the object that the key `door` names. */
export function keysOf(blackboard: Blackboard): VariableLookup {
  return (key) => blackboard.get(key);
}

/** The goal on a port, or else that of the knowledge base. */
export function goalOf(text: string | undefined, situation: Situation, blackboard: Blackboard): Condition {
  const goal = text ?? situation.goal;
  if (goal === undefined)
    throw new ActionError('no-goal', 'There is no goal. Give the port "goal", or set one with SetGoal.');
  return readingPort(() => situation.phrases.condition(goal, keysOf(blackboard)));
}

const stepsIn = (text: string): Plan => readingPort(() => parsePlan(text)).map(({ position: _, ...step }) => step);

/** A list of steps, or text such as `(move r1 a b) (grasp r1 cup)`. */
export const planType: PortType<Plan> = {
  name: 'plan',
  parse: stepsIn,
  accept: (value) => (Array.isArray(value) && value.every(isStep) ? stepsIn(formatPlan(value)) : undefined),
  format: (plan) => formatPlan(plan).trim().replaceAll('\n', ' '),
};

/** One action with its arguments, which keep their case. */
export const stepType: PortType<Pick<PlanStep, 'action' | 'args'>> = {
  name: 'action',
  parse(text) {
    if (stepsIn(text).length !== 1 || !/^\s*\(.*\)\s*$/s.test(text))
      throw new Error('Give one action, such as (move r1 a b).');
    const [action, ...args] = text.trim().slice(1, -1).trim().split(/\s+/);
    return { action, args };
  },
  accept: (value) => (isStep(value) ? value : undefined),
  format: ({ action, args }) => `(${[action, ...args].join(' ')})`,
};
