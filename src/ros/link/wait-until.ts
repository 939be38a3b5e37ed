import type { Clock } from '../../tree/clock.js';

const FIRST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 50;

/** Whether it came true in that time. Rejects when the signal aborts. For discovery, of which rclnodejs tells nobody. */
export async function waitUntil(
  isTrue: () => boolean,
  clock: Clock,
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<boolean> {
  const deadline = clock.now() + timeoutMs;
  for (let pause = FIRST_PAUSE_MS; !isTrue(); pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const left = deadline - clock.now();
    if (!(left > 0)) return false;
    await clock.sleep(Math.min(pause, left), signal);
  }
  return true;
}
