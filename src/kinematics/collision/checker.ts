import { type Diagnostic, InputError } from '../../text/diagnostic.js';
import { seededRandom } from '../../tree/seeded-random.js';
import { type Chain, type JointValues, valuesFor } from '../chain.js';
import { allPositions, linkNamed } from '../model/lookup.js';
import type { JointPositions, Shape } from '../model/robot.js';
import { checkShape } from '../model/validate.js';
import { distanceBetweenSolids } from './distance.js';
import { neighbourTest, overlapWarnings, shapelessWarnings } from './neighbours.js';
import { type Piece, Skeleton } from './skeleton.js';

/** A named shape near the robot. Its pose's `frame` is a link, by default the chain's base. It moves with that link. */
export type Obstacle = Shape & { readonly name: string };

/** What a chain must keep clear of. It is plain data. */
export interface Scene {
  readonly obstacles?: readonly Obstacle[];
  /** Where the robot's joints are now. One that is left out is at 0, or at its limit nearest to 0. */
  readonly positions?: JointPositions;
  /** Pairs that may touch, each the name of a link or an obstacle. */
  readonly allowedCollisions?: readonly (readonly [string, string])[];
  /** Whether links are checked against each other. By default they are. */
  readonly selfCollision?: boolean;
  /** Nearer than this, in metres, is a collision. By default 0.001. Two that are now nearer, but apart, may stay so. */
  readonly clearance?: number;
}

/** Two things that collide, each the name of a link or an obstacle. */
export interface Contact {
  readonly between: readonly [string, string];
  /** How far along a move it happens, from 0 to 1. */
  readonly fraction: number;
}

const DEFAULT_CLEARANCE = 0.001;
/** Below this, a move along a surface would take too many steps to prove free. */
const LEAST_CLEARANCE = 1e-5;
/** The share of a move for which the pairs that need looking at are chosen at once. */
const STAGE = 1 / 16;
/** Beyond this gap, in metres, a rough distance serves as well as an exact one. */
const FAR = 0.1;
/** Two links that are apart in fewer than `FREE_SAMPLES` of these random postures overlap by design. */
const SAMPLES = 60;
const FREE_SAMPLES = 12;

class Pair {
  /** While a move is checked: how fast the gap can close, up to where it is safe, and when to look again. */
  speed = 0.5;
  safeUntil = 0.5;
  due = 0.5;

  constructor(
    readonly a: Piece,
    readonly b: Piece,
    readonly leverage: Float64Array,
    public clearance: number,
  ) {}

  distance(enough: number): number {
    return distanceBetweenSolids(this.a.placed(), this.b.placed(), enough);
  }

  contactAt(fraction: number): Contact {
    return { between: [this.a.owner, this.b.owner], fraction };
  }
}

/** Finds collisions of a robot's links with each other and with obstacles, as the joints of one chain move. */
export class CollisionChecker {
  /** Names what is not checked: links that have no shape, and pairs of links that overlap in most postures. */
  readonly warnings: readonly Diagnostic[];
  private readonly skeleton: Skeleton;
  private readonly pairs: Pair[];

  /** @throws InputError for a shape, a link or a clearance that cannot be used. */
  constructor(
    private readonly chain: Pick<Chain, 'robot' | 'base' | 'joints'>,
    { obstacles = [], positions = {}, allowedCollisions = [], selfCollision = true, ...scene }: Scene = {},
  ) {
    const { robot } = chain;
    const { clearance = DEFAULT_CLEARANCE } = scene;
    if (!(clearance >= LEAST_CLEARANCE)) {
      throw InputError.at(robot, 'bad-clearance', `The clearance must be at least ${LEAST_CLEARANCE} m.`);
    }
    const skeleton = new Skeleton(chain, positions);
    this.skeleton = skeleton;

    const links = robot.links.flatMap(({ name, shapes }) => shapes.map((shape) => skeleton.mount(name, shape, name)));
    const things = obstacles.map((obstacle) => {
      const link = linkNamed(robot, obstacle.pose?.frame ?? chain.base).name;
      return skeleton.mount(obstacle.name, checkShape(obstacle, `The obstacle "${obstacle.name}"`, robot), link);
    });
    const allowed = new Set(allowedCollisions.flatMap(([a, b]) => [keyOf(a, b), keyOf(b, a)]));
    const pairOf = (a: Piece, b: Piece): Pair[] =>
      a.bone === b.bone || allowed.has(keyOf(a.owner, b.owner))
        ? []
        : [new Pair(a, b, skeleton.leverage(a, b), clearance)];
    const areNeighbours = neighbourTest(robot);
    const own = (selfCollision ? links : []).flatMap((a, i) =>
      links.slice(0, i).flatMap((b) => (areNeighbours(a.owner, b.owner) ? [] : pairOf(a, b))),
    );
    const outer = things.flatMap((b, i) => [...links, ...things.slice(0, i)].flatMap((a) => pairOf(a, b)));
    const overlaps = this.overlapsAmong(own);
    this.pairs = [...outer, ...own.filter(({ a, b }) => !overlaps.has(keyOf(a.owner, b.owner)))];
    this.warnings = [
      ...shapelessWarnings(robot, (link) => skeleton.moves(link)),
      ...overlapWarnings(robot, [...overlaps.values()]),
    ];

    const now = allPositions(robot, positions);
    skeleton.place(Float64Array.from(chain.joints, ({ name }) => now.get(name) ?? 0));
    for (const pair of this.pairs) {
      const room = 0.9 * pair.distance(2 * clearance);
      if (room >= LEAST_CLEARANCE && room < clearance) pair.clearance = room;
    }
  }

  /** A collision at these joint values, or undefined if there is none. */
  contact(joints: JointValues): Contact | undefined {
    this.skeleton.place(valuesFor(this.chain, joints));
    return this.pairs.find((pair) => pair.distance(pair.clearance) < pair.clearance)?.contactAt(0);
  }

  /**
   * The first collision on the straight move between two sets of joint values. Nothing is sampled: each step is no
   * longer than the gaps allow, so a move without one keeps at least half the clearance all the way.
   *
   * @param strictness The share of the clearance to ask for.
   */
  contactAlong(from: readonly number[], to: readonly number[], strictness = 1): Contact | undefined {
    const { pairs, skeleton } = this;
    const joints = valuesFor(this.chain, from);
    const moves = valuesFor(this.chain, to).map((value, j) => Math.abs(value - from[j]));
    for (const pair of pairs) {
      let speed = 0;
      for (let j = 0; j < moves.length; j++) speed += pair.leverage[j] * moves[j];
      pair.speed = speed;
      pair.due = 0;
    }
    // A few near pairs force most of the steps, so the others are passed over until the next stage.
    let urgent: Pair[] = [];
    for (let fraction = 0, stageEnd = 0; ; ) {
      if (fraction >= stageEnd) {
        stageEnd = Math.min(1, fraction + STAGE);
        urgent = dueBy(stageEnd, pairs);
      }
      for (let j = 0; j < joints.length; j++) joints[j] = from[j] + fraction * (to[j] - from[j]);
      skeleton.place(joints);
      let next = stageEnd;
      for (const pair of urgent) {
        if (pair.due <= fraction) {
          const clearance = strictness * pair.clearance;
          const distance = pair.distance(clearance + Math.min(FAR, pair.speed * (1 - fraction)));
          if (distance < clearance) return pair.contactAt(fraction);
          const span = (distance - clearance / 2) / pair.speed;
          pair.safeUntil = fraction + span;
          pair.due = fraction + span / 2;
        }
        next = Math.min(next, pair.safeUntil);
      }
      if (fraction === 1) return undefined;
      fraction = next;
    }
  }

  private overlapsAmong(pairs: readonly Pair[]): Map<string, readonly [string, string]> {
    const suspects = new Map<string, { pairs: Pair[]; free: number }>();
    for (const pair of pairs) {
      const key = keyOf(pair.a.owner, pair.b.owner);
      if (!suspects.has(key)) suspects.set(key, { pairs: [], free: 0 });
      suspects.get(key)?.pairs.push(pair);
    }
    const random = seededRandom(1);
    const draw = ({ lower, upper }: { lower: number; upper: number }): number =>
      Number.isFinite(upper - lower) ? lower + random() * (upper - lower) : random() * 2 * Math.PI;
    for (let sample = 0; sample < SAMPLES && suspects.size > 0; sample++) {
      this.skeleton.place(Float64Array.from(this.chain.joints, draw));
      for (const [key, suspect] of suspects) {
        const apart = suspect.pairs.every((pair) => pair.distance(pair.clearance) >= pair.clearance);
        if (apart && ++suspect.free >= FREE_SAMPLES) suspects.delete(key);
      }
    }
    return new Map([...suspects].map(([key, suspect]) => [key, suspect.pairs[0].contactAt(0).between]));
  }
}

function keyOf(a: string, b: string): string {
  return `${a}\0${b}`;
}

function dueBy(fraction: number, pairs: readonly Pair[]): Pair[] {
  return pairs.filter(({ due }) => due <= fraction);
}
