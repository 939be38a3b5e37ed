import { planarPose, simulatedBase } from 'missiontree/navigation';
import { expect, test } from 'vitest';
import { planarDistance } from '../../src/geometry/planar.js';
import { VirtualClock } from '../../src/tree/virtual-clock.js';
import { floorPlan, LONG_CORRIDOR, SHORT_CORRIDOR, twoCorridors } from './floor-plans.js';
import { describeMobileBase } from './mobile-base-contract.js';

const room = floorPlan([-4, -4, 8, 8]);
describeMobileBase('The simulated base', () => ({
  base: simulatedBase({ map: room, battery: { level: 0.5 } }),
  clock: new VirtualClock(),
}));

/** A connected base, and a call that records each step. */
function simulate(options = {}) {
  const [base, clock, steps] = [simulatedBase(options), new VirtualClock(), []];
  base.connect({ name: 'r1', clock });
  const onProgress = () => steps.push({ ...base.pose().position, speed: base.speed() });
  const call = { signal: new AbortController().signal, onProgress };
  return { base, clock, steps, call, goTo: (x, y) => base.navigateToPose({ goal: planarPose(x, y) }, call) };
}

test('keeps to its top speed and acceleration, and leaves no timer', async () => {
  const { clock, steps, goTo } = simulate({ maxSpeed: 1, acceleration: 0.5 });
  await goTo(10, 0);
  expect(clock.now()).toBeGreaterThan(11_800);
  expect(clock.now()).toBeLessThan(12_200);
  expect(Math.max(...steps.map(({ speed }) => speed))).toBe(1);
  for (let i = 1; i < steps.length; i++) expect(Math.abs(steps[i].speed - steps[i - 1].speed)).toBeLessThan(0.0251);
  expect(clock.pendingTimers).toBe(0);
});

test.each([
  { maxSpeed: 5, acceleration: 10, maxTurnRate: 0.3 },
  { maxSpeed: 2, acceleration: 0.1, maxTurnRate: 6 },
  { maxSpeed: 0.05, goalTolerance: { distance: 0.001 } },
])('gets round a wall with limits of %j', async (limits) => {
  const { base, goTo } = simulate({ map: twoCorridors, start: '4.5;1.5;3', ...limits });
  await goTo(8.5, 1.5);
  expect(planarDistance(base.pose().position, { x: 8.5, y: 1.5 })).toBeLessThan(limits.goalTolerance?.distance ?? 0.25);
});

test('a goal within the tolerances needs no move', async () => {
  const { base, call } = simulate({ goalTolerance: { distance: 1, yaw: 0.5 } });
  await base.navigateToPose({ goal: planarPose(0.9, 0, 0.4) }, call);
  expect(base.pose()).toEqual(planarPose(0, 0, 0));
});

test('takes another route, without a stop, when an obstacle appears', async () => {
  const { steps, goTo } = simulate({ map: twoCorridors, obstacles: [{ ...SHORT_CORRIDOR, fromMs: 4000 }] });
  await goTo(10, 0);
  expect(Math.max(...steps.map(({ y }) => y))).toBeGreaterThan(2.4);
  expect(Math.min(...steps.slice(20, -20).map(({ speed }) => speed))).toBeGreaterThan(0.2);
});

test('waits 10 s for a route to open', async () => {
  const closedUntil = (untilMs) =>
    simulate({ map: twoCorridors, obstacles: [{ ...SHORT_CORRIDOR, untilMs }, LONG_CORRIDOR] });
  await closedUntil(9000).goTo(10, 0);
  await expect(closedUntil(11_000).goTo(10, 0)).rejects.toThrow('208 NO_VALID_PATH');
});

test('stops before a wall that its path goes through', async () => {
  const { base, call } = simulate({ map: twoCorridors, start: '3;1.5;0' });
  const path = { poses: [planarPose(3, 1.5), planarPose(4, 1.5), planarPose(9, 1.5)] };
  expect(base.isPathValid(path, call)).toBe(false);
  await expect(base.followPath({ path }, call).done).rejects.toThrow('105 FAILED_TO_MAKE_PROGRESS');
  await expect(base.driveOnHeading({ distance: 5, speed: 0.5, timeAllowanceMs: 0 }, call)).rejects.toThrow('723');
  expect(base.pose().position.x).toBeCloseTo(4.8, 1);
});

test('an obstacle can be taken away again', async () => {
  const { base, goTo } = simulate({ map: room });
  const remove = base.addObstacle({ x: 2, y: 0, radius: 0.01 });
  await expect(goTo(2, 0)).rejects.toThrow('The goal (2, 0) lies in an obstacle (206 GOAL_OCCUPIED)');
  remove();
  await goTo(2, 0);
});

test('stays out of a keep-out zone and slows down in a speed zone', async () => {
  const keepOut = floorPlan([5, -1, 2, 2], [[5, -1, 7, 1]]);
  const speedMask = floorPlan([0, -1, 11, 5], [[5, 2, 8, 4]], 60);
  const { steps, goTo } = simulate({ map: twoCorridors, keepOut, speedMask });
  await goTo(10, 0);
  const inCorridor = steps.filter(({ x }) => x > 5.5 && x < 8);
  expect(Math.min(...inCorridor.map(({ y }) => y))).toBeGreaterThan(2.4);
  expect(Math.max(...inCorridor.map(({ speed }) => speed))).toBeCloseTo(0.2);
});

test('the battery drains in motion, charges at a dock and can run out', async () => {
  const { base, clock, call, goTo } = simulate({ battery: { level: 0.5, lifeMs: 100_000, chargeMs: 10_000 } });
  await base.dock({ pose: planarPose(9.5, 0, 0), navigateToStagingPose: true, maxStagingTimeMs: 0 }, call);
  expect(base.battery().level).toBeCloseTo(0.3);
  expect(clock.pendingTimers).toBe(0);
  await clock.sleep(5000);
  expect(base.battery().level).toBeCloseTo(0.8);
  await expect(goTo(100, 0)).rejects.toThrow('The battery ran out at');
  expect(base.battery()).toMatchObject({ level: 0, charging: false });
});

test('refuses a second move at the same time', async () => {
  const { goTo } = simulate();
  const first = goTo(1, 0);
  await expect(goTo(2, 0)).rejects.toThrow('busy with navigateToPose');
  await first;
});

test.each([
  [{ maxSpeed: 0 }, 'maxSpeed must be a number above 0'],
  [{ radius: Number.NaN }, 'radius must be'],
  [{ start: '1;Infinity;0' }, 'y must be a finite number'],
  [{ obstacles: [SHORT_CORRIDOR] }, 'needs a map'],
  [{ battery: { level: 80 } }, 'from 0 to 1'],
])('refuses the options %j', (options, message) => {
  expect(() => simulatedBase(options)).toThrow(message);
});
