import { inspect } from 'node:util';
import { ExitStatus } from './exit-status.js';

/** An impatient user can still leave, but only knowingly. */
const SIGNALS_TO_QUIT = 3;

/** Calls `stop` on each signal that asks the process to end, in place of ending it. */
export function onStopSignal(
  stop: (signal: NodeJS.Signals) => void,
  say: (line: string) => void = console.error,
  signals: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'],
): void {
  let heard = 0;
  for (const signal of signals) {
    process.on(signal, () => {
      if (++heard === SIGNALS_TO_QUIT) process.exit(ExitStatus.canceled);
      say(heard === 1 ? 'Stopping.' : 'Still stopping. Once more quits at once, and the robot may go on moving.');
      stop(signal);
    });
  }
}

/**
 * Calls `stop` on the first error that nothing caught, such as a throw in a driver's callback. Node would quit at once,
 * and leave the robot moving.
 */
export function onUncaughtError(stop: (error: unknown) => void, say: (line: string) => void = console.error): void {
  let heard = false;
  process.on('uncaughtException', (error) => {
    if (heard) return;
    heard = true;
    process.exitCode = ExitStatus.negative;
    for (const line of `Stopping after an error that nothing caught: ${inspect(error)}`.split('\n')) say(line);
    stop(error);
  });
}

/** Keeps the process until the promise has settled. A mission that waits only for promises gives Node no reason to stay. */
export function stayFor<T>(promise: Promise<T>): Promise<T> {
  const timer = setInterval(() => {}, 2 ** 30);
  return promise.finally(() => clearInterval(timer));
}
