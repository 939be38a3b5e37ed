import { checkModel } from '../arguments.js';
import {
  formatAtom,
  formatChange,
  formatCondition,
  formatExpression,
  formatList,
  formatNumber,
  formatTypedGroups,
  formatVariables,
} from './format-formula.js';
import {
  type ActionSchema,
  type Atom,
  type Change,
  conjuncts,
  type Domain,
  type DurativeAction,
  type Effect,
  isAlways,
  type Problem,
  type Signature,
  type TimedCondition,
  type TimedEffect,
  type TypedName,
} from './model.js';
import { missingRequirements } from './requirements.js';

/** A list with its head on one line and an item on each of the next. */
function block(head: string, items: readonly string[]): string {
  return `(${head}${items.map((item) => `\n${item}`.replaceAll('\n', '\n  ')).join('')})`;
}

function section(keyword: string, items: readonly string[]): string[] {
  return items.length > 0 ? [block(keyword, items)] : [];
}

function conjunction(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0] : `(${['and', ...parts].join(' ')})`;
}

function formatSignature({ name, parameters }: Signature): string {
  return formatList(name, ...formatTypedGroups(parameters));
}

function guarded(variables: readonly TypedName[], premises: readonly string[], changes: string[]): string[] {
  const conditional = premises.length > 0 ? [formatList('when', conjunction(premises), conjunction(changes))] : changes;
  return variables.length > 0
    ? [formatList('forall', formatVariables(variables), conjunction(conditional))]
    : conditional;
}

function formatEffect({ variables, condition, changes }: Effect): string[] {
  return guarded(variables, isAlways(condition) ? [] : [formatCondition(condition)], changes.map(formatChange));
}

function formatTimedCondition({ start, overAll, end }: TimedCondition): string[] {
  return Object.entries({ 'at start': start, 'over all': overAll, 'at end': end }).flatMap(([time, condition]) =>
    conjuncts(condition).map((part) => formatList(time, formatCondition(part))),
  );
}

function formatTimedEffect({ time, variables, condition, changes }: TimedEffect): string[] {
  const write = (change: Change) =>
    time === 'continuous' && 'value' in change
      ? formatChange({ ...change, value: { kind: '*', operands: [{ kind: 'elapsed' }, change.value] } })
      : formatList('at', time, formatChange(change));
  return guarded(variables, formatTimedCondition(condition), changes.map(write));
}

function formatDuration({ duration }: DurativeAction): string {
  const constraints = duration.map(({ time, comparator, value }) => {
    const constraint = formatList(comparator, '?duration', formatExpression(value));
    return time === 'end' ? formatList('at end', constraint) : constraint;
  });
  return conjunction(constraints);
}

function formatAction(action: ActionSchema): string {
  const parameters = `:parameters ${formatVariables(action.parameters)}`;
  if (action.kind === 'instant') {
    return block(`:action ${action.name}`, [
      parameters,
      `:precondition ${block('and', conjuncts(action.precondition).map(formatCondition))}`,
      `:effect ${block('and', action.effects.flatMap(formatEffect))}`,
    ]);
  }
  return block(`:durative-action ${action.name}`, [
    parameters,
    `:duration ${formatDuration(action)}`,
    `:condition ${block('and', formatTimedCondition(action.condition))}`,
    `:effect ${block('and', action.effects.flatMap(formatTimedEffect))}`,
  ]);
}

/** A domain as PDDL text, with every requirement that it uses declared. */
export function formatDomain(domain: Domain): string {
  checkModel(domain, 'domain');
  const requirements = new Set(['strips', ...domain.requirements, ...missingRequirements(domain)]);
  return `${block(`define (domain ${domain.name})`, [
    formatList(':requirements', ...[...requirements].map((name) => `:${name}`)),
    ...section(':types', formatTypedGroups(domain.types)),
    ...section(':constants', formatTypedGroups(domain.constants)),
    ...section(':predicates', domain.predicates.map(formatSignature)),
    ...section(':functions', domain.functions.map(formatSignature)),
    ...domain.derived.map((rule) => block(`:derived ${formatSignature(rule)}`, [formatCondition(rule.body)])),
    ...domain.actions.map(formatAction),
  ])}\n`;
}

const formatValue = (fluent: Atom, value: number): string => formatList('=', formatAtom(fluent), formatNumber(value));

/** A problem as PDDL text. */
export function formatProblem(problem: Problem): string {
  checkModel(problem, 'problem');
  const { name, domain, objects, facts, fluents, timedFacts, goal, metric } = problem;
  return `${block(`define (problem ${name})`, [
    formatList(':domain', domain),
    ...(timedFacts.length > 0 ? ['(:requirements :timed-initial-literals)'] : []),
    ...section(':objects', formatTypedGroups(objects)),
    block(':init', [
      ...facts.map(formatAtom),
      ...fluents.map((fluent) => formatValue(fluent, fluent.value)),
      ...timedFacts.map(({ time, holds, value, ...atom }) => {
        const change =
          value === undefined ? formatChange({ ...atom, kind: holds ? 'add' : 'delete' }) : formatValue(atom, value);
        return formatList('at', formatNumber(time), change);
      }),
    ]),
    block(':goal (and', conjuncts(goal).map(formatCondition)).concat(')'),
    ...(metric ? [formatList(':metric', metric.direction, formatExpression(metric.expression))] : []),
  ])}\n`;
}
