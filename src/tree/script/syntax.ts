export type UnaryOperator = '-' | '~' | '!';
export type BinaryOperator = '+' | '-' | '*' | '/' | '..' | '&' | '|' | '^' | '&&' | '||';
export type ComparisonOperator = '==' | '!=' | '<' | '>' | '<=' | '>=';
export type AssignmentOperator = ':=' | '=' | '+=' | '-=' | '*=' | '/=';

export type Expression =
  | { readonly kind: 'literal'; readonly value: number | string | boolean }
  /** An enum if there is one of that name, else a key. It may have dots, as on a port. */
  | { readonly kind: 'name'; readonly name: string }
  /** `whole[step]`, or a field after such brackets. `text` is the whole as it is written. */
  | { readonly kind: 'part'; readonly whole: Expression; readonly step: Expression; readonly text: string }
  | { readonly kind: 'isSet'; readonly operand: Expression }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  /** A chain such as `0 <= x < 5`: one more operand than operators. */
  | {
      readonly kind: 'comparison';
      readonly operators: readonly ComparisonOperator[];
      readonly operands: readonly Expression[];
    }
  | { readonly kind: 'choice'; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | {
      readonly kind: 'assignment';
      readonly operator: AssignmentOperator;
      readonly key: string;
      readonly value: Expression;
    };

/** A parsed script. Its value is that of its last statement. */
export interface ScriptSyntax {
  readonly source: string;
  readonly statements: readonly Expression[];
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'literal':
    case 'name':
      return [];
    case 'part':
      return [expression.whole, expression.step];
    case 'isSet':
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'comparison':
      return expression.operands;
    case 'choice':
      return [expression.test, expression.yes, expression.no];
    case 'assignment':
      return [expression.value];
  }
}

/** Whether it reads a part of a value or asks whether one is set, which BehaviorTree.CPP cannot. */
export function readsParts(expression: Expression): boolean {
  const { kind } = expression;
  if (kind === 'name') return expression.name.includes('.');
  return kind === 'part' || kind === 'isSet' || operandsOf(expression).some(readsParts);
}
