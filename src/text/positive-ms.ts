import { showValue } from './show-value.js';

/** The option's value. Throws a RangeError unless that is a number above 0, which Infinity is. */
export function positiveMs(option: string, value: number): number {
  if (typeof value === 'number' && value > 0) return value;
  throw new RangeError(`${option} is ${showValue(value)}. It must be a number of milliseconds above 0.`);
}
