import type { Pose, Quaternion, Vector3 } from '../../geometry/pose.js';
import { IDENTITY_ROTATION, isAnyOrientation } from '../../geometry/quaternion.js';
import { InputError, type Place } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { clamp } from '../model/lookup.js';
import { checkPose } from '../model/validate.js';
import {
  fromPose,
  fromRollPitchYaw,
  identity,
  multiply,
  ORIGIN,
  separation,
  type Transform,
  turnBetween,
} from '../transform.js';

export const AXES = ['x', 'y', 'z', 'roll', 'pitch', 'yaw'] as const;

/** The least and greatest offset from a goal, along or about each of its own axes, in metres or radians. An axis left out is exact. */
export type GoalBounds = { readonly [axis in 'x' | 'y' | 'z' | 'roll' | 'pitch' | 'yaw']?: readonly [number, number] };

/** Where the tool should be, in the frame of the chain's base: a pose, a position alone, or a region around either. */
export interface IkGoal {
  readonly position: Vector3;
  /** Without it, or with four zeros, any orientation will do. */
  readonly orientation?: Quaternion;
  readonly bounds?: GoalBounds;
}

const TURN = 2 * Math.PI;

export function isOriented(orientation: Quaternion | undefined): orientation is Quaternion {
  return orientation !== undefined && !isAnyOrientation(orientation);
}

/** A goal made ready for a solver: it measures how far a tool is from the nearest pose that would do. */
export class Target {
  positionError = 0;
  orientationError = 0;
  private readonly frame: Transform;
  private readonly oriented: boolean;
  private readonly region?: Region;

  constructor({ position, orientation, bounds }: IkGoal, place: Place) {
    this.oriented = isOriented(orientation);
    const pose: Pose = { position, orientation: isOriented(orientation) ? orientation : IDENTITY_ROTATION };
    this.frame = fromPose(checkPose(pose, 'The goal', place));
    if (bounds) this.region = new Region(this.frame, bounds, place);
  }

  /** How many of the tool's six motions change an error where it was last measured. */
  get constrained(): number {
    const { freeShifts = [], freeTurns = [] } = this.region ?? {};
    return 3 - freeShifts.length + (this.oriented ? 3 - freeTurns.length : 0);
  }

  /** Writes the six errors of the tool: the shift and the turn that would bring it to the goal. */
  measure(tool: Transform, error: Float64Array, at: number): void {
    const nearest = this.region ? this.region.nearestTo(tool) : this.frame;
    for (let i = 0; i < 3; i++) error[at + i] = nearest[ORIGIN + i] - tool[ORIGIN + i];
    this.positionError = separation(tool, nearest);
    if (this.oriented) this.orientationError = turnBetween(tool, nearest, error, at + 3);
  }

  /** Takes out of each Jacobian column the motions that change no error where the tool was last measured. */
  dropFreeMotions(jacobian: Float64Array, first: number, stride: number): void {
    if (this.oriented && !this.region) return;
    for (let at = first; at < jacobian.length; at += stride) {
      this.region?.dropFreeMotions(jacobian, at);
      if (!this.oriented) jacobian[at + 3] = jacobian[at + 4] = jacobian[at + 5] = 0;
    }
  }
}

/** Poses whose offsets from a frame, as x, y, z, roll, pitch and yaw, lie within bounds. */
class Region {
  private readonly lower = new Float64Array(6);
  private readonly upper = new Float64Array(6);
  private readonly nearest = identity();
  /** Orthonormal directions in which the tool is within bounds: up to three for shifts, and three for turns. */
  readonly freeShifts: number[][] = [];
  readonly freeTurns: number[][] = [];

  constructor(
    private readonly frame: Transform,
    bounds: GoalBounds,
    place: Place,
  ) {
    for (const [name, [lower, upper] = [0, 0]] of Object.entries(bounds)) {
      const axis = (AXES as readonly string[]).indexOf(name);
      if (axis < 0) {
        const hint = didYouMean(name, AXES, `Use ${AXES.join(', ')}.`);
        throw InputError.at(place, 'bad-bounds', `A goal has no axis "${name}".${hint}`);
      }
      if (!(lower <= upper && lower < Infinity && upper > -Infinity)) {
        throw InputError.at(place, 'bad-bounds', `The bounds on ${name} must be two numbers, the smaller first.`);
      }
      this.lower[axis] = lower;
      this.upper[axis] = upper;
    }
  }

  nearestTo(tool: Transform): Transform {
    const { frame, nearest, lower, upper } = this;
    const along = (axis: number, column: number): number =>
      frame[3 * axis] * tool[column] + frame[3 * axis + 1] * tool[column + 1] + frame[3 * axis + 2] * tool[column + 2];

    this.freeShifts.length = 0;
    for (let axis = 0; axis < 3; axis++) {
      const direction = [frame[3 * axis], frame[3 * axis + 1], frame[3 * axis + 2]];
      const offset = along(axis, ORIGIN) - dot(direction, frame, ORIGIN);
      nearest[ORIGIN + axis] = clamp(offset, lower[axis], upper[axis]);
      if (lower[axis] < offset && offset < upper[axis]) this.freeShifts.push(direction);
    }

    // A rotation has two sets of angles. Take the one that is nearer to the bounds.
    const roll = Math.atan2(along(2, 3), along(2, 6));
    const pitch = Math.atan2(-along(2, 0), Math.hypot(along(0, 0), along(1, 0)));
    const yaw = Math.atan2(along(1, 0), along(0, 0));
    const first = this.confine([roll, pitch, yaw]);
    const second = this.confine([roll + Math.PI, Math.PI - pitch, yaw + Math.PI]);
    const { angles } = second.excess < first.excess ? second : first;
    multiply(frame, fromRollPitchYaw(angles[0], angles[1], angles[2], nearest), nearest);

    const [sin, cos] = [Math.sin(angles[2]), Math.cos(angles[2])];
    const rollAxis = [nearest[0], nearest[1], nearest[2]];
    const pitchAxis = [0, 1, 2].map((i) => cos * frame[3 + i] - sin * frame[i]);
    const yawAxis = [frame[6], frame[7], frame[8]];
    this.freeTurns.length = 0;
    [rollAxis, pitchAxis, yawAxis].forEach((axis, i) => {
      if (lower[3 + i] < angles[i] && angles[i] < upper[3 + i]) addOrthonormal(this.freeTurns, axis);
    });
    return nearest;
  }

  dropFreeMotions(jacobian: Float64Array, at: number): void {
    for (const direction of this.freeShifts) subtractAlong(direction, jacobian, at);
    for (const direction of this.freeTurns) subtractAlong(direction, jacobian, at + 3);
  }

  private confine(given: readonly number[]): { angles: number[]; excess: number } {
    let excess = 0;
    const angles = given.map((angle, i) => {
      const [lower, upper] = [this.lower[3 + i], this.upper[3 + i]];
      const middle = Number.isFinite(upper - lower) ? (lower + upper) / 2 : clamp(0, lower + TURN, upper - TURN);
      const wrapped = angle - TURN * Math.round((angle - middle) / TURN);
      const confined = clamp(wrapped, lower, upper);
      excess += (confined - wrapped) ** 2;
      return confined;
    });
    return { angles, excess };
  }
}

function dot(direction: readonly number[], values: ArrayLike<number>, at: number): number {
  return direction[0] * values[at] + direction[1] * values[at + 1] + direction[2] * values[at + 2];
}

function subtractAlong(direction: readonly number[], values: Float64Array | number[], at: number): void {
  const amount = dot(direction, values, at);
  for (let i = 0; i < 3; i++) values[at + i] -= amount * direction[i];
}

function addOrthonormal(basis: number[][], direction: number[]): void {
  for (const known of basis) subtractAlong(known, direction, 0);
  const length = Math.hypot(...direction);
  if (length > 1e-6) basis.push(direction.map((part) => part / length));
}
