import type { Atom, Change, Condition, Expression, PlanStep, TypedName } from './model.js';

export function formatList(...items: readonly string[]): string {
  return `(${items.join(' ')})`;
}

export function formatAtom({ name, args }: Atom): string {
  return args.length === 0 ? `(${name})` : `(${name} ${args.join(' ')})`;
}

/** A step without its times, such as `(move r1 a b)`. */
export function formatStep({ action, args }: PlanStep): string {
  return formatAtom({ name: action, args });
}

/** A number without an exponent, which PDDL does not have. */
export function formatNumber(value: number): string {
  const [, sign, first, rest = '', power] = /^(-?)(\d)(?:\.(\d+))?e([+-]\d+)$/.exec(String(value)) ?? [];
  if (!power) return String(value);
  const exponent = Number(power);
  return sign + (exponent > 0 ? first + rest.padEnd(exponent, '0') : `0.${'0'.repeat(-exponent - 1)}${first}${rest}`);
}

/** Names with their types. Neighbours of one type share it, and a last `object` goes without saying. */
export function formatTypedGroups(names: readonly TypedName[]): string[] {
  const groups: { names: string[]; type: string }[] = [];
  for (const { name, spelling, types } of names) {
    const alternatives = name.startsWith('?') && types.length > 1;
    for (const type of alternatives ? [formatList('either', ...types)] : types) {
      if (groups.at(-1)?.type !== type) groups.push({ names: [], type });
      groups[groups.length - 1].names.push(spelling ?? name);
    }
  }
  return groups.map(
    ({ names, type }, i) => names.join(' ') + (type === 'object' && i === groups.length - 1 ? '' : ` - ${type}`),
  );
}

export function formatVariables(variables: readonly TypedName[]): string {
  return `(${formatTypedGroups(variables).join(' ')})`;
}

export function formatExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
      return formatNumber(expression.value);
    case 'fluent':
      return formatAtom(expression);
    case 'duration':
      return '?duration';
    case 'elapsed':
      return '#t';
    case 'total-time':
      return '(total-time)';
    default:
      return `(${expression.kind} ${expression.operands.map(formatExpression).join(' ')})`;
  }
}

export function formatCondition(condition: Condition): string {
  switch (condition.kind) {
    case 'fact':
      return formatAtom(condition);
    case 'equal':
      return formatList('=', condition.left, condition.right);
    case 'compare':
      return formatList(condition.comparator, formatExpression(condition.left), formatExpression(condition.right));
    case 'not':
      return formatList('not', formatCondition(condition.operand));
    case 'and':
    case 'or':
      return `(${[condition.kind, ...condition.operands.map(formatCondition)].join(' ')})`;
    default:
      return formatList(condition.kind, formatVariables(condition.variables), formatCondition(condition.body));
  }
}

export function formatChange(change: Change): string {
  if ('value' in change) return formatList(change.kind, formatAtom(change), formatExpression(change.value));
  return change.kind === 'add' ? formatAtom(change) : formatList('not', formatAtom(change));
}
