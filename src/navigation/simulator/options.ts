import { yawOf } from '../../geometry/quaternion.js';
import { parsePose } from '../../geometry/read-pose.js';
import type { PoseInput } from '../../mission/locations.js';
import type { Scenery } from '../mobile-base.js';
import { footprintOf, type GridPlannerOptions } from '../planner/grid-planner.js';
import { Battery, type BatteryOptions } from './battery.js';
import { Chassis } from './chassis.js';
import type { GoalTolerance } from './path-follower.js';
import { Robot } from './robot.js';
import { World } from './world.js';

/** The simulated robot, and the floor that it drives on. */
export interface SimulatedBaseOptions extends GridPlannerOptions, Scenery {
  /** A pose, or its text such as `1;2;0`. By default the origin, facing along x. */
  readonly start?: PoseInput;
  /** In metres a second: 0.5 by default. */
  readonly maxSpeed?: number;
  /** In metres a second squared, for braking too: 0.5 by default. */
  readonly acceleration?: number;
  /** In radians a second: 1.5 by default. */
  readonly maxTurnRate?: number;
  /** How near to a goal counts as there: 0.25 m and 0.25 rad by default, as in Nav2. */
  readonly goalTolerance?: Partial<GoalTolerance>;
  /** By default a full one that lasts 4 hours. */
  readonly battery?: BatteryOptions;
}

export function buildRobot(options: SimulatedBaseOptions): Robot {
  const { maxSpeed = 0.5, acceleration = 0.5, maxTurnRate = 1.5 } = options;
  const { position, orientation } = parsePose(options.start ?? '0;0;0');
  const start = { x: position.x, y: position.y, yaw: yawOf(orientation) ?? 0 };
  const world = new World(options, footprintOf(options));
  const chassis = new Chassis(start, positive({ maxSpeed, acceleration, maxTurnRate }), options.start !== undefined);
  return new Robot(chassis, new Battery(options.battery), world);
}

export function toleranceOf({ goalTolerance }: SimulatedBaseOptions): GoalTolerance {
  return positive({ distance: goalTolerance?.distance ?? 0.25, yaw: goalTolerance?.yaw ?? 0.25 });
}

function positive<T extends Record<string, number>>(values: T): T {
  for (const [name, value] of Object.entries(values)) {
    if (!(Number.isFinite(value) && value > 0)) throw new RangeError(`${name} must be a number above 0, not ${value}.`);
  }
  return values;
}
