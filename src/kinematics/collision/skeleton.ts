import type { JointGroup } from '../chain.js';
import { allPositions, jointTransform } from '../model/lookup.js';
import type { JointPositions, Shape } from '../model/robot.js';
import { fromPose, IDENTITY_POSE, identity, invert, multiply, ORIGIN, type Transform, zAlong } from '../transform.js';
import { Solid } from './solid.js';

/** Stands in for the travel of a slide that has no ends. */
const ENDLESS_TRAVEL = 1000;

/** The links that one joint of the group moves as a whole. The joint turns about, or slides along, the bone's z axis. */
interface Bone {
  readonly parent: Bone | undefined;
  readonly offset: Transform;
  readonly frame: Transform;
  readonly slides: boolean;
  readonly variable: number;
  readonly multiplier: number;
  readonly shift: number;
  /** How far a slide can take the bone from its offset. */
  readonly travel: number;
}

/** A place on a bone, or on the part of the robot that stands still. */
interface Seat {
  readonly bone: Bone | undefined;
  readonly offset: Transform;
}

/** A solid that goes wherever its link goes. */
export interface Piece extends Seat {
  /** The link or obstacle that it is a part of. */
  readonly owner: string;
  readonly solid: Solid;
}

/** Places the solids of a whole robot for values of some of its joints. The other joints are held. */
export class Skeleton {
  private readonly bones: Bone[] = [];
  private readonly seats = new Map<string, Seat>();
  private readonly moving: Piece[] = [];
  private readonly motion = identity();

  constructor(
    private readonly group: JointGroup,
    positions: JointPositions,
  ) {
    const { robot, joints } = group;
    const values = allPositions(robot, positions);
    const variables = new Map(joints.map(({ name }, index) => [name, index]));
    this.seats.set(robot.root, { bone: undefined, offset: identity() });
    for (const joint of robot.joints) {
      const { bone: parent, offset } = this.seats.get(joint.parent) as Seat;
      const variable = variables.get(joint.mimic?.joint ?? joint.name);
      if (variable === undefined) {
        const held = jointTransform(joint, values.get(joint.name) ?? 0);
        this.seats.set(joint.child, { bone: parent, offset: multiply(offset, held) });
        continue;
      }
      const { multiplier = 1, offset: shift = 0 } = joint.mimic ?? {};
      const slides = joint.type === 'prismatic';
      const farthest = Math.min(Math.max(-joints[variable].lower, joints[variable].upper), ENDLESS_TRAVEL);
      const aligned = zAlong(joint.axis);
      const bone: Bone = {
        parent,
        offset: multiply(multiply(offset, fromPose(joint.origin)), aligned),
        frame: identity(),
        slides,
        variable,
        multiplier,
        shift,
        travel: slides ? Math.abs(multiplier) * farthest + Math.abs(shift) : 0,
      };
      this.bones.push(bone);
      this.seats.set(joint.child, { bone, offset: invert(aligned) });
    }
  }

  moves(link: string): boolean {
    return this.seats.get(link)?.bone !== undefined;
  }

  /** Puts a shape on a link, which must exist. */
  mount(owner: string, shape: Shape, link: string): Piece {
    const { bone, offset } = this.seats.get(link) as Seat;
    const piece = {
      owner,
      solid: new Solid(shape),
      bone,
      offset: multiply(offset, fromPose(shape.pose ?? IDENTITY_POSE)),
    };
    if (bone) this.moving.push(piece);
    else piece.solid.frame.set(piece.offset);
    return piece;
  }

  place(joints: ArrayLike<number>): void {
    const { motion } = this;
    for (const { parent, offset, frame, slides, variable, multiplier, shift } of this.bones) {
      const value = joints[variable] * multiplier + shift;
      motion[0] = motion[4] = slides ? 1 : Math.cos(value);
      motion[1] = slides ? 0 : Math.sin(value);
      motion[3] = -motion[1];
      motion[11] = slides ? value : 0;
      multiply(offset, motion, frame);
      if (parent) multiply(parent.frame, frame, frame);
    }
    for (const { bone, offset, solid } of this.moving) multiply((bone as Bone).frame, offset, solid.frame);
  }

  /** For each joint, the most that a unit of its motion can change the distance between two pieces, in any posture. */
  leverage(a: Piece, b: Piece): Float64Array {
    const leverage = new Float64Array(this.group.joints.length);
    const addAlong = (piece: Piece, other: Piece): void => {
      const shared = new Set<Bone>();
      for (let bone = other.bone; bone; bone = bone.parent) shared.add(bone);
      let beyond = piece.solid.extent;
      let { offset } = piece;
      for (let bone = piece.bone; bone && !shared.has(bone); bone = bone.parent) {
        const offAxis = Math.hypot(offset[ORIGIN], offset[ORIGIN + 1]);
        leverage[bone.variable] += Math.abs(bone.multiplier) * (bone.slides ? 1 : offAxis + beyond);
        beyond += Math.hypot(offAxis, offset[ORIGIN + 2]) + bone.travel;
        offset = bone.offset;
      }
    };
    addAlong(a, b);
    addAlong(b, a);
    return leverage;
  }
}
