import { planarPose, yawOf } from 'missiontree/navigation';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { planarDistance, wrapAngle } from '../../src/geometry/planar.js';

/**
 * What every `MobileBase` must do. `setUp` gives `{ base, clock, hasErrorCodes?, tearDown? }`: a base that is not
 * connected yet, at rest at the origin and facing along x. The floor is free for 3 m around it, (50, 50) is outside
 * the map, the battery is partly full, and the dock "dock" is at (1, 0). `hasErrorCodes` is false for Nav2 Humble,
 * which has no docking either.
 */
export function describeMobileBase(name, setUp) {
  describe(`${name} is a MobileBase`, () => {
    let base = undefined as never;
    let fixture = undefined as never;
    beforeEach(async () => {
      fixture = await setUp();
      base = fixture.base;
      await base.connect({ name: 'r1', clock: fixture.clock });
      await until(() => base.pose() && base.battery());
    });
    afterEach(async () => {
      await base.disconnect?.();
      await fixture.tearDown?.();
    });

    const call = (extra = {}) => ({ signal: new AbortController().signal, ...extra });
    const until = async (isTrue) => {
      for (let waited = 0; !isTrue(); waited += 20) {
        if (waited > 20_000) throw new Error(`Never came true: ${isTrue}`);
        await fixture.clock.sleep(20);
      }
    };
    const distanceTo = (x, y) => planarDistance(base.pose().position, { x, y });
    const angleTo = (yaw) => Math.abs(wrapAngle(yawOf(base.pose().orientation) - yaw));
    const pathTo = (x, y) => base.computePathToPose({ goal: planarPose(x, y, 0) }, call());
    const expectFailure = async (promise, code) => {
      await expect(promise).rejects.toMatchObject(fixture.hasErrorCodes === false ? {} : { errorCode: code });
    };

    test('drives to a pose and reports the distance left', async () => {
      const left = [];
      await base.navigateToPose({ goal: planarPose(1, 1, 2) }, call({ onProgress: (now) => left.push(now.remaining) }));
      expect(distanceTo(1, 1)).toBeLessThan(0.3);
      expect(angleTo(2)).toBeLessThan(0.3);
      expect(base.speed()).toBe(0);
      expect(left[0]).toBeGreaterThan(1);
      expect(left.at(-1)).toBeLessThan(0.5);
    });

    test('takes a goal with no heading', async () => {
      await base.navigateToPose({ goal: planarPose(0.6, 0) }, call());
      expect(distanceTo(0.6, 0)).toBeLessThan(0.3);
    });

    test('passes through poses in their order', async () => {
      let nearest = Infinity;
      const onProgress = () => {
        nearest = Math.min(nearest, distanceTo(1, 0));
      };
      await base.navigateThroughPoses({ goals: [planarPose(1, 0, 0), planarPose(0, 1, 0)] }, call({ onProgress }));
      expect(nearest).toBeLessThan(0.4);
      expect(distanceTo(0, 1)).toBeLessThan(0.3);
    });

    test('plans without moving', async () => {
      const direct = await base.computePathToPose({ start: planarPose(1, 0, 0), goal: planarPose(2, 1, 0) }, call());
      expect(planarDistance(direct.poses[0].position, { x: 1, y: 0 })).toBeLessThan(0.1);
      expect(planarDistance(direct.poses.at(-1).position, { x: 2, y: 1 })).toBeLessThan(0.1);
      const round = await base.computePathThroughPoses({ goals: [planarPose(2, 0, 0), planarPose(0, 2, 0)] }, call());
      expect(round.poses.some(({ position }) => planarDistance(position, { x: 2, y: 0 }) < 0.1)).toBe(true);
      expect(await base.isPathValid(round, call())).toBe(true);
      expect(await base.isPathValid({ poses: [] }, call())).toBe(false);
      expect(distanceTo(0, 0)).toBeLessThan(0.01);
    });

    test("a failure has Nav2's code, and the base goes on working", async () => {
      const outside = planarPose(50, 50, 0);
      await expectFailure(base.computePathToPose({ goal: outside }, call()), 204);
      await expectFailure(base.computePathThroughPoses({ goals: [outside] }, call()), 304);
      await expectFailure(base.followPath({ path: { poses: [] } }, call()).done, 103);
      await expectFailure(base.driveOnHeading({ distance: 2, speed: 0.1, timeAllowanceMs: 200 }, call()), 721);
      await expect(base.navigateToPose({ goal: outside }, call())).rejects.toThrow();
      await base.clearCostmap({ area: 'entire' }, call({ server: 'local_costmap/clear_entirely_local_costmap' }));
      expect(base.speed()).toBe(0);
    });

    test('swaps a path without braking', async () => {
      const following = base.followPath({ path: await pathTo(2, 0) }, call());
      await until(() => distanceTo(0, 0) > 0.3);
      following.replace({ path: await pathTo(2.5, 1) });
      let slowest = Infinity;
      await until(() => {
        slowest = Math.min(slowest, base.speed());
        return distanceTo(0, 0) > 1;
      });
      await following.done;
      expect(slowest).toBeGreaterThan(0.1);
      expect(distanceTo(2.5, 1)).toBeLessThan(0.3);
    });

    test('makes relative moves', async () => {
      await base.driveOnHeading({ distance: 0.5, speed: 0.4, timeAllowanceMs: 10_000 }, call());
      await base.spin({ angle: Math.PI / 2, timeAllowanceMs: 10_000 }, call());
      await base.backUp({ distance: 0.3, speed: 0.4, timeAllowanceMs: 10_000 }, call());
      expect(distanceTo(0.5, -0.3)).toBeLessThan(0.1);
      expect(angleTo(Math.PI / 2)).toBeLessThan(0.1);
    });

    test('charges at a dock until it undocks', async () => {
      const request = { id: 'dock', pose: planarPose(1, 0, 0), navigateToStagingPose: true, maxStagingTimeMs: 60_000 };
      if (fixture.hasErrorCodes === false) return expect(base.dock(request, call())).rejects.toThrow('not installed');
      expect(await base.dock(request, call())).toEqual({ retries: 0 });
      await until(() => base.battery().charging);
      await base.undock({ timeAllowanceMs: 30_000 }, call());
      await until(() => !base.battery().charging);
    });

    const far = planarPose(2.5, 0, 0);
    const straight = { distance: 2.5, speed: 0.4, timeAllowanceMs: 0 };
    describe.each(
      Object.entries({
        navigateToPose: (options) => base.navigateToPose({ goal: far }, options),
        navigateThroughPoses: (options) => base.navigateThroughPoses({ goals: [far] }, options),
        followPath: async (options) => base.followPath({ path: await pathTo(2.5, 0) }, options).done,
        driveOnHeading: (options) => base.driveOnHeading(straight, options),
        backUp: (options) => base.backUp(straight, options),
      }),
    )('%s', (_, move) => {
      test('settles after an abort only once the robot is at rest, and then stays silent', async () => {
        const controller = new AbortController();
        const reason = new Error('halted');
        let reports = 0;
        const moving = move({ signal: controller.signal, onProgress: () => reports++ });
        await until(() => base.speed() > 0.3);
        controller.abort(reason);
        await expect(moving).rejects.toBe(reason);
        expect(base.speed()).toBe(0);
        const [distance, reported] = [distanceTo(0, 0), reports];
        await fixture.clock.sleep(200);
        expect(distanceTo(0, 0)).toBeCloseTo(distance);
        expect(distance).toBeLessThan(2);
        expect(reports).toBe(reported);
      });

      test('starts nothing with a signal that has aborted', async () => {
        const reason = new Error('halted');
        await expect(move({ signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
        await fixture.clock.sleep(100);
        expect(distanceTo(0, 0)).toBeLessThan(0.01);
      });
    });

    test('a move that someone else cancels is a failure', async () => {
      const outcome = base.followPath({ path: await pathTo(2.5, 0) }, call()).done.catch((error) => error);
      await until(() => base.speed() > 0.3);
      await base.cancel('followPath', call());
      expect(await outcome).toBeInstanceOf(Error);
      expect(base.speed()).toBe(0);
      await base.cancel('followPath', call());
    });
  });
}
