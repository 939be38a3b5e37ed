import {
  type ActionSchema,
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
import {
  writeAtom,
  writeChange,
  writeCondition,
  writeExpression,
  writeList,
  writeNumber,
  writeTypedGroups,
  writeVariables,
} from './write-formula.js';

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

function writeSignature({ name, parameters }: Signature): string {
  return writeList(name, ...writeTypedGroups(parameters));
}

function guarded(variables: readonly TypedName[], premises: readonly string[], changes: string[]): string[] {
  const conditional = premises.length > 0 ? [writeList('when', conjunction(premises), conjunction(changes))] : changes;
  return variables.length > 0
    ? [writeList('forall', writeVariables(variables), conjunction(conditional))]
    : conditional;
}

function writeEffect({ variables, condition, changes }: Effect): string[] {
  return guarded(variables, isAlways(condition) ? [] : [writeCondition(condition)], changes.map(writeChange));
}

function writeTimedCondition({ start, overAll, end }: TimedCondition): string[] {
  return Object.entries({ 'at start': start, 'over all': overAll, 'at end': end }).flatMap(([time, condition]) =>
    conjuncts(condition).map((part) => writeList(time, writeCondition(part))),
  );
}

function writeTimedEffect({ time, variables, condition, changes }: TimedEffect): string[] {
  const write = (change: Change) =>
    time === 'continuous' && 'value' in change
      ? writeChange({ ...change, value: { kind: '*', operands: [{ kind: 'elapsed' }, change.value] } })
      : writeList('at', time, writeChange(change));
  return guarded(variables, writeTimedCondition(condition), changes.map(write));
}

function writeDuration({ duration }: DurativeAction): string {
  const constraints = duration.map(({ time, comparator, value }) => {
    const constraint = writeList(comparator, '?duration', writeExpression(value));
    return time === 'end' ? writeList('at end', constraint) : constraint;
  });
  return conjunction(constraints);
}

function writeAction(action: ActionSchema): string {
  const parameters = `:parameters ${writeVariables(action.parameters)}`;
  if (action.kind === 'instant') {
    return block(`:action ${action.name}`, [
      parameters,
      `:precondition ${block('and', conjuncts(action.precondition).map(writeCondition))}`,
      `:effect ${block('and', action.effects.flatMap(writeEffect))}`,
    ]);
  }
  return block(`:durative-action ${action.name}`, [
    parameters,
    `:duration ${writeDuration(action)}`,
    `:condition ${block('and', writeTimedCondition(action.condition))}`,
    `:effect ${block('and', action.effects.flatMap(writeTimedEffect))}`,
  ]);
}

/** A domain as PDDL text, with every requirement that it uses declared. */
export function writeDomain(domain: Domain): string {
  const requirements = new Set(['strips', ...domain.requirements, ...missingRequirements(domain)]);
  return `${block(`define (domain ${domain.name})`, [
    writeList(':requirements', ...[...requirements].map((name) => `:${name}`)),
    ...section(':types', writeTypedGroups(domain.types)),
    ...section(':constants', writeTypedGroups(domain.constants)),
    ...section(':predicates', domain.predicates.map(writeSignature)),
    ...section(':functions', domain.functions.map(writeSignature)),
    ...domain.derived.map((rule) => block(`:derived ${writeSignature(rule)}`, [writeCondition(rule.body)])),
    ...domain.actions.map(writeAction),
  ])}\n`;
}

/** A problem as PDDL text. */
export function writeProblem({ name, domain, objects, facts, fluents, timedFacts, goal, metric }: Problem): string {
  return `${block(`define (problem ${name})`, [
    writeList(':domain', domain),
    ...(timedFacts.length > 0 ? ['(:requirements :timed-initial-literals)'] : []),
    ...section(':objects', writeTypedGroups(objects)),
    block(':init', [
      ...facts.map(writeAtom),
      ...fluents.map((fluent) => writeList('=', writeAtom(fluent), writeNumber(fluent.value))),
      ...timedFacts.map((fact) =>
        writeList('at', writeNumber(fact.time), writeChange({ ...fact, kind: fact.holds ? 'add' : 'delete' })),
      ),
    ]),
    block(':goal (and', conjuncts(goal).map(writeCondition)).concat(')'),
    ...(metric ? [writeList(':metric', metric.direction, writeExpression(metric.expression))] : []),
  ])}\n`;
}
