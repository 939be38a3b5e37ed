import type { Joint } from './model/robot.js';
import { fromPose, identity, invert, multiply, type Transform, zAlong } from './transform.js';

/** A joint on the way from a chain's base to its tip. */
export interface Passage {
  readonly joint: Joint;
  /** From child to parent. */
  readonly upward: boolean;
}

/**
 * A chain in the form that is fastest to compute with. Fixed joints are folded away, and each frame is turned so that
 * its joint moves about or along z. It keeps the frames of the last `place`, and allocates nothing.
 */
export class Linkage {
  /** The tool's frame in the base's. */
  readonly tool: Transform = identity();
  private readonly count: number;
  /** For each moving joint, the fixed transform that leads up to it; then the one that leads to the tool. */
  private readonly offsets: Float64Array;
  private readonly slides: Uint8Array;
  private readonly variables: Int32Array;
  private readonly multipliers: Float64Array;
  private readonly shifts: Float64Array;
  /** For each moving joint, its axis and a point on that. */
  private readonly axes: Float64Array;

  /** @param names The joints that are driven, in the order of their values. */
  constructor(route: readonly Passage[], names: readonly string[], tool: Transform) {
    const moving = route.filter(({ joint }) => joint.type !== 'fixed');
    const indexOf = new Map(names.map((name, index) => [name, index]));
    const signOf = ({ upward }: Passage): number => (upward ? -1 : 1);
    this.count = moving.length;
    this.slides = Uint8Array.from(moving, ({ joint }) => Number(joint.type === 'prismatic'));
    this.variables = Int32Array.from(moving, ({ joint }) => indexOf.get(joint.mimic?.joint ?? joint.name) ?? 0);
    this.multipliers = Float64Array.from(moving, (step) => signOf(step) * (step.joint.mimic?.multiplier ?? 1));
    this.shifts = Float64Array.from(moving, (step) => signOf(step) * (step.joint.mimic?.offset ?? 0));
    this.axes = new Float64Array(6 * moving.length);
    this.offsets = new Float64Array(12 * (moving.length + 1));

    let pending = identity();
    let written = 0;
    for (const { joint, upward } of route) {
      if (!upward) pending = multiply(pending, fromPose(joint.origin));
      if (joint.type !== 'fixed') {
        const aligned = zAlong(joint.axis);
        this.offsets.set(multiply(pending, aligned), 12 * written++);
        pending = invert(aligned);
      }
      if (upward) pending = multiply(pending, invert(fromPose(joint.origin)));
    }
    this.offsets.set(multiply(pending, tool), 12 * written);
  }

  /** Moves the frames to these joint values. The running frame lives in locals, which is what makes this fast. */
  place(q: Float64Array): Transform {
    const { offsets: f, axes, count, tool } = this;
    let xx = f[0];
    let xy = f[1];
    let xz = f[2];
    let yx = f[3];
    let yy = f[4];
    let yz = f[5];
    let zx = f[6];
    let zy = f[7];
    let zz = f[8];
    let px = f[9];
    let py = f[10];
    let pz = f[11];
    for (let i = 0; i < count; i++) {
      axes[6 * i] = zx;
      axes[6 * i + 1] = zy;
      axes[6 * i + 2] = zz;
      axes[6 * i + 3] = px;
      axes[6 * i + 4] = py;
      axes[6 * i + 5] = pz;

      const value = q[this.variables[i]] * this.multipliers[i] + this.shifts[i];
      const slides = this.slides[i] === 1;
      const cos = slides ? 1 : Math.cos(value);
      const sin = slides ? 0 : Math.sin(value);
      const ux = cos * xx + sin * yx;
      const uy = cos * xy + sin * yy;
      const uz = cos * xz + sin * yz;
      const vx = cos * yx - sin * xx;
      const vy = cos * yy - sin * xy;
      const vz = cos * yz - sin * xz;

      const k = 12 * i + 12;
      const along = f[k + 11] + (slides ? value : 0);
      px += ux * f[k + 9] + vx * f[k + 10] + zx * along;
      py += uy * f[k + 9] + vy * f[k + 10] + zy * along;
      pz += uz * f[k + 9] + vz * f[k + 10] + zz * along;
      xx = ux * f[k] + vx * f[k + 1] + zx * f[k + 2];
      xy = uy * f[k] + vy * f[k + 1] + zy * f[k + 2];
      xz = uz * f[k] + vz * f[k + 1] + zz * f[k + 2];
      yx = ux * f[k + 3] + vx * f[k + 4] + zx * f[k + 5];
      yy = uy * f[k + 3] + vy * f[k + 4] + zy * f[k + 5];
      yz = uz * f[k + 3] + vz * f[k + 4] + zz * f[k + 5];
      zx = ux * f[k + 6] + vx * f[k + 7] + zx * f[k + 8];
      zy = uy * f[k + 6] + vy * f[k + 7] + zy * f[k + 8];
      zz = uz * f[k + 6] + vz * f[k + 7] + zz * f[k + 8];
    }
    tool[0] = xx;
    tool[1] = xy;
    tool[2] = xz;
    tool[3] = yx;
    tool[4] = yy;
    tool[5] = yz;
    tool[6] = zx;
    tool[7] = zy;
    tool[8] = zz;
    tool[9] = px;
    tool[10] = py;
    tool[11] = pz;
    return tool;
  }

  /** Adds the Jacobian at the last `place` to `out`. The six numbers of each driven joint go where `starts` says. */
  addJacobian(out: Float64Array, starts: Int32Array): void {
    const { axes, count, tool } = this;
    for (let i = 0; i < count; i++) {
      const at = starts[this.variables[i]];
      const multiplier = this.multipliers[i];
      const x = axes[6 * i] * multiplier;
      const y = axes[6 * i + 1] * multiplier;
      const z = axes[6 * i + 2] * multiplier;
      if (this.slides[i] === 1) {
        out[at] += x;
        out[at + 1] += y;
        out[at + 2] += z;
        continue;
      }
      const dx = tool[9] - axes[6 * i + 3];
      const dy = tool[10] - axes[6 * i + 4];
      const dz = tool[11] - axes[6 * i + 5];
      out[at] += y * dz - z * dy;
      out[at + 1] += z * dx - x * dz;
      out[at + 2] += x * dy - y * dx;
      out[at + 3] += x;
      out[at + 4] += y;
      out[at + 5] += z;
    }
  }
}
