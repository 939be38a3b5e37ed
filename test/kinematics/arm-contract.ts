import { Chain, jointTrajectory, sampleTrajectory } from 'missiontree/kinematics';
import { describe, expect, test } from 'vitest';
import { porter, porterArm } from './robots.js';

/** The gripper joint's value at which the fingers meet the object that every rig puts between them. */
export const OBJECT_AT = 0.02;
export const START = { finger: 0.045 };

const shoulder = new Chain(porter, { base: 'arm_base', tip: 'upper_arm' });
const NAMES = porterArm.joints.map(({ name }) => name);
const never = new AbortController().signal;

/** The pan goes from 0 to 3 in eight seconds, while the lift follows a parabola in it. */
const liftFor = (pan) => (pan * pan) / 9;
const curve = {
  jointNames: ['shoulder_pan', 'shoulder_lift'],
  points: Array.from({ length: 81 }, (_, i) => {
    const phase = (i / 80) * Math.PI;
    const [pan, speed] = [1.5 * (1 - Math.cos(phase)), i % 80 && ((1.5 * Math.PI) / 8) * Math.sin(phase)];
    return { time: i / 10, positions: [pan, liftFor(pan)], velocities: [speed, (2 * pan * speed) / 9] };
  }),
};

/**
 * What every `Arm` must do. `makeRig` gives `{ arm, clock }`: a connected porter with its joints at `START`, and the
 * clock that it runs on. No test depends on how fast the computer is.
 */
export function armContract(name: string, makeRig) {
  async function rig() {
    const { arm, clock } = await makeRig();
    await arm.ready?.([...NAMES, 'finger'], never);
    const passing = async (joint, isThere) => {
      while (!isThere(arm.positions()[joint])) await clock.sleep(5);
    };
    const expectAtRest = async () => {
      const before = arm.positions();
      await clock.sleep(300);
      expect(arm.positions()).toEqual(before);
    };
    return { arm, clock, passing, expectAtRest };
  }

  describe(`the Arm contract, on ${name}`, () => {
    test('it describes the robot and where its joints are', async () => {
      const { arm } = await rig();
      expect(new Chain(arm.robot(), { tip: 'tool' }).joints).toEqual(porterArm.joints);
      expect(arm.positions()).toMatchObject({ elbow: 0, finger: 0.045 });
    });

    test('a trajectory takes its time, and ends at its last point', async () => {
      const { arm, clock, expectAtRest } = await rig();
      const goal = [0.3, -0.2, 0.5, 0.1, 0.2, -0.4];
      const trajectory = jointTrajectory(porterArm, [NAMES.map(() => 0), goal]);
      const began = clock.now();
      await arm.execute(trajectory, { signal: never, id: crypto.randomUUID() });
      expect(clock.now() - began).toBeGreaterThanOrEqual(1000 * trajectory.points.at(-1).time - 1e-6);
      expect(NAMES.map((joint) => arm.positions()[joint])).toEqual(goal.map((value) => expect.closeTo(value, 9)));
      await expectAtRest();
    });

    test('an abort slows it to a stop along its path, and the call settles only then', async () => {
      const { arm, passing, expectAtRest } = await rig();
      const controller = new AbortController();
      const moving = arm.execute(curve, { signal: controller.signal, id: crypto.randomUUID() });
      await passing('shoulder_pan', (pan) => pan > 0.5);
      const atAbort = arm.positions().shoulder_pan;
      controller.abort('halted');
      await expect(moving).rejects.toBe('halted');
      const { shoulder_pan: pan, shoulder_lift: lift } = arm.positions();
      // From 0.44 rad/s, at 3 rad/s², the stop takes 0.03 rad.
      expect(pan).toBeGreaterThan(atAbort + 0.02);
      expect(pan).toBeLessThan(2.9);
      expect(lift).toBeCloseTo(liftFor(pan), 5);
      await expectAtRest();
    });

    test('an abort just after the call leaves it near the start', async () => {
      const { arm, expectAtRest } = await rig();
      const controller = new AbortController();
      const moving = arm.execute(curve, { signal: controller.signal });
      controller.abort('halted');
      await expect(moving).rejects.toBe('halted');
      expect(arm.positions().shoulder_pan).toBeLessThan(0.5);
      await expectAtRest();
    });

    test('with a signal that has aborted, nothing starts', async () => {
      const { arm, expectAtRest } = await rig();
      const signal = AbortSignal.abort('early');
      await expect(arm.execute(curve, { signal })).rejects.toBe('early');
      await expect(arm.grip({ joint: 'finger', position: 0 }, { signal })).rejects.toBe('early');
      await expectAtRest();
      expect(arm.positions()).toMatchObject({ shoulder_pan: 0, finger: 0.045 });
    });

    test('a later trajectory takes over, and the earlier call says so', async () => {
      const { arm, passing } = await rig();
      const first = arm.execute(curve, { signal: never }).catch((error) => error);
      await passing('shoulder_pan', (pan) => pan > 0.02);
      const { shoulder_pan, shoulder_lift } = arm.positions();
      const back = jointTrajectory(shoulder, [
        [shoulder_pan, shoulder_lift],
        [-0.1, 0],
      ]);
      await arm.execute(back, { signal: never });
      expect(await first).toMatchObject({ code: 'replaced' });
      expect(arm.positions().shoulder_pan).toBeCloseTo(sampleTrajectory(back, Infinity).positions[0], 9);
    });

    test('the fingers close until contact, and open again', async () => {
      const { arm } = await rig();
      const grip = (position) => arm.grip({ joint: 'finger', position, maxEffort: 10 }, { signal: never });
      expect(await grip(0.035)).toEqual({ position: expect.closeTo(0.035, 6), stalled: false });
      expect(await grip(0)).toEqual({ position: expect.closeTo(OBJECT_AT, 3), stalled: true });
      expect(arm.positions().finger).toBeCloseTo(OBJECT_AT, 3);
      expect(await grip(0.03)).toEqual({ position: expect.closeTo(0.03, 6), stalled: false });
    });

    test('an abort stops the fingers', async () => {
      const { arm, passing, expectAtRest } = await rig();
      const controller = new AbortController();
      const closing = arm.grip({ joint: 'finger', position: 0 }, { signal: controller.signal });
      await passing('finger', (finger) => finger < 0.045);
      controller.abort('halted');
      await expect(closing).rejects.toBe('halted');
      expect(arm.positions().finger).toBeGreaterThan(OBJECT_AT + 0.001);
      await expectAtRest();
    });
  });
}
