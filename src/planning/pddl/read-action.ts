import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import {
  type ActionSchema,
  ALWAYS,
  allOf,
  type Change,
  type Condition,
  type DurationConstraint,
  type Effect,
  type Expression,
  isAlways,
  type NumericChange,
  type TimedCondition,
  type TimedEffect,
} from './model.js';
import {
  type FormulaContext,
  quantify,
  readCondition,
  readExpression,
  refuseTime,
  scopeOf,
  timeOf,
} from './read-formula.js';
import { type Form, headOf, listOf, nameOf, operandsOf, unexpected } from './syntax.js';
import type { Vocabulary } from './vocabulary.js';

const ASSIGNMENTS = ['assign', 'increase', 'decrease', 'scale-up', 'scale-down'];
const CONDITIONS_ONLY = ['=', '<', '<=', '>=', '>', 'or', 'imply', 'exists'];
const UNCONDITIONAL: TimedCondition = { start: ALWAYS, overAll: ALWAYS, end: ALWAYS };

/** Reads an `(:action ...)` or a `(:durative-action ...)`. */
export function readAction(form: Form, vocabulary: Vocabulary): ActionSchema {
  const [, title = form, ...rest] = listOf(form, 'an action');
  const name = nameOf(title, "the action's name");
  const durative = headOf(form) === ':durative-action';
  const parts = readParts(rest, [
    ':parameters',
    ...(durative ? [':duration', ':condition'] : [':precondition']),
    ':effect',
  ]);
  const part = (keyword: string) => parts.get(keyword) ?? { ...form, items: [] };
  const parameters = vocabulary.parameters(listOf(part(':parameters'), 'parameters in parentheses'));
  const context = { vocabulary, scope: scopeOf(parameters), specials: durative ? ['?duration'] : [] };
  const signature = { name, parameters, position: form.position };
  if (!durative) {
    const precondition = readCondition(part(':precondition'), context);
    return { kind: 'instant', ...signature, precondition, effects: readEffects(part(':effect'), context) };
  }
  if (!parts.has(':duration')) {
    throw InputError.at(
      form.position,
      'no-duration',
      `"${name}" has no duration. Add one, as in :duration (= ?duration 5).`,
    );
  }
  return {
    kind: 'durative',
    ...signature,
    duration: readDuration(part(':duration'), context, 'start'),
    condition: readTimedCondition(part(':condition'), context),
    effects: readTimedEffects(part(':effect'), context),
  };
}

function readParts(forms: readonly Form[], keywords: readonly string[]): Map<string, Form> {
  const parts = new Map<string, Form>();
  for (let i = 0; i < forms.length; i += 2) {
    const { text, position } = forms[i];
    if (!text) unexpected(forms[i], `one of ${keywords.join(', ')} (join several formulas with "and")`);
    if (!keywords.includes(text)) {
      const advice = didYouMean(text, keywords, `Use ${keywords.join(', ')}.`);
      throw InputError.at(position, 'unknown-part', `This kind of action has no part "${text}".${advice}`);
    }
    if (parts.has(text)) throw InputError.at(position, 'duplicate', `${text} is given twice. Join them with "and".`);
    parts.set(text, forms[i + 1] ?? unexpected(forms[i], `something after ${text}`));
  }
  return parts;
}

/** The parts of an `and`, of `()`, or else the form itself. */
function partsOf(form: Form, wanted: string): Form[] {
  const items = listOf(form, wanted);
  return items.length === 0 || headOf(form) === 'and'
    ? items.slice(1).flatMap((item) => partsOf(item, wanted))
    : [form];
}

function readEffects(form: Form, context: FormulaContext): Effect[] {
  const changes: Change[] = [];
  const nested = partsOf(form, 'an effect in parentheses').flatMap((part): Effect[] => {
    if (headOf(part) === 'forall') return readQuantified(part, context, readEffects);
    if (headOf(part) === 'when') {
      const [premise, body] = operandsOf(part, 2);
      const outer = readCondition(premise, context);
      return readEffects(body, context).map((effect) => ({ ...effect, condition: allOf([outer, effect.condition]) }));
    }
    changes.push(readChange(part, context));
    return [];
  });
  return changes.length > 0 ? [{ variables: [], condition: ALWAYS, changes }, ...nested] : nested;
}

function readQuantified<E extends Effect | TimedEffect>(
  form: Form,
  context: FormulaContext,
  readBody: (form: Form, context: FormulaContext) => E[],
): E[] {
  const [list, body] = operandsOf(form, 2);
  const [variables, inner] = quantify(list, context);
  return readBody(body, inner).map((effect) => ({ ...effect, variables: [...variables, ...effect.variables] }));
}

function readChange(form: Form, context: FormulaContext): Change {
  const { vocabulary, scope } = context;
  const head = headOf(form);
  refuseTime(form);
  if (ASSIGNMENTS.includes(head) && !(vocabulary.predicates.has(head) && form.items?.every(({ text }) => text))) {
    const [fluent, value] = operandsOf(form, 2);
    const kind = head as NumericChange['kind'];
    return { kind, ...vocabulary.atom(fluent, 'function', scope), value: readExpression(value, context) };
  }
  if (CONDITIONS_ONLY.includes(head) && !vocabulary.predicates.has(head))
    unexpected(form, 'an effect: a fact, not, assign, increase, decrease, when or forall');
  const atom = vocabulary.atom(head === 'not' ? operandsOf(form, 1)[0] : form, 'predicate', scope);
  if (vocabulary.derived.has(atom.name)) {
    throw InputError.at(form.position, 'derived-changed', `"${atom.name}" is derived. Change what it is derived from.`);
  }
  return { kind: head === 'not' ? 'delete' : 'add', ...atom };
}

function readDuration(form: Form, context: FormulaContext, time: 'start' | 'end'): DurationConstraint[] {
  const wanted = 'a duration such as (= ?duration 5), with =, <= or >=';
  return partsOf(form, wanted).flatMap((part) => {
    const when = timeOf(part);
    if (when === 'start' || when === 'end') return readDuration(operandsOf(part, 2)[1], context, when);
    const comparator = headOf(part);
    if (comparator !== '=' && comparator !== '<=' && comparator !== '>=') unexpected(part, wanted);
    const [subject, value] = operandsOf(part, 2);
    if (subject.text !== '?duration') unexpected(subject, '?duration');
    return [{ time, comparator, value: readExpression(value, { ...context, specials: [] }) }];
  });
}

function mapTimes(make: (time: keyof TimedCondition) => Condition): TimedCondition {
  return { start: make('start'), overAll: make('overAll'), end: make('end') };
}

function readTimedCondition(form: Form, context: FormulaContext): TimedCondition {
  const wanted = 'a condition inside (at start ...), (over all ...) or (at end ...)';
  const parts = partsOf(form, wanted).map((part): TimedCondition => {
    if (headOf(part) === 'forall') {
      const [list, body] = operandsOf(part, 2);
      const [variables, inner] = quantify(list, context);
      const timed = readTimedCondition(body, inner);
      return mapTimes((time) => (isAlways(timed[time]) ? ALWAYS : { kind: 'forall', variables, body: timed[time] }));
    }
    const time = timeOf(part) ?? unexpected(part, wanted);
    return { ...UNCONDITIONAL, [time]: readCondition(operandsOf(part, 2)[1], context) };
  });
  return mapTimes((time) => allOf(parts.map((part) => part[time])));
}

function readTimedEffects(form: Form, context: FormulaContext): TimedEffect[] {
  const wanted = 'an effect inside (at start ...) or (at end ...), or an increase or decrease by (* #t RATE)';
  return partsOf(form, wanted).flatMap((part): TimedEffect[] => {
    const head = headOf(part);
    if (head === 'forall') return readQuantified(part, context, readTimedEffects);
    if (head === 'when') {
      const [premise, body] = operandsOf(part, 2);
      const outer = readTimedCondition(premise, context);
      return readTimedEffects(body, context).map((effect) => {
        if (effect.time !== 'end' && !(isAlways(outer.overAll) && isAlways(outer.end))) {
          throw InputError.at(
            part.position,
            'misplaced-time',
            'An effect cannot depend on a later condition. Use "at start".',
          );
        }
        return { ...effect, condition: mapTimes((time) => allOf([outer[time], effect.condition[time]])) };
      });
    }
    if (head === 'increase' || head === 'decrease') {
      const change = readChange(part, { ...context, specials: ['?duration', '#t'] }) as NumericChange;
      const value = rateOf(change.value) ?? unexpected(part, wanted);
      return [{ time: 'continuous', variables: [], condition: UNCONDITIONAL, changes: [{ ...change, value }] }];
    }
    const time = timeOf(part);
    if (time !== 'start' && time !== 'end') unexpected(part, wanted);
    return readEffects(operandsOf(part, 2)[1], context).map(({ variables, condition, changes }) => ({
      time,
      variables,
      condition: { ...UNCONDITIONAL, [time]: condition },
      changes,
    }));
  });
}

function mentionsElapsed(expression: Expression): boolean {
  return expression.kind === 'elapsed' || ('operands' in expression && expression.operands.some(mentionsElapsed));
}

/** The expression divided by `#t`, if it is `#t` times something. */
function rateOf(expression: Expression): Expression | undefined {
  if (expression.kind === 'elapsed') return { kind: 'number', value: 1 };
  if (expression.kind !== '*' && expression.kind !== '/') return undefined;
  const { kind, operands } = expression;
  const [timed, another] = operands.filter(mentionsElapsed);
  if (!timed || another || (kind === '/' && timed !== operands[0])) return undefined;
  const others = operands.filter((operand) => operand !== timed);
  if (kind === '*' && timed.kind === 'elapsed') return others.length === 1 ? others[0] : { kind, operands: others };
  const rate = rateOf(timed);
  return rate && { kind, operands: [rate, ...others] };
}
