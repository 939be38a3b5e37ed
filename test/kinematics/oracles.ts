// Checks that share no logic with the code that they judge.
import { sampleTrajectory } from 'missiontree/kinematics';
import { expect } from 'vitest';
import { invertQuaternion, multiplyQuaternions } from '../../src/geometry/quaternion.js';

/** The largest gap between the chain's Jacobian and central differences of its forward kinematics. */
export function jacobianError(chain, joints) {
  const step = 1e-6;
  const jacobian = chain.jacobian(joints);
  const gaps = joints.flatMap((value, j) => {
    const [low, high] = [-step, step].map((by) => chain.forward(joints.with(j, value + by)));
    const turn = multiplyQuaternions(high.orientation, invertQuaternion(low.orientation));
    const column = [
      ...[...'xyz'].map((axis) => (high.position[axis] - low.position[axis]) / (2 * step)),
      ...[...'xyz'].map((axis) => (Math.sign(turn.w) * turn[axis]) / step),
    ];
    return column.map((expected, row) => Math.abs(jacobian[row][j] - expected));
  });
  return Math.max(...gaps);
}

export function samplesOf(trajectory, step = 0.002) {
  const count = Math.ceil(trajectory.points.at(-1).time / step);
  return Array.from({ length: count + 1 }, (_, i) => sampleTrajectory(trajectory, i * step));
}

/** Rates are taken from differences of the positions alone. */
export function expectWithinLimits(chain, trajectory, slack = 1.0001) {
  const step = 0.002;
  const samples = samplesOf(trajectory, step).map(({ positions }) => positions);
  chain.joints.forEach(({ name, lower, upper, velocity, acceleration }, j) => {
    const positions = samples.map((sample) => sample[j]);
    const rateOf = (values) => values.slice(1).map((value, i) => (value - values[i]) / step);
    const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    expect(
      positions.every((value) => value >= lower - 1e-6 && value <= upper + 1e-6),
      `${name} in range`,
    ).toBe(true);
    expect(largest(rateOf(positions)), `velocity of ${name}`).toBeLessThanOrEqual(velocity * slack);
    expect(largest(rateOf(rateOf(positions))), `acceleration of ${name}`).toBeLessThanOrEqual(acceleration * slack);
  });
}
