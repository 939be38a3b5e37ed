import type { Atom, Condition, Expression, Term } from './model.js';

/** The object that each variable stands for. */
export type Binding = ReadonlyMap<string, string>;

const bindTerm = (term: Term, binding: Binding): Term => binding.get(term) ?? term;

export function bindAtom<A extends Atom>(atom: A, binding: Binding): A {
  return { ...atom, args: atom.args.map((term) => bindTerm(term, binding)) };
}

function bindExpression(expression: Expression, binding: Binding): Expression {
  if (expression.kind === 'fluent') return bindAtom(expression, binding);
  if (!('operands' in expression)) return expression;
  return { ...expression, operands: expression.operands.map((operand) => bindExpression(operand, binding)) };
}

export function bindCondition(condition: Condition, binding: Binding): Condition {
  switch (condition.kind) {
    case 'fact':
      return bindAtom(condition, binding);
    case 'equal':
      return { ...condition, left: bindTerm(condition.left, binding), right: bindTerm(condition.right, binding) };
    case 'compare':
      return {
        ...condition,
        left: bindExpression(condition.left, binding),
        right: bindExpression(condition.right, binding),
      };
    case 'not':
      return { ...condition, operand: bindCondition(condition.operand, binding) };
    case 'and':
    case 'or':
      return { ...condition, operands: condition.operands.map((operand) => bindCondition(operand, binding)) };
    default:
      return { ...condition, body: bindCondition(condition.body, binding) };
  }
}
