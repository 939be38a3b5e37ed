import { type PlanarPose, type Point, planarPose, wrapAngle } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import type { Floor } from './floor.js';

/** The simulator steps at the rate of Nav2's controller. */
export const STEP_MS = 50;
export const STEP_S = STEP_MS / 1000;

/** The robot stops this far, in metres, before a place where it does not fit. */
const STOPPING_GAP = 0.001;

export interface DriveLimits {
  readonly maxSpeed: number;
  readonly acceleration: number;
  readonly maxTurnRate: number;
}

/** A differential drive: it moves only along its heading, within its limits, and never into a blocked cell or a robot. */
export class Chassis implements PlanarPose {
  x: number;
  y: number;
  yaw: number;
  /** Negative when it drives backwards. */
  speed = 0;
  /** The share of the top speed that is allowed where it is. */
  speedShare = 1;
  /** Whether it is getting on along a path. Other robots wait for one that is, and go round one that is not. */
  isUnderWay = false;

  constructor(
    start: PlanarPose,
    readonly limits: DriveLimits,
    private readonly wasGivenStart = true,
  ) {
    this.x = start.x;
    this.y = start.y;
    this.yaw = wrapAngle(start.yaw);
  }

  /** One that was given no start and has not moved is nowhere in particular, like the robot of an executor that needs none. */
  get isPlaced(): boolean {
    return this.wasGivenStart || this.x !== 0 || this.y !== 0;
  }

  get pose(): Pose {
    return planarPose(this.x, this.y, this.yaw);
  }

  /** Turns by the angle, or by as much of it as one step allows. Returns what is left. */
  turn(angle: number): number {
    const most = this.limits.maxTurnRate * STEP_S;
    const turned = Math.max(-most, Math.min(most, angle));
    this.yaw = wrapAngle(this.yaw + turned);
    return angle - turned;
  }

  /** Drives for one step, as near to the wanted speed as it can get. It brakes in time for what stands in its way. */
  drive(wanted: number, floor: Floor): void {
    const direction = Math.sign(this.speed || wanted);
    if (direction === 0) return;
    const change = this.limits.acceleration * STEP_S;
    const now = Math.abs(this.speed);
    const room = this.room(direction * ((now + change) ** 2 / this.limits.acceleration + 2 * change * STEP_S), floor);
    const target = Math.min(direction * wanted, this.limits.maxSpeed * this.speedShare, this.speedToStopIn(room));
    // Something that appears too near to brake for stops it dead.
    const speed = Math.min(Math.max(now - change, Math.min(now + change, target)), room / STEP_S);
    this.speed = speed > 1e-9 ? direction * speed : 0;
    ({ x: this.x, y: this.y } = this.ahead(this.speed * STEP_S));
  }

  /** How much of that distance along its heading is free. A negative distance is behind it. */
  room(distance: number, floor: Floor): number {
    const reach = Math.abs(distance) + STOPPING_GAP;
    const share = floor.freeShare(this, this.ahead(Math.sign(distance) * reach));
    return share === 1 ? Math.abs(distance) : Math.max(0, share * reach - STOPPING_GAP);
  }

  /** The highest speed at which it can drive one more step and still stop within the distance. */
  speedToStopIn(distance: number): number {
    const change = this.limits.acceleration * STEP_S;
    const steps = Math.floor(Math.sqrt(0.25 + (2 * distance) / (change * STEP_S)) + 0.5);
    return distance / (steps * STEP_S) + (change * (steps - 1)) / 2;
  }

  ahead(distance: number): Point {
    return { x: this.x + distance * Math.cos(this.yaw), y: this.y + distance * Math.sin(this.yaw) };
  }
}
