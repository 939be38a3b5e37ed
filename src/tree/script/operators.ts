import type { Enums } from '../blackboard.js';
import type { BinaryOperator, ComparisonOperator, UnaryOperator } from './syntax.js';
import { areTexts, EPSILON, toNumber, toText, toTruth } from './values.js';

type Operation<T> = (a: unknown, b: unknown, enums: Enums) => T;

/** JavaScript's own operators keep only 32 bits, so wider operands go through BigInt. */
function bitwise(narrow: (a: number, b: number) => number, wide: (a: bigint, b: bigint) => bigint): Operation<number> {
  return (left, right, enums) => {
    const a = toNumber(left, enums);
    const b = toNumber(right, enums);
    if ((a | 0) === a && (b | 0) === b) return narrow(a, b);
    if (!Number.isInteger(a) || !Number.isInteger(b))
      throw new TypeError(`Bits need whole numbers, not ${a} and ${b}.`);
    return Number(wide(BigInt(a), BigInt(b)));
  };
}

function areEqual(left: unknown, right: unknown, enums: Enums): boolean {
  if (areTexts(left, right)) return toText(left) === toText(right);
  if (typeof left === 'bigint' && typeof right === 'bigint') return left === right;
  const a = toNumber(left, enums);
  const b = toNumber(right, enums);
  return a === b || Math.abs(a - b) <= EPSILON;
}

export const UNARY: Record<UnaryOperator, (value: unknown, enums: Enums) => unknown> = {
  '-': (value, enums) => 0 - toNumber(value, enums),
  '~': (value, enums) => -1 - Math.trunc(toNumber(value, enums)),
  '!': (value, enums) => !toTruth(value, enums),
};

/** Both operands are always evaluated, those of `&&` and `||` too, as in BehaviorTree.CPP. */
export const BINARY: Record<BinaryOperator, Operation<unknown>> = {
  '+': (a, b, enums) => (areTexts(a, b) ? toText(a) + toText(b) : toNumber(a, enums) + toNumber(b, enums)),
  '-': (a, b, enums) => toNumber(a, enums) - toNumber(b, enums),
  '*': (a, b, enums) => toNumber(a, enums) * toNumber(b, enums),
  '/': (a, b, enums) => toNumber(a, enums) / toNumber(b, enums),
  '..': (a, b) => toText(a) + toText(b),
  '&': bitwise(
    (a, b) => a & b,
    (a, b) => a & b,
  ),
  '|': bitwise(
    (a, b) => a | b,
    (a, b) => a | b,
  ),
  '^': bitwise(
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
  '&&': (a, b, enums) => toTruth(a, enums) && toTruth(b, enums),
  '||': (a, b, enums) => toTruth(a, enums) || toTruth(b, enums),
};

export const COMPARISONS: Record<ComparisonOperator, Operation<boolean>> = {
  '==': areEqual,
  '!=': (a, b, enums) => !areEqual(a, b, enums),
  '<': (a, b, enums) => (areTexts(a, b) ? toText(a) < toText(b) : toNumber(a, enums) < toNumber(b, enums)),
  '>': (a, b, enums) => (areTexts(a, b) ? toText(a) > toText(b) : toNumber(a, enums) > toNumber(b, enums)),
  '<=': (a, b, enums) => (areTexts(a, b) ? toText(a) <= toText(b) : toNumber(a, enums) <= toNumber(b, enums)),
  '>=': (a, b, enums) => (areTexts(a, b) ? toText(a) >= toText(b) : toNumber(a, enums) >= toNumber(b, enums)),
};
