import { showValue } from '../../text/show-value.js';
import type { ExecutionTrace } from './trace.js';

/** Each belief's name and value, and the date on which it was written. */
export type SavedBeliefs = readonly (readonly [name: string, value: number, date: number])[];

/** A number from 0 to 1, where true is 1. Throws for anything else. */
export function degreeOf(name: string, value: unknown): number {
  const degree = typeof value === 'boolean' ? Number(value) : value;
  if (typeof degree === 'number' && degree >= 0 && degree <= 1) return degree;
  throw new RangeError(`The belief ${showValue(name)} cannot be ${showValue(value)}. Give a number from 0 to 1.`);
}

/** How sure the robot is of things, each from 0 to 1. All missions of an executor share them. The last write wins. */
export class Beliefs {
  private readonly held = new Map<string, { readonly value: number; readonly date?: number }>();

  /** @internal */
  constructor(
    private readonly date: () => number,
    private readonly trace: ExecutionTrace,
    first: Readonly<Record<string, number | boolean>> = {},
  ) {
    for (const [name, value] of Object.entries(first)) this.held.set(name, { value: degreeOf(name, value) });
  }

  /** 0 for one that was never set. */
  get(name: string): number {
    return this.held.get(name)?.value ?? 0;
  }

  /** True is 1 and false is 0. Throws a RangeError for a value out of range. */
  set(name: string, degree: number | boolean): void {
    this.write(name, degreeOf(name, degree), this.date());
  }

  /** A copy of those that were set. */
  toObject(): Record<string, number> {
    return Object.fromEntries([...this.held].map(([name, { value }]) => [name, value]));
  }

  /** @internal Those that were written since the start. */
  save(): SavedBeliefs {
    return [...this.held].flatMap(([name, { value, date }]) => (date === undefined ? [] : [[name, value, date]]));
  }

  /** @internal An older snapshot does not undo what was learnt since. */
  restore(saved: SavedBeliefs): void {
    for (const [name, value, date] of saved) {
      if (date > (this.held.get(name)?.date ?? -Infinity)) this.write(name, value, date);
    }
  }

  private write(name: string, value: number, date: number): void {
    const before = this.get(name);
    this.held.set(name, { value, date });
    if (value !== before) this.trace.add({ kind: 'belief', name, event: 'changed', value });
  }
}
