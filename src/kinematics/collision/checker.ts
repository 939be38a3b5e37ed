import type { Diagnostic } from '../../text/diagnostic.js';
import { seededRandom } from '../../tree/seeded-random.js';
import { type Chain, type JointValues, valuesFor } from '../chain.js';
import { checkNumbers } from '../check-options.js';
import { refuseDefects } from '../model/defects.js';
import { allPositions, linkNamed } from '../model/lookup.js';
import type { JointPositions, Shape } from '../model/robot.js';
import { checkShape } from '../model/validate.js';
import { flatten, type Trajectory } from '../motion/trajectory.js';
import { neighbourTest, overlapWarnings, shapelessWarnings } from './neighbours.js';
import { type Piece, Skeleton } from './skeleton.js';
import { type Contact, Pair, sweep } from './sweep.js';

export type { Contact };

/** A named shape near the robot. Its pose's `frame` is a link, by default the chain's base. It moves with that link. */
export type SceneObstacle = Shape & { readonly name: string };

/** What a chain must keep clear of. It is plain data. */
export interface Scene {
  readonly obstacles?: readonly SceneObstacle[];
  /** Where the robot's joints are now. One that is left out is at 0, or at its limit nearest to 0. */
  readonly positions?: JointPositions;
  /** Pairs that may touch, each the name of a link or an obstacle. */
  readonly allowedCollisions?: readonly (readonly [string, string])[];
  /** Whether links are checked against each other. By default they are. */
  readonly selfCollision?: boolean;
  /** Nearer than this, in metres, is a collision. By default 0.001. Two that are now nearer, but apart, may stay so. */
  readonly clearance?: number;
}

const DEFAULT_CLEARANCE = 0.001;
/** Below this, a move along a surface would take too many steps to prove free. */
const LEAST_CLEARANCE = 1e-5;
const VERIFYING = 0.4;
/** How near the straight moves that stand for a curve stay to it, summed over the joints. */
const FLATNESS = 5e-5;
/** Two links that are apart in fewer than `FREE_SAMPLES` of these random postures overlap by design. */
const SAMPLES = 60;
const FREE_SAMPLES = 12;

/** Finds collisions of a robot's links with each other and with obstacles, as the joints of one chain move. */
export class CollisionChecker {
  /** Names what is not checked: links that have no shape, and pairs of links that overlap in most postures. */
  readonly warnings: readonly Diagnostic[];
  private readonly skeleton: Skeleton;
  private readonly pairs: Pair[];

  /** @throws InputError for a shape or a link that cannot be used. */
  constructor(
    private readonly chain: Pick<Chain, 'robot' | 'base' | 'joints'>,
    { obstacles = [], positions = {}, allowedCollisions = [], selfCollision = true, ...scene }: Scene = {},
  ) {
    const { robot } = chain;
    refuseDefects(robot.links);
    const { clearance = DEFAULT_CLEARANCE } = scene;
    checkNumbers(
      { clearance },
      `at least ${LEAST_CLEARANCE} m`,
      (value) => value >= LEAST_CLEARANCE && value < Infinity,
    );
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
   */
  contactAlong(from: readonly number[], to: readonly number[]): Contact | undefined {
    for (const pair of this.pairs) pair.slack = 0;
    return sweep(this.skeleton, this.pairs, valuesFor(this.chain, from), valuesFor(this.chain, to), 1);
  }

  /**
   * The first collision on a trajectory, or on straight moves through waypoints. It asks for 0.4 of the clearance, so
   * that whatever `contactAlong` has passed will pass again.
   */
  contactOn(motion: Trajectory | readonly (readonly number[])[]): Contact | undefined {
    const path = 'points' in motion ? flatten(motion, FLATNESS) : motion;
    const moves = Math.max(1, path.length - 1);
    for (const pair of this.pairs) pair.slack = 0;
    for (let i = 0; i < moves; i++) {
      const [from, to] = [path[i], path[i + 1] ?? path[i]].map((joints) => valuesFor(this.chain, joints));
      const contact = sweep(this.skeleton, this.pairs, from, to, VERIFYING);
      if (contact) return { ...contact, fraction: (i + contact.fraction) / moves };
    }
    return undefined;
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
