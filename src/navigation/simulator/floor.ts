import { type Point, planarDistance, planarPose } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { Work } from '../../tree/slices.js';
import { ERROR_CODES, NavigationError } from '../navigation-error.js';
import { type Path, pathAlong, pathOf } from '../path.js';
import { type Disc, shareBefore } from '../planner/discs.js';
import type { Ground } from './world.js';

/** Another robot, as the place that this one's centre must keep out of. */
export interface Neighbour extends Disc {
  readonly name: string;
  /** Whether it is getting on with a move. One that waits, or is held up, stands. */
  readonly isUnderWay: boolean;
}

/** A route keeps this far from another robot, in metres, so that a robot which cuts its corners still gets by. */
const BERTH = 0.08;
/** A robot that is nearer than that first backs off, to this far beyond it. */
const BACKING_OFF = 0.1;

/** What a simulated robot drives on: the ground at one moment, and the other robots wherever they are now. */
export class Floor {
  constructor(
    readonly ground: Ground,
    readonly neighbours: () => readonly Neighbour[],
  ) {}

  /** The share of the line, from 0 to 1, that the robot's centre can drive. */
  freeShare(from: Point, to: Point): number {
    return Math.min(this.ground.freeShare(from, to), shareBefore(this.neighbours(), from, to));
  }

  /** The robots that a plan goes round. Those under way will be elsewhere by then. */
  standing(): Neighbour[] {
    return this.neighbours().filter(({ isUnderWay }) => !isUnderWay);
  }

  /** If there is no way round the robots that stand, it gives the way through them, on which the robot can wait. */
  *plan(start: Pose, goal: Pose): Work<Path> {
    const robots = this.standing().filter((robot) => planarDistance(robot, goal.position) > robot.radius);
    const direct = yield* this.ground.plan(start, goal, []);
    const near = berths(robots, start.position, goal.position);
    if (near.length === 0) return direct;
    const points = direct.poses.map(({ position }) => position);
    if (points.every((point, i) => shareBefore(near, point, points[i + 1] ?? point) === 1)) return direct;
    const from = this.#backedOff(start.position, robots);
    try {
      const round = yield* this.ground.plan(planarPose(from.x, from.y), goal, berths(robots, from, goal.position));
      const back = yield* pathAlong([start.position, from], goal);
      return yield* pathOf([...back.poses.slice(0, -1), ...round.poses]);
    } catch (error) {
      if (error instanceof NavigationError && error.errorCode === ERROR_CODES.computePathToPose.NO_VALID_PATH)
        return direct;
      throw error;
    }
  }

  #backedOff(start: Point, robots: readonly Neighbour[]): Point {
    const robot = robots.find((each) => planarDistance(each, start) < each.radius + BERTH);
    if (!robot) return start;
    const scale = (robot.radius + BERTH + BACKING_OFF) / planarDistance(robot, start);
    const away = { x: robot.x + scale * (start.x - robot.x), y: robot.y + scale * (start.y - robot.y) };
    return this.freeShare(start, away) === 1 ? away : start;
  }
}

/** The berth is narrower where the route must begin or end inside it. */
function berths(robots: readonly Disc[], start: Point, goal: Point): Disc[] {
  return robots.map(({ x, y, radius }) => {
    const room = Math.min(planarDistance({ x, y }, start), planarDistance({ x, y }, goal));
    return { x, y, radius: Math.min(radius + BERTH, room - 1e-6) };
  });
}
