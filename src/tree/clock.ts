/** A callback that a clock has yet to call. */
export interface Timer {
  /** Does nothing if the timer has fired or was canceled before. */
  cancel(): void;
}

/** The source of all time in a mission: the system's, a virtual one, or ROS's. Times are in milliseconds. */
export abstract class Clock {
  /** Monotonic time since an arbitrary start. Use it for durations. */
  abstract now(): number;

  /** Time since the Unix epoch. It may jump. */
  abstract date(): number;

  /** Calls back once after the delay, never from within this call. A delay of 0 still gives the event loop a turn. */
  abstract setTimer(delayMs: number, callback: () => void): Timer;

  /** Declares real work, such as a planner or a file read. A virtual clock stands still until it has settled. */
  hold<T>(work: Promise<T>): Promise<T> {
    return work;
  }

  /** Resolves after the delay, or rejects with the signal's reason as soon as it aborts. */
  sleep(delayMs: number, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = (): void => {
        timer.cancel();
        reject(signal?.reason);
      };
      const timer = this.setTimer(delayMs, () => {
        signal?.removeEventListener('abort', abort);
        resolve();
      });
      signal?.addEventListener('abort', abort, { once: true });
    });
  }
}
