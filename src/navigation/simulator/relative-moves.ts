import { formatPoint, planarDistance } from '../../geometry/planar.js';
import { NavigationError } from '../navigation-error.js';
import { type Chassis, STEP_MS } from './chassis.js';
import type { Move } from './move.js';

/** Turns on the spot. A round robot always has the room. */
export function spinning(chassis: Chassis, angle: number): Move {
  let left = angle;
  return {
    step() {
      left = chassis.turn(left);
      return left === 0;
    },
    progress: () => ({ remaining: Math.abs(left) }),
  };
}

/** Drives along the heading, backwards for a negative distance, and fails where it can go no further. */
export function drivingStraight(chassis: Chassis, distance: number, speed: number, collisionCode: number): Move {
  const start = chassis.ahead(0);
  const left = (): number => Math.max(0, Math.abs(distance) - planarDistance(start, chassis));
  return {
    step(floor) {
      chassis.drive(Math.sign(distance) * Math.min(Math.abs(speed), chassis.speedToStopIn(left())), floor);
      if (left() < 1e-6) return true;
      if (chassis.speed !== 0) return false;
      const side = distance < 0 ? 'behind' : 'ahead of';
      throw new NavigationError(collisionCode, `An obstacle is ${side} the robot at ${formatPoint(chassis)}`);
    },
    progress: () => ({ remaining: left() }),
  };
}

/** Fails a move that takes longer than its allowance. 0 is no limit. */
export function within(allowanceMs: number, timeoutCode: number, move: Move): Move {
  let takenMs = 0;
  return {
    prepare: (floor) => move.prepare?.(floor),
    step(floor) {
      takenMs += STEP_MS;
      if (allowanceMs <= 0 || takenMs <= allowanceMs) return move.step(floor);
      throw new NavigationError(timeoutCode, `The move took longer than the ${allowanceMs / 1000} s allowed`);
    },
    progress: () => move.progress(),
  };
}
