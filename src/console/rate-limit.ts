const PER_SECOND = 50;
const BURST = 300;
const MOST_CALLERS = 10_000;

/** A bucket of requests for each caller, which refills at a steady rate. */
export class RateLimit {
  private readonly buckets = new Map<string, { left: number; at: number }>();

  /** Takes one request from the caller's bucket. False if that is empty. */
  take(caller: string, now = performance.now()): boolean {
    const { left, at } = this.buckets.get(caller) ?? { left: BURST, at: now };
    const refilled = Math.min(BURST, left + ((now - at) / 1000) * PER_SECOND);
    this.buckets.delete(caller);
    this.buckets.set(caller, { left: refilled < 1 ? refilled : refilled - 1, at: now });
    if (this.buckets.size > MOST_CALLERS) this.buckets.delete(this.buckets.keys().next().value as string);
    return refilled >= 1;
  }
}
