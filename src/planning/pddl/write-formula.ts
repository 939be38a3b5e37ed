import type { Atom, Change, Condition, Expression, PlanStep, TypedName } from './model.js';

export function writeList(...items: readonly string[]): string {
  return `(${items.join(' ')})`;
}

export function writeAtom({ name, args }: Atom): string {
  return args.length === 0 ? `(${name})` : `(${name} ${args.join(' ')})`;
}

/** A step without its times, such as `(move r1 a b)`. */
export function writeStep({ action, args }: PlanStep): string {
  return writeAtom({ name: action, args });
}

/** A number without an exponent, which PDDL does not have. */
export function writeNumber(value: number): string {
  const [, sign, first, rest = '', power] = /^(-?)(\d)(?:\.(\d+))?e([+-]\d+)$/.exec(String(value)) ?? [];
  if (!power) return String(value);
  const exponent = Number(power);
  return sign + (exponent > 0 ? first + rest.padEnd(exponent, '0') : `0.${'0'.repeat(-exponent - 1)}${first}${rest}`);
}

/** Names with their types. Neighbours of one type share it, and a last `object` goes without saying. */
export function writeTypedGroups(names: readonly TypedName[]): string[] {
  const groups: { names: string[]; type: string }[] = [];
  for (const { name, spelling, types } of names) {
    const alternatives = name.startsWith('?') && types.length > 1;
    for (const type of alternatives ? [writeList('either', ...types)] : types) {
      if (groups.at(-1)?.type !== type) groups.push({ names: [], type });
      groups[groups.length - 1].names.push(spelling ?? name);
    }
  }
  return groups.map(
    ({ names, type }, i) => names.join(' ') + (type === 'object' && i === groups.length - 1 ? '' : ` - ${type}`),
  );
}

export function writeVariables(variables: readonly TypedName[]): string {
  return `(${writeTypedGroups(variables).join(' ')})`;
}

export function writeExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
      return writeNumber(expression.value);
    case 'fluent':
      return writeAtom(expression);
    case 'duration':
      return '?duration';
    case 'elapsed':
      return '#t';
    case 'total-time':
      return '(total-time)';
    default:
      return `(${expression.kind} ${expression.operands.map(writeExpression).join(' ')})`;
  }
}

export function writeCondition(condition: Condition): string {
  switch (condition.kind) {
    case 'fact':
      return writeAtom(condition);
    case 'equal':
      return writeList('=', condition.left, condition.right);
    case 'compare':
      return writeList(condition.comparator, writeExpression(condition.left), writeExpression(condition.right));
    case 'not':
      return writeList('not', writeCondition(condition.operand));
    case 'and':
    case 'or':
      return `(${[condition.kind, ...condition.operands.map(writeCondition)].join(' ')})`;
    default:
      return writeList(condition.kind, writeVariables(condition.variables), writeCondition(condition.body));
  }
}

export function writeChange(change: Change): string {
  if ('value' in change) return writeList(change.kind, writeAtom(change), writeExpression(change.value));
  return change.kind === 'add' ? writeAtom(change) : writeList('not', writeAtom(change));
}
