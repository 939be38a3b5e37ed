import { performance as thread } from 'node:perf_hooks';

/** So that the work takes at most 4% of the time. */
const REST_FACTOR = 24;
const LONGEST_REST_MS = 2000;

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The time that missions could use. On a crowded machine the wall clock also counts the turns of other processes. */
function ownMs(): number {
  return cpuMs() + thread.eventLoopUtilization().idle;
}

/** Keeps recurring work to a small share of the thread, by a rest after it that is many times as long. */
export class Rest {
  private endsAtOwnMs = 0;
  private endsAtLatest = 0;

  get leftMs(): number {
    return Math.max(Math.min(this.endsAtOwnMs - ownMs(), this.endsAtLatest - performance.now()), 0);
  }

  /** With `isMore`, the rest is added to that of the work before. */
  after(work: () => void, isMore = false): void {
    const [began, cpuBefore] = [performance.now(), cpuMs()];
    work();
    // CPU time also counts other threads, such as a planner's.
    const tookMs = Math.min(performance.now() - began, cpuMs() - cpuBefore);
    this.endsAtOwnMs = (isMore ? this.endsAtOwnMs : ownMs()) + tookMs * REST_FACTOR;
    this.endsAtLatest = performance.now() + LONGEST_REST_MS;
  }
}
