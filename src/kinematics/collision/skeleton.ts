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
  /** How often it has been placed. */
  moves: number;
}

/** A place on a bone, or on the part of the robot that stands still. */
interface Seat {
  readonly bone: Bone | undefined;
  readonly offset: Transform;
}

/** A solid that goes wherever its link goes. */
export class Piece implements Seat {
  private readonly solid: Solid;
  readonly extent: number;
  /** How often its bone had moved when the solid was last placed. */
  private seen = -1;

  /** @param owner The link or obstacle that it is a part of. */
  constructor(
    readonly owner: string,
    shape: Shape,
    readonly bone: Bone | undefined,
    readonly offset: Transform,
  ) {
    this.solid = new Solid(shape);
    this.extent = this.solid.extent;
    this.solid.frame.set(offset);
  }

  /** The solid where it is now. Most steps of a check look at few pieces, so each is placed only when asked for. */
  placed(): Solid {
    const { bone, solid } = this;
    if (bone && this.seen !== bone.moves) {
      multiply(bone.frame, this.offset, solid.frame);
      this.seen = bone.moves;
    }
    return solid;
  }
}

/** Places the solids of a whole robot for values of some of its joints. The other joints are held. */
export class Skeleton {
  private readonly bones: Bone[] = [];
  private readonly seats = new Map<string, Seat>();

  constructor(
    private readonly group: JointGroup,
    positions: JointPositions,
    origin = identity(),
  ) {
    const { robot, joints } = group;
    const values = allPositions(robot, positions);
    const variables = new Map(joints.map(({ name }, index) => [name, index]));
    this.seats.set(robot.root, { bone: undefined, offset: origin });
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
        moves: 0,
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
    return new Piece(owner, shape, bone, multiply(offset, fromPose(shape.pose ?? IDENTITY_POSE)));
  }

  place(joints: Float64Array): void {
    for (const bone of this.bones) {
      const { parent, offset, frame } = bone;
      const value = joints[bone.variable] * bone.multiplier + bone.shift;
      bone.moves++;
      if (parent) multiply(parent.frame, offset, frame);
      else frame.set(offset);
      if (bone.slides) {
        for (let i = 0; i < 3; i++) frame[ORIGIN + i] += value * frame[6 + i];
        continue;
      }
      const cos = Math.cos(value);
      const sin = Math.sin(value);
      for (let i = 0; i < 3; i++) {
        const x = frame[i];
        frame[i] = cos * x + sin * frame[3 + i];
        frame[3 + i] = cos * frame[3 + i] - sin * x;
      }
    }
  }

  /**
   * For each joint, the most that a unit of its motion can change the distance between two pieces, in any posture.
   * Without a second piece, that is how far it can move the first.
   */
  leverage(a: Piece, b?: Piece): Float64Array {
    const leverage = new Float64Array(this.group.joints.length);
    const addAlong = (piece: Piece, other: Piece | undefined): void => {
      const shared = new Set<Bone>();
      for (let bone = other?.bone; bone; bone = bone.parent) shared.add(bone);
      let beyond = piece.extent;
      let { offset } = piece;
      for (let bone = piece.bone; bone && !shared.has(bone); bone = bone.parent) {
        const offAxis = Math.hypot(offset[ORIGIN], offset[ORIGIN + 1]);
        leverage[bone.variable] += Math.abs(bone.multiplier) * (bone.slides ? 1 : offAxis + beyond);
        beyond += Math.hypot(offAxis, offset[ORIGIN + 2]) + bone.travel;
        offset = bone.offset;
      }
    };
    addAlong(a, b);
    if (b) addAlong(b, a);
    return leverage;
  }
}
