import { bearing, formatPoint, type Point, planarDistance, wrapAngle } from '../../geometry/planar.js';
import { yawOf } from '../../geometry/quaternion.js';
import type { MoveProgress } from '../mobile-base.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { indexNear, type Path } from '../path.js';
import { shareBefore } from '../planner/discs.js';
import { type Chassis, STEP_MS, STEP_S } from './chassis.js';
import type { Floor, Neighbour } from './floor.js';
import type { Move } from './move.js';

/** How near to a goal counts as there. */
export interface GoalTolerance {
  /** In metres. */
  readonly distance: number;
  /** In radians. */
  readonly yaw: number;
}

/** It steers for the first pose that is this far away, in metres, if it can see it. */
const LOOKAHEAD = 0.3;
/** With its aim further to the side than this, in radians, it stops and turns on the spot. */
const WIDEST_CURVE = 1.75;
/** It looks this far along its path for other robots, in metres, and farther by what two need to brake. */
const HORIZON = 1.5;
/** It stops this far before a robot that stands in its way, which leaves both room to turn. */
const STANDOFF = 0.4;
/** How long it waits for a blocked way to clear: the default of Nav2's progress checker. */
export const PATIENCE_MS = 10_000;

/**
 * Drives along a path, which may be replaced on the way. It only ever drives towards a pose that it can reach in a
 * straight line, so it cannot wedge itself behind a corner. Near the end it brakes, then turns to the final heading.
 *
 * It waits for a robot that is under way on its path. Of two that meet, the first to notice waits, and so stands.
 */
export class PathFollower implements Move {
  /** The robot that stands on the next stretch of the path, if one does. */
  heldUpBy: Neighbour | undefined;
  #points: readonly Point[] = [];
  /** The length of the path from each pose on. */
  #rest: number[] = [];
  #finalYaw: number | undefined;
  #aim = 0;
  #stalledMs = 0;
  #hasBegun = false;

  constructor(
    readonly chassis: Chassis,
    readonly tolerance: GoalTolerance,
  ) {}

  follow(path: Path): void {
    const points = path.poses.map((pose) => pose.position);
    this.#points = points;
    this.#rest = points.map(() => 0);
    for (let i = points.length - 2; i >= 0; i--) {
      this.#rest[i] = this.#rest[i + 1] + planarDistance(points[i], points[i + 1]);
    }
    this.#finalYaw = points.length > 0 ? yawOf(path.poses[points.length - 1].orientation) : undefined;
    this.#aim = indexNear(path, this.chassis);
    // On a path with few poses, the nearest may well be behind the robot.
    const [nearest, next] = [points[this.#aim], points[this.#aim + 1]];
    if (next && planarDistance(this.chassis, next) + LOOKAHEAD < planarDistance(nearest, next)) this.#aim++;
  }

  /** The index of the pose that it steers for. */
  get aim(): number {
    return this.#aim;
  }

  progress(): MoveProgress {
    return { remaining: this.#remaining() };
  }

  step(floor: Floor): boolean {
    if (this.#points.length === 0) throw new NavigationError(ERROR_CODES.followPath.INVALID_PATH, 'The path is empty');
    const isInSight = this.#chooseAim(floor);
    const isFirstStep = !this.#hasBegun;
    this.#hasBegun = true;
    this.heldUpBy = undefined;
    if (isInSight && this.#remaining() <= this.tolerance.distance) return this.#arrive(floor, isFirstStep);

    const met = this.#robotAhead(floor);
    const givesWay = met?.robot.isUnderWay ?? false;
    this.heldUpBy = givesWay ? undefined : met?.robot;
    if (isInSight && !givesWay) this.#steer(floor, Math.max(0, (met?.distance ?? Infinity) - STANDOFF));
    else this.chassis.drive(0, floor);
    const isMoving = Math.abs(this.chassis.speed) > 1e-3 || this.#isTurning(isInSight);
    this.chassis.isUnderWay = isMoving && !givesWay;
    this.#stalledMs = isMoving || givesWay ? 0 : this.#stalledMs + STEP_MS;
    if (this.#stalledMs < PATIENCE_MS) return false;
    const by = met ? ` by "${met.robot.name}"` : '';
    const cause = `The path is blocked${by}: the robot has stood at ${formatPoint(this.chassis)} for ${PATIENCE_MS / 1000} s`;
    throw new NavigationError(ERROR_CODES.followPath.FAILED_TO_MAKE_PROGRESS, cause);
  }

  /** The first robot on the next stretch of the path, and how far it is to there. The goal's tolerance need not be driven. */
  #robotAhead(floor: Floor): { robot: Neighbour; distance: number } | undefined {
    const { maxSpeed, acceleration } = this.chassis.limits;
    const horizon = HORIZON + maxSpeed ** 2 / acceleration;
    const robots = floor.neighbours().filter((robot) => planarDistance(robot, this.chassis) < horizon + robot.radius);
    if (robots.length === 0) return undefined;
    const [points, remaining] = [this.#points, this.#remaining()];
    const end = Math.min(horizon, remaining - this.tolerance.distance);
    for (let i = this.#aim; i < points.length && remaining - this.#rest[i] < end; i++) {
      const [from, to] = [points[i], points[i + 1] ?? points[i]];
      for (const robot of robots) {
        const share = planarDistance(robot, from) < robot.radius ? 0 : shareBefore([robot], from, to);
        const distance = remaining - this.#rest[i] + share * planarDistance(from, to);
        if (share < 1 && distance < end) return { robot, distance };
      }
    }
    return undefined;
  }

  #remaining(): number {
    return this.#aim < 0 ? 0 : this.#distanceToAim() + this.#rest[this.#aim];
  }

  #distanceToAim(): number {
    return planarDistance(this.chassis, this.#points[this.#aim]);
  }

  #angleToAim(): number {
    if (this.#distanceToAim() < 1e-6) return 0;
    return wrapAngle(bearing(this.chassis, this.#points[this.#aim]) - this.chassis.yaw);
  }

  #isTurning(isInSight: boolean): boolean {
    return isInSight && Math.abs(this.#angleToAim()) > 1e-3;
  }

  /** Says whether the aim is in sight. A curve may have carried the robot aside, so it looks back a little too. */
  #chooseAim(floor: Floor): boolean {
    const points = this.#points;
    const sees = (index: number): boolean => floor.freeShare(this.chassis, points[index]) === 1;
    const lookahead = Math.max(LOOKAHEAD, 2 * this.chassis.speed * STEP_S);
    let aim = this.#aim;
    while (!sees(aim)) {
      if (--aim < 0 || this.#rest[aim] - this.#rest[this.#aim] > 3 * lookahead) return false;
    }
    while (aim + 1 < points.length && planarDistance(this.chassis, points[aim]) < lookahead && sees(aim + 1)) aim++;
    this.#aim = aim;
    return true;
  }

  #steer(floor: Floor, room: number): void {
    const { chassis } = this;
    const offCourse = Math.abs(chassis.turn(this.#angleToAim()));
    const distance = this.#distanceToAim();
    // An aim this near means that the way beyond it is hidden, so it must be able to stop there.
    const clear = Math.min(room, distance < LOOKAHEAD ? distance : this.#remaining());
    // Any faster and it would circle the aim and never reach it.
    const curveSpeed =
      (chassis.limits.maxTurnRate * distance) / (2 * Math.sin(Math.min(offCourse, Math.PI / 2)) + 1e-9);
    const share = Math.max(0, 1 - offCourse / WIDEST_CURVE);
    chassis.drive(Math.min(share * chassis.limits.maxSpeed, curveSpeed, chassis.speedToStopIn(clear)), floor);
  }

  #arrive(floor: Floor, isFirstStep: boolean): boolean {
    const { chassis } = this;
    if (chassis.speed !== 0) {
      if (Math.abs(this.#angleToAim()) < 1) chassis.turn(this.#angleToAim());
      chassis.drive(0, floor);
      return false;
    }
    const angle = wrapAngle((this.#finalYaw ?? chassis.yaw) - chassis.yaw);
    return (isFirstStep && Math.abs(angle) <= this.tolerance.yaw) || chassis.turn(angle) === 0;
  }
}
