export type UnaryOperator = '-' | '~' | '!';
export type BinaryOperator = '+' | '-' | '*' | '/' | '..' | '&' | '|' | '^' | '&&' | '||';
export type ComparisonOperator = '==' | '!=' | '<' | '>' | '<=' | '>=';
export type AssignmentOperator = ':=' | '=' | '+=' | '-=' | '*=' | '/=';

export type Expression =
  | { readonly kind: 'literal'; readonly value: number | string | boolean }
  /** An enum if there is one of that name, else a key. */
  | { readonly kind: 'name'; readonly name: string }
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
