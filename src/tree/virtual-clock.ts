import { showValue } from '../text/show-value.js';
import { Clock, type Timer } from './clock.js';
import { nextTurn } from './next-turn.js';
import { TimerQueue } from './timer-queue.js';

/**
 * Time that starts at 0 and jumps to the next deadline as soon as nothing else is left to do, so an hour's mission
 * takes milliseconds. Timers fire one at a time and in a fixed order, so a run repeats exactly.
 */
export class VirtualClock extends Clock {
  private readonly timers = new TimerQueue();
  private readonly startAt: number;
  private time = 0;
  private holds = 0;
  private stepping = false;

  /** `startAt` is what `date()` gives at time 0, in milliseconds since the Unix epoch. */
  constructor({ startAt = 0 }: { startAt?: number } = {}) {
    super();
    if (!Number.isFinite(startAt)) {
      throw new TypeError(`startAt is ${showValue(startAt)}. Give milliseconds since the epoch, as Date.parse does.`);
    }
    this.startAt = startAt;
  }

  /** How many timers have yet to fire. A test can assert that none was left behind. */
  get pendingTimers(): number {
    return this.timers.size;
  }

  now(): number {
    return this.time;
  }

  date(): number {
    return this.startAt + this.time;
  }

  setTimer(delayMs: number, callback: () => void): Timer {
    this.stepSoon();
    return this.timers.add(this.time + Math.max(delayMs || 0, 0), callback);
  }

  override async hold<T>(work: Promise<T>): Promise<T> {
    this.holds++;
    try {
      return await work;
    } finally {
      this.holds--;
      this.stepSoon();
    }
  }

  private stepSoon(): void {
    if (this.stepping) return;
    this.stepping = true;
    nextTurn(this.step);
  }

  private readonly step = (): void => {
    this.stepping = false;
    const timer = this.timers.first;
    if (!timer || timer.deadline === Infinity || (this.holds > 0 && timer.deadline > this.time)) return;
    this.timers.remove(timer);
    this.time = timer.deadline;
    this.stepSoon();
    timer.callback();
  };
}
