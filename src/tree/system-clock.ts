import { Clock, type Timer } from './clock.js';
import { nextTurn } from './next-turn.js';

/** `setTimeout` fires at once for any delay above this. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** Real time. */
export class SystemClock extends Clock {
  now(): number {
    return performance.now();
  }

  date(): number {
    return Date.now();
  }

  setTimer(delayMs: number, callback: () => void): Timer {
    if (!(delayMs > 0)) return nextTurn(callback);
    const deadline = this.now() + delayMs;
    const arm = (ms: number) => setTimeout(check, Math.min(Math.ceil(ms), LONGEST_TIMEOUT_MS));
    const check = (): void => {
      const left = deadline - this.now();
      if (left > 0) handle = arm(left);
      else callback();
    };
    let handle = arm(delayMs);
    return { cancel: () => clearTimeout(handle) };
  }
}
