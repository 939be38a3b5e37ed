import { isDeepStrictEqual } from 'node:util';
import type { Pose } from '../../geometry/pose.js';
import type { Work } from '../../tree/slices.js';
import type { MoveProgress } from '../mobile-base.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { type Path, pathOf } from '../path.js';
import { type Chassis, STEP_MS } from './chassis.js';
import type { Floor, Neighbour } from './floor.js';
import type { Move } from './move.js';
import { type GoalTolerance, PATIENCE_MS, PathFollower } from './path-follower.js';

const { computePathToPose, computePathThroughPoses } = ERROR_CODES;

/** The least time between two plans round a robot, which may still be braking. */
const REPLAN_MS = 250;

/** A path through the goals, and the index in it of each goal. Errors have the codes of `ComputePathToPose`. */
export function* planThrough(floor: Floor, start: Pose, goals: readonly Pose[]): Work<{ path: Path; stops: number[] }> {
  const poses: Pose[] = [];
  const stops: number[] = [];
  for (const [i, goal] of goals.entries()) {
    if (i > 0) yield;
    poses.pop();
    for (const pose of (yield* floor.plan(goals[i - 1] ?? start, goal)).poses) poses.push(pose);
    stops.push(poses.length - 1);
  }
  return { path: yield* pathOf(poses), stops };
}

/** The same error with the code that `ComputePathThroughPoses` has for it. */
export function throughPosesError(error: unknown): unknown {
  if (!(error instanceof NavigationError) || Math.floor(error.errorCode / 100) * 100 !== computePathToPose.UNKNOWN) {
    return error;
  }
  return new NavigationError(
    error.errorCode - computePathToPose.UNKNOWN + computePathThroughPoses.UNKNOWN,
    error.detail,
  );
}

/**
 * Stands in for Nav2's navigator: plans, follows, and plans again whenever the floor changes or a robot stands in its
 * way, keeping to the old path meanwhile. With no route it brakes and waits a while for one. Any other planning error
 * ends it at once.
 */
export class Navigator implements Move {
  readonly #follower: PathFollower;
  #goals: readonly Pose[];
  #stops: number[] = [];
  #plannedOn: Floor | undefined;
  #noRoute: NavigationError | undefined;
  #waitedMs = 0;
  #plannedRound: readonly Neighbour[] = [];
  #sincePlanMs = 0;

  constructor(
    readonly chassis: Chassis,
    goals: readonly Pose[],
    tolerance: GoalTolerance,
    readonly onPath?: (path: Path) => void,
  ) {
    this.#goals = goals;
    this.#follower = new PathFollower(chassis, tolerance);
  }

  prepare(floor: Floor): Work<void> | undefined {
    const mayGoRound = this.#follower.heldUpBy !== undefined && this.#sincePlanMs >= REPLAN_MS;
    const isOutdated =
      floor !== this.#plannedOn || (mayGoRound && !isDeepStrictEqual(floor.standing(), this.#plannedRound));
    return isOutdated ? this.#plan(floor) : undefined;
  }

  step(floor: Floor): boolean {
    this.#sincePlanMs += STEP_MS;
    if (this.#noRoute) {
      this.#waitedMs += STEP_MS;
      if (this.#waitedMs >= PATIENCE_MS && floor === this.#plannedOn) throw this.#noRoute;
    } else if (this.#stops.length > 0) return this.#follower.step(floor);
    this.chassis.drive(0, floor);
    return false;
  }

  progress(): MoveProgress | undefined {
    if (this.#stops.length === 0) return undefined;
    return { remaining: this.#follower.progress().remaining, posesRemaining: this.#goals.length - this.#passed() };
  }

  #passed(): number {
    return Math.max(
      0,
      this.#stops.findIndex((stop) => stop >= this.#follower.aim),
    );
  }

  *#plan(floor: Floor): Work<void> {
    const goals = this.#goals.slice(this.#passed());
    this.#plannedRound = floor.standing();
    this.#sincePlanMs = 0;
    try {
      const { path, stops } = yield* planThrough(floor, this.chassis.pose, goals);
      this.#follower.follow(path);
      this.#goals = goals;
      this.#stops = stops;
      this.#noRoute = undefined;
      this.#waitedMs = 0;
      this.onPath?.(path);
    } catch (error) {
      if (!(error instanceof NavigationError) || error.errorCode !== computePathToPose.NO_VALID_PATH) throw error;
      this.#noRoute = error;
    }
    this.#plannedOn = floor;
  }
}
