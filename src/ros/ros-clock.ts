import { Clock, type Timer } from '../tree/clock.js';
import { nextTurn } from '../tree/next-turn.js';
import { TimerQueue } from '../tree/timer-queue.js';

/**
 * Simulated time, as `/clock` tells it. It stands still while the simulation does. When the simulation is reset,
 * `date()` jumps back and `now()` does not, so waits that have begun still take what is left of them.
 */
export class RosClock extends Clock {
  private readonly timers = new TimerQueue();
  private elapsed = 0;
  private latest: number | undefined;

  now(): number {
    return this.elapsed;
  }

  date(): number {
    return this.latest ?? 0;
  }

  /** Whether any time has been heard. */
  get started(): boolean {
    return this.latest !== undefined;
  }

  setTimer(delayMs: number, callback: () => void): Timer {
    return delayMs > 0 ? this.timers.add(this.elapsed + delayMs, callback) : nextTurn(callback);
  }

  /** Takes the time of a message. */
  advanceTo(ms: number): void {
    this.elapsed += Math.max(ms - (this.latest ?? ms), 0);
    this.latest = ms;
    for (let timer = this.timers.first; timer && timer.deadline <= this.elapsed; timer = this.timers.first) {
      this.timers.remove(timer);
      timer.callback();
    }
  }
}
