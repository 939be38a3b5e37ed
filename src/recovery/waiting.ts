import type { Clock } from '../tree/clock.js';
import { uuid } from '../tree/uuid.js';

/** What an action that waits keeps through a pause and a restart. */
export interface Wait {
  readonly id: string;
  waitedMs: number;
}

export const newWait = (): Wait => ({ id: uuid(), waitedMs: 0 });

/** Counts the time from now until the signal aborts, so that a wait that goes on after a pause is only the rest. */
export function countUntilAbort(
  wait: Pick<Wait, 'waitedMs'>,
  { clock, signal }: { clock: Clock; signal: AbortSignal },
): void {
  const since = clock.now();
  signal.addEventListener('abort', () => {
    wait.waitedMs += clock.now() - since;
  });
}
