import type { Diagnostic } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import { seededRandom } from '../../tree/seeded-random.js';
import { atOnce, type Work } from '../../tree/slices.js';
import { type Chain, type JointValues, valuesFor } from '../chain.js';
import { checkNumbers } from '../check-options.js';
import { unreadShapes } from '../model/defects.js';
import { allPositions, linkNamed } from '../model/lookup.js';
import type { JointPositions, Shape } from '../model/robot.js';
import { checkShape } from '../model/validate.js';
import { flatten, type Trajectory } from '../motion/trajectory.js';
import { neighbourTest, overlapWarnings, shapelessWarnings } from './neighbours.js';
import { type Piece, Skeleton } from './skeleton.js';
import { type Contact, Effort, Pair, sweep } from './sweep.js';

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
/** Setting up a pair, or a piece, costs about as much as this many distances. */
const PAIR_COST = 4;
const PIECE_COST = 20;

/** Finds collisions of a robot's links with each other and with obstacles, as the joints of one chain move. */
export class CollisionChecker {
  private readonly skeleton: Skeleton;
  private readonly clearance: number;
  private readonly effort = new Effort();
  private prepared: { readonly pairs: Pair[]; readonly warnings: readonly Diagnostic[] } | undefined;

  /** @throws InputError for a shape or a link that cannot be used, or a collision mesh that has not been read. */
  constructor(
    private readonly chain: Pick<Chain, 'robot' | 'base' | 'joints'>,
    private readonly scene: Scene = {},
  ) {
    const { robot } = chain;
    const { obstacles = [], positions = {}, clearance = DEFAULT_CLEARANCE } = scene;
    throwProblems(unreadShapes(robot));
    checkNumbers(
      { clearance },
      `at least ${LEAST_CLEARANCE} m`,
      (value) => value >= LEAST_CLEARANCE && value < Infinity,
    );
    for (const obstacle of obstacles) {
      linkNamed(robot, obstacle.pose?.frame ?? chain.base);
      checkShape(obstacle, `The obstacle "${obstacle.name}"`, robot);
    }
    this.clearance = clearance;
    this.skeleton = new Skeleton(chain, positions);
  }

  /** Names what is not checked: links that have no shape, and pairs of links that overlap in most postures. */
  get warnings(): readonly Diagnostic[] {
    return (this.prepared ?? atOnce(this.prepare())).warnings;
  }

  /** A collision at these joint values, or undefined if there is none. */
  contact(joints: JointValues): Contact | undefined {
    const { pairs } = this.prepared ?? atOnce(this.prepare());
    this.skeleton.place(valuesFor(this.chain, joints));
    return pairs.find((pair) => pair.distance(pair.clearance) < pair.clearance)?.contactAt(0);
  }

  /**
   * The first collision on the straight move between two sets of joint values. Nothing is sampled: each step is no
   * longer than the gaps allow, so a move without one keeps at least half the clearance all the way.
   */
  contactAlong(from: readonly number[], to: readonly number[]): Contact | undefined {
    return atOnce(this.searchAlong(from, to));
  }

  /**
   * The first collision on a trajectory, or on straight moves through waypoints. It asks for 0.4 of the clearance, so
   * that whatever `contactAlong` has passed will pass again.
   */
  contactOn(motion: Trajectory | readonly (readonly number[])[]): Contact | undefined {
    return atOnce(this.searchOn(motion));
  }

  /** @internal `contactAlong` in slices. A checker makes one search at a time. */
  searchAlong(from: readonly number[], to: readonly number[]): Work<Contact | undefined> {
    return this.search([from, to], 1);
  }

  /** @internal `contactOn` in slices. */
  searchOn(motion: Trajectory | readonly (readonly number[])[]): Work<Contact | undefined> {
    return this.search('points' in motion ? flatten(motion, FLATNESS) : motion, VERIFYING);
  }

  /** @internal Works out which pairs are to be checked. The first question does that, unless this has. */
  *prepare(): Work<NonNullable<CollisionChecker['prepared']>> {
    if (this.prepared) return this.prepared;
    const { chain, skeleton, clearance, effort } = this;
    const { robot } = chain;
    const { obstacles = [], positions = {}, allowedCollisions = [], selfCollision = true } = this.scene;
    const allowed = new Set(allowedCollisions.flatMap(([a, b]) => [keyOf(a, b), keyOf(b, a)]));
    const pairsOf = (some: readonly Piece[], others: readonly Piece[]): Pair[] => {
      const [[one], [other]] = [some, others];
      if (one.bone === other.bone || allowed.has(keyOf(one.owner, other.owner))) return [];
      return some.flatMap((a) => others.map((b) => new Pair(a, b, skeleton.leverage(a, b), clearance)));
    };
    const areNeighbours = neighbourTest(robot);
    // The pieces of each link and obstacle so far, and for each two links the pairs of their pieces.
    const bodies: Piece[][] = [];
    const own: Pair[][] = [];
    const pairs: Pair[] = [];
    for (const { name, shapes } of robot.links.filter((link) => link.shapes.length > 0)) {
      const pieces = shapes.map((shape) => skeleton.mount(name, shape, name));
      for (const others of selfCollision ? bodies : []) {
        const between = areNeighbours(name, others[0].owner) ? [] : pairsOf(pieces, others);
        if (between.length > 0) own.push(between);
        if (effort.spent(PAIR_COST * between.length)) yield;
      }
      if (effort.spent(PIECE_COST * pieces.length)) yield;
      bodies.push(pieces);
    }
    for (const obstacle of obstacles) {
      const pieces = [skeleton.mount(obstacle.name, obstacle, obstacle.pose?.frame ?? chain.base)];
      const between = bodies.flatMap((others) => pairsOf(others, pieces));
      pairs.push(...between);
      if (effort.spent(PIECE_COST + PAIR_COST * between.length + bodies.push(pieces))) yield;
    }
    const overlaps = yield* this.overlapsAmong(own);
    for (const between of own) if (!overlaps.has(between)) pairs.push(...between);

    const now = allPositions(robot, positions);
    skeleton.place(Float64Array.from(chain.joints, ({ name }) => now.get(name) ?? 0));
    for (const pair of pairs) {
      const distance = pair.distance(2 * clearance);
      const room = 0.9 * distance;
      if (room >= LEAST_CLEARANCE && room < clearance) pair.clearance = room;
      if (effort.measured(distance)) yield;
    }
    const warnings = [
      ...shapelessWarnings(robot, (link) => skeleton.moves(link)),
      ...overlapWarnings(
        robot,
        [...overlaps].map(([pair]) => pair.contactAt(0).between),
      ),
    ];
    this.prepared = { pairs, warnings };
    return this.prepared;
  }

  private *search(path: readonly (readonly number[])[], strictness: number): Work<Contact | undefined> {
    const { pairs } = this.prepared ?? (yield* this.prepare());
    const moves = Math.max(1, path.length - 1);
    for (const pair of pairs) pair.slack = 0;
    for (let i = 0; i < moves; i++) {
      const [from, to] = [path[i], path[i + 1] ?? path[i]].map((joints) => valuesFor(this.chain, joints));
      const contact = yield* sweep(this.skeleton, pairs, from, to, strictness, this.effort);
      if (contact) return { ...contact, fraction: (i + contact.fraction) / moves };
    }
    return undefined;
  }

  private *overlapsAmong(linkPairs: readonly Pair[][]): Work<Set<Pair[]>> {
    const suspects = new Map(linkPairs.map((pairs) => [pairs, { free: 0 }]));
    const random = seededRandom(1);
    const draw = ({ lower, upper }: { lower: number; upper: number }): number =>
      Number.isFinite(upper - lower) ? lower + random() * (upper - lower) : random() * 2 * Math.PI;
    for (let sample = 0; sample < SAMPLES && suspects.size > 0; sample++) {
      this.skeleton.place(Float64Array.from(this.chain.joints, draw));
      for (const [pairs, suspect] of suspects) {
        let isApart = true;
        for (let i = 0; isApart && i < pairs.length; i++) {
          const distance = pairs[i].distance(pairs[i].clearance);
          isApart = distance >= pairs[i].clearance;
          if (this.effort.measured(distance)) yield;
        }
        if (isApart && ++suspect.free >= FREE_SAMPLES) suspects.delete(pairs);
      }
    }
    return new Set(suspects.keys());
  }
}

function keyOf(a: string, b: string): string {
  return `${a}\0${b}`;
}
