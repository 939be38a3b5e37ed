import { areEqual, itemOf, numberOf, truthOf } from './python-values.js';

/** An op of the task format, by the names of its `params`. */
export interface Op {
  /** Whether it reads the variable or parameter that `var_name` names. */
  readonly reads?: boolean;
  /** The one that gives it a value. */
  readonly argument?: string;
  /** The one that names the variable which it returns. */
  readonly returns?: string;
  calculate?(value: unknown, argument: unknown): unknown;
}

export const OPS: Readonly<Record<string, Op>> = {
  assign: { argument: 'value', returns: 'var_name', calculate: (_, value) => value },
  increment: { reads: true, returns: 'var_name', calculate: (value) => numberOf(value) + 1 },
  decrement: { reads: true, returns: 'var_name', calculate: (value) => numberOf(value) - 1 },
  make_boolean: { reads: true, returns: 'bool_name', calculate: truthOf },
  negate: { reads: true, returns: 'negate_name', calculate: (value) => !truthOf(value) },
  get_index: { reads: true, argument: 'idx', returns: 'idx_name', calculate: itemOf },
  check_value: { reads: true, argument: 'value', returns: 'check_name', calculate: areEqual },
  print_var: { reads: true },
  noop: {},
  abort: {},
};
