import { isPositive, type Span, TICKS_PER_UNIT, type TimedLiteral } from './task.js';

/** The first tick that is not before this time. */
export const tickAfter = (time: number): number => Math.ceil(time * TICKS_PER_UNIT - 1e-6);
/** The last tick that is not after this time. */
export const tickBefore = (time: number): number => Math.floor(time * TICKS_PER_UNIT + 1e-6);

/**
 * When a fact that only timed literals change has the `wanted` truth value. An over-all condition may touch the edges
 * of such a span. A condition at one instant must keep a tick clear of every timed literal, or they interfere.
 */
export function spansOf(
  initially: boolean,
  changes: readonly TimedLiteral[],
  wanted: boolean,
  overAll: boolean,
): Span[] {
  const clearance = overAll ? 0 : 1;
  const spans: Span[] = [];
  let since = initially === wanted ? 0 : undefined;
  for (const { time, literal } of changes) {
    const holds = isPositive(literal) === wanted;
    if (overAll && holds && since !== undefined) continue;
    if (since !== undefined) spans.push([since, tickBefore(time) - clearance]);
    since = holds ? tickAfter(time) + clearance : undefined;
  }
  if (since !== undefined) spans.push([since, Number.POSITIVE_INFINITY]);
  return spans.filter(([from, to]) => from <= to);
}
