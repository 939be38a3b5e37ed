import type { Occurrences } from './wall-times.js';

type Span = readonly [first: number, last: number];

/** What a schedule has already done. A storage keeps it as JSON, and gives it back as it was. */
export interface ScheduleLedger {
  /** @internal Runs due after this date that nobody saw were missed. */
  readonly since: number;
  /**
   * @internal In order. Nothing within one comes due again. They are not one latest date: after a clock that was wrongly
   * years ahead is put right, the dates in between must still come due, and those that had their run must not.
   */
  readonly spans: readonly Span[];
}

const MOST_SPANS = 16;

/** @internal The first occurrence after the date that has not had its run. */
export function nextOpen({ spans }: ScheduleLedger, next: Occurrences, after: number): number {
  let date = next(after);
  for (const [first, last] of spans) if (date >= first && date <= last) date = next(last);
  return date;
}

/** @internal */
export function isDone({ spans }: ScheduleLedger, date: number): boolean {
  return spans.some(([first, last]) => date >= first && date <= last);
}

export function withRun(ledger: ScheduleLedger, next: Occurrences, date: number): ScheduleLedger {
  const spans = [...ledger.spans];
  const before = spans.findLastIndex(([first]) => first <= date);
  if (before >= 0 && next(spans[before][1]) === date) spans[before] = [spans[before][0], date];
  else spans.splice(before + 1, 0, [date, date]);
  if (spans.length > MOST_SPANS) {
    const gaps = spans.slice(1).map(([first], index) => first - spans[index][1]);
    const narrowest = gaps.indexOf(Math.min(...gaps));
    spans.splice(narrowest, 2, [spans[narrowest][0], spans[narrowest + 1][1]]);
  }
  return { ...ledger, since: date, spans };
}
