import type { Robot } from './model/robot.js';

/** @throws RangeError that names the first of the options whose value is not a number that fits. */
export function checkNumbers(
  options: Readonly<Record<string, number>>,
  wanted: string,
  fits: (value: number) => boolean,
): void {
  for (const [name, value] of Object.entries(options)) {
    if (typeof value !== 'number' || !fits(value)) throw new RangeError(`${name} must be ${wanted}, not ${value}.`);
  }
}

export function checkPositive(options: Readonly<Record<string, number>>): void {
  checkNumbers(options, 'a number above 0', (value) => value > 0);
}

export function checkTimeLimit(timeLimitMs: number): void {
  checkNumbers({ timeLimitMs }, '0 or more milliseconds', (value) => value >= 0);
}

/** It is easy to give a file's name, or to forget to await it. */
export function checkRobot(robot: Robot): void {
  if (!Array.isArray(robot?.joints)) throw new TypeError('robot must be a Robot, as "await readUrdf(file)" gives.');
}
