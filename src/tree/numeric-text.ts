import { parseNumber } from '../text/number.js';

/**
 * Text of no declared type that reads as a number, such as a subtree's `shelf="007"`. A port converts the text as if
 * it stood on that port. A script calculates with the number and joins the text.
 */
export class NumericText {
  private constructor(
    readonly text: string,
    readonly number: number,
  ) {}

  /** The value to store for text of no declared type. */
  static orText(text: string): NumericText | string {
    const number = parseNumber(text);
    return number === undefined ? text : new NumericText(text, number);
  }
}

/** A stored value as users see it. */
export function plainValue(value: unknown): unknown {
  return value instanceof NumericText ? value.text : value;
}
