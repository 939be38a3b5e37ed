// One call can go through a long list for each item of another, so all that loops counts its steps here.

/** A step is an element, a value in an expression or a character of an included file. A large robot takes 300,000. */
export const MAX_STEPS = 5_000_000;

let meter: { steps: number; tooMany(): Error } | undefined;

/** Does `work`, which must be synchronous, and throws what `tooMany` gives once that has spent too many steps. */
export function metered<T>(work: () => T, tooMany: () => Error): T {
  const outer = meter;
  meter = { steps: 0, tooMany };
  try {
    return work();
  } finally {
    meter = outer;
  }
}

export function spend(steps: number): void {
  if (!meter) return;
  meter.steps += steps;
  if (meter.steps > MAX_STEPS) throw meter.tooMany();
}
