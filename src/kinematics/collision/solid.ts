import type { Hull, Shape } from '../model/robot.js';
import { identity, multiply, separation, type Transform, translation } from '../transform.js';

/** A convex shape at some place: a core, grown by a margin. The core of a sphere is a point, and of a capsule a line. */
export class Solid {
  readonly frame: Transform = identity();
  readonly margin: number;
  /** The radius of a sphere about its centre that holds it. */
  readonly extent: number;
  readonly isSphere: boolean;
  private readonly isCylinder: boolean;
  /** Half the core's size along each axis. */
  private readonly x: number;
  private readonly y: number;
  private readonly z: number;

  private readonly hulls: readonly { readonly solid: Solid; readonly offset: Transform }[];
  private readonly parts: readonly Solid[];

  /** @param points With these, the core is their convex hull, and `shape` is a sphere that gives the margin. */
  constructor(
    shape: Shape,
    private readonly points?: Float64Array,
  ) {
    this.hulls = shape.type === 'capsule' && shape.hulls ? shape.hulls.map(centred) : [];
    this.parts = this.hulls.length > 0 ? this.hulls.map(({ solid }) => solid) : [this];
    this.isSphere = shape.type === 'sphere' && !points;
    this.isCylinder = shape.type === 'cylinder';
    if (shape.type === 'box') {
      this.x = shape.size.x / 2;
      this.y = shape.size.y / 2;
      this.z = shape.size.z / 2;
      this.margin = 0;
    } else {
      this.x = this.isCylinder ? shape.radius : 0;
      this.y = 0;
      this.z = shape.type === 'sphere' ? 0 : shape.length / 2;
      this.margin = this.isCylinder ? 0 : shape.radius;
    }
    let extent = Math.hypot(this.x, this.y, this.z);
    for (let i = 0; points && i < points.length; i += 3)
      extent = Math.max(extent, Math.sqrt(points[i] ** 2 + points[i + 1] ** 2 + points[i + 2] ** 2));
    this.extent = extent + this.margin;
  }

  get hasHulls(): boolean {
    return this.hulls.length > 0;
  }

  /** Its hulls, put where it is now. Without any, the solid itself. */
  placeParts(): readonly Solid[] {
    for (const { solid, offset } of this.hulls) multiply(this.frame, offset, solid.frame);
    return this.parts;
  }

  /** The distance from the solid to the origin of a frame. It is 0 or less inside. For a hull it is only a lower bound. */
  distanceTo(point: Transform): number {
    if (this.points) return separation(this.frame, point) - this.extent;
    const f = this.frame;
    const dx = point[9] - f[9];
    const dy = point[10] - f[10];
    const dz = point[11] - f[11];
    const x = Math.abs(f[0] * dx + f[1] * dy + f[2] * dz);
    const y = Math.abs(f[3] * dx + f[4] * dy + f[5] * dz);
    const z = Math.abs(f[6] * dx + f[7] * dy + f[8] * dz);
    const outX = Math.max(0, (this.isCylinder ? Math.sqrt(x * x + y * y) : x) - this.x);
    const outY = this.isCylinder ? 0 : Math.max(0, y - this.y);
    const outZ = Math.max(0, z - this.z);
    return Math.sqrt(outX * outX + outY * outY + outZ * outZ) - this.margin;
  }

  /** Adds to `out` the point of the core that is farthest along `sign` times `direction`, itself times `sign`. */
  addFarthest(direction: Float64Array, sign: number, out: Float64Array, at: number): void {
    const f = this.frame;
    const dx = sign * (f[0] * direction[0] + f[1] * direction[1] + f[2] * direction[2]);
    const dy = sign * (f[3] * direction[0] + f[4] * direction[1] + f[5] * direction[2]);
    const dz = sign * (f[6] * direction[0] + f[7] * direction[1] + f[8] * direction[2]);
    let x = dx < 0 ? -this.x : this.x;
    let y = dy < 0 ? -this.y : this.y;
    let z = dz < 0 ? -this.z : this.z;
    const { points } = this;
    if (points) {
      for (let i = 0, most = -Infinity; i < points.length; i += 3) {
        const along = dx * points[i] + dy * points[i + 1] + dz * points[i + 2];
        if (along <= most) continue;
        most = along;
        x = points[i];
        y = points[i + 1];
        z = points[i + 2];
      }
    } else if (this.isCylinder) {
      const scale = this.x / (Math.sqrt(dx * dx + dy * dy) || 1);
      x = dx * scale;
      y = dy * scale;
    }
    for (let i = 0; i < 3; i++) out[at + i] += sign * (f[9 + i] + f[i] * x + f[3 + i] * y + f[6 + i] * z);
  }
}

/** The middle and the size of the box around points that are given as x, y and z each. */
export function boundsOf(points: ArrayLike<number>): { middle: number[]; size: number[] } {
  const least = [Infinity, Infinity, Infinity];
  const most = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    least[i % 3] = Math.min(least[i % 3], points[i]);
    most[i % 3] = Math.max(most[i % 3], points[i]);
  }
  return { middle: least.map((value, i) => (value + most[i]) / 2), size: least.map((value, i) => most[i] - value) };
}

/** Each check has solids of its own, but their points are worked out once. */
const cores = new WeakMap<Hull, { core: Float64Array; offset: Transform }>();

function centred(hull: Hull): { solid: Solid; offset: Transform } {
  let known = cores.get(hull);
  if (!known) {
    const { middle } = boundsOf(hull.points);
    const core = new Float64Array(hull.points).map((value, i) => value - middle[i % 3]);
    known = { core, offset: translation(middle[0], middle[1], middle[2]) };
    cores.set(hull, known);
  }
  return { solid: new Solid({ type: 'sphere', radius: hull.margin }, known.core), offset: known.offset };
}
