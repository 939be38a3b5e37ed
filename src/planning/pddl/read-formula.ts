import { InputError } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { ALWAYS, type Comparator, type Condition, type Expression, type TypedName } from './model.js';
import { type Form, headOf, listOf, operandsOf, unexpected } from './syntax.js';
import type { Scope, Vocabulary } from './vocabulary.js';

/** What a formula is read against. */
export interface FormulaContext {
  readonly vocabulary: Vocabulary;
  readonly scope: Scope;
  /** Those of `?duration`, `#t` and `total-time` that mean something here. */
  readonly specials?: readonly string[];
}

const COMPARATORS = ['<', '<=', '=', '>=', '>'];
const SPECIALS = new Map<string, Expression>([
  ['?duration', { kind: 'duration' }],
  ['#t', { kind: 'elapsed' }],
  ['total-time', { kind: 'total-time' }],
]);

export function scopeOf(variables: readonly TypedName[]): Scope {
  return new Map(variables.map((variable) => [variable.name, variable]));
}

/** Declares a quantifier's variables. One that hides another is renamed, so that no two in a formula are alike. */
export function quantify(list: Form, context: FormulaContext): [TypedName[], FormulaContext] {
  const scope = new Map(context.scope);
  const forms = listOf(list, 'variables in parentheses');
  const variables = context.vocabulary.parameters(forms, scope.size).map((declared) => {
    let { name } = declared;
    while (scope.has(name)) name += '_';
    const variable = { ...declared, name };
    scope.set(declared.name, variable).set(name, variable);
    return variable;
  });
  return [variables, { ...context, scope }];
}

/** The time that `(at start X)`, `(over all X)` or `(at end X)` gives, if the form is one of them. */
export function timeOf({ items }: Form): 'start' | 'overAll' | 'end' | undefined {
  if (items?.length !== 3 || !items[2].items) return undefined;
  const words = `${items[0].text} ${items[1].text}`;
  return words === 'at start' ? 'start' : words === 'at end' ? 'end' : words === 'over all' ? 'overAll' : undefined;
}

export function refuseTime(form: Form): void {
  if (!timeOf(form)) return;
  const message = '"at start", "over all" and "at end" belong in a :durative-action, outside other connectives.';
  throw InputError.at(form.position, 'misplaced-time', message);
}

export function readCondition(form: Form, context: FormulaContext): Condition {
  const items = listOf(form, 'a condition in parentheses');
  if (items.length === 0) return ALWAYS;
  const read = (operand: Form) => readCondition(operand, context);
  const head = headOf(form);
  switch (head) {
    case 'and':
    case 'or':
      return { kind: head, operands: items.slice(1).map(read) };
    case 'not':
      return { kind: 'not', operand: read(operandsOf(form, 1)[0]) };
    case 'imply': {
      const [premise, conclusion] = operandsOf(form, 2).map(read);
      return { kind: 'or', operands: [{ kind: 'not', operand: premise }, conclusion] };
    }
    case 'exists':
    case 'forall': {
      const [list, body] = operandsOf(form, 2);
      const [variables, inner] = quantify(list, context);
      return { kind: head, variables, body: readCondition(body, inner) };
    }
  }
  if (COMPARATORS.includes(head)) return readComparison(form, context);
  refuseTime(form);
  return { kind: 'fact', ...context.vocabulary.atom(form, 'predicate', context.scope) };
}

function readComparison(form: Form, context: FormulaContext): Condition {
  const { vocabulary, scope } = context;
  const [left, right] = operandsOf(form, 2);
  const comparator = headOf(form) as Comparator;
  const isTerm = ({ text, items }: Form) =>
    scope.has(text) ||
    vocabulary.objects.has(text) ||
    !(items || SPECIALS.has(text) || vocabulary.functions.has(text) || parseNumber(text) !== undefined);
  if (comparator === '=' && isTerm(left) && isTerm(right)) {
    return { kind: 'equal', left: vocabulary.term(left, scope), right: vocabulary.term(right, scope) };
  }
  const [first, second] = [left, right].map((side) => readExpression(side, context));
  return { kind: 'compare', comparator, left: first, right: second, position: form.position };
}

export function readExpression(form: Form, context: FormulaContext): Expression {
  const value = parseNumber(form.text);
  if (value !== undefined) return { kind: 'number', value };
  const head = form.items ? headOf(form) : form.text;
  const special = SPECIALS.get(head);
  if (special && context.specials?.includes(head)) return special;
  if (form.items && (head === '+' || head === '-' || head === '*' || head === '/')) {
    const count = form.items.length - 1;
    const fits = head === '-' ? count === 1 : head !== '/' && count > 2;
    const operands = fits ? form.items.slice(1) : operandsOf(form, 2);
    return { kind: head, operands: operands.map((operand) => readExpression(operand, context)) };
  }
  if (/^[-+?#\d]/.test(form.text)) unexpected(form, 'a number such as 1.5, or a function in parentheses');
  return { kind: 'fluent', ...context.vocabulary.atom(form, 'function', context.scope) };
}
