import type { Pose, Vector3 } from '../../geometry/pose.js';
import type { Diagnostic, Place } from '../../text/diagnostic.js';

/** A solid, centred on its `pose`. Cylinders and capsules lie along z; a capsule's `length` leaves out its caps. */
export type Shape = { readonly pose?: Pose } & (
  | { readonly type: 'box'; readonly size: Vector3 }
  | { readonly type: 'sphere'; readonly radius: number }
  | { readonly type: 'cylinder'; readonly radius: number; readonly length: number }
  | { readonly type: 'capsule'; readonly radius: number; readonly length: number; readonly hulls?: readonly Hull[] }
);

/** A part of the mesh inside a fitted capsule. Close to the capsule, its hulls decide whether something touches. */
export interface Hull {
  /** x, y and z of each point, in the capsule's frame. The solid is their convex hull, grown by the margin. */
  readonly points: readonly number[];
  readonly margin: number;
}

/** A collision mesh that a URDF names. */
export interface MeshReference {
  readonly filename: string;
  readonly scale: Vector3;
  readonly pose: Pose;
}

/** A rigid part of a robot. */
export interface Link {
  readonly name: string;
  /** What collides, in the link's frame. */
  readonly shapes: readonly Shape[];
  /** The collision meshes that no shape stands for yet. While there is one, the robot's collisions cannot be checked. */
  readonly meshes: readonly MeshReference[];
  /** Why a part of what collides could not be read. The robot's collisions cannot be checked then. */
  readonly defect?: Diagnostic;
  /** Where its file defines it. */
  readonly place: Place;
}

/** How far and how fast a joint may move, in radians or metres, and seconds. A continuous joint's range is infinite. */
export interface JointLimits {
  readonly lower: number;
  readonly upper: number;
  readonly velocity: number;
  readonly acceleration: number;
}

/** Joins a child link to its parent. */
export interface Joint extends JointLimits {
  readonly name: string;
  readonly type: 'fixed' | 'revolute' | 'continuous' | 'prismatic';
  readonly parent: string;
  readonly child: string;
  /** The child's frame in the parent's, with the joint at 0. */
  readonly origin: Pose;
  /** A unit vector in the child's frame. */
  readonly axis: Vector3;
  /** The joint's value is `multiplier` times that of another, which is itself no mimic, plus `offset`. */
  readonly mimic?: { readonly joint: string; readonly multiplier: number; readonly offset: number };
  /** Why its motion could not be read. It is held as if fixed, and no chain may pass through it. */
  readonly defect?: Diagnostic;
  /** Where its file defines it. */
  readonly place: Place;
}

/** A tree of links and joints. It is plain data, and never changes. */
export interface Robot {
  readonly name: string;
  /** What messages call it. Meshes are looked for from here. */
  readonly file: string;
  /** The link that has no parent. */
  readonly root: string;
  readonly links: readonly Link[];
  /** Each joint comes after the one that carries its parent link. */
  readonly joints: readonly Joint[];
  /** What was odd in its files. */
  readonly warnings: readonly Diagnostic[];
}

/** Values of joints by name, in radians or metres. */
export type JointPositions = Readonly<Record<string, number>>;
