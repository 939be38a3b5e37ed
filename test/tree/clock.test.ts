import fc from 'fast-check';
import { SystemClock, VirtualClock } from 'missiontree';
import { expect, test, vi } from 'vitest';

test('virtual timers fire by deadline, then in the order they were set, unless canceled', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(20), fc.boolean()), { size: 'medium' }), async (plan) => {
      const clock = new VirtualClock();
      const fired = [];
      const timers = plan.map(([ms], i) => clock.setTimer(ms, () => fired.push([clock.now(), i])));
      for (const [i, [, canceled]] of plan.entries()) if (canceled) timers[i].cancel();
      await clock.sleep(21);
      const kept = plan.flatMap(([ms, canceled], i) => (canceled ? [] : [[ms, i]]));
      expect(fired).toEqual(kept.sort((a, b) => a[0] - b[0]));
      expect(clock.pendingTimers).toBe(0);
    }),
    { seed: 1 },
  );
});

test('virtual time stands still for declared work', async () => {
  const clock = new VirtualClock({ startAt: 500 });
  const later = clock.sleep(1000);
  const turns = async () => {
    for (let i = 0; i < 10; i++) await new Promise(setImmediate);
  };
  await clock.hold(turns());
  expect(clock.now()).toBe(0);
  await later;
  expect([clock.now(), clock.date()]).toEqual([1000, 1500]);
});

test('an aborted sleep rejects with the reason and leaves no timer', async () => {
  const clock = new VirtualClock();
  const controller = new AbortController();
  const sleeping = clock.sleep(1000, controller.signal);
  controller.abort('enough');
  await expect(sleeping).rejects.toBe('enough');
  expect(clock.pendingTimers).toBe(0);
});

test('a real wait above 2^31 ms does not fire early', ({ onTestFinished }) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const callback = vi.fn();
  new SystemClock().setTimer(2 ** 32, callback);
  vi.advanceTimersByTime(2 ** 32 - 1);
  expect(callback).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(callback).toHaveBeenCalledOnce();
});
