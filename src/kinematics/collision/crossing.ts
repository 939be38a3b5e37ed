import type { Work } from '../../tree/slices.js';
import type { JointGroup } from '../chain.js';
import type { JointPositions } from '../model/robot.js';
import type { JointPath } from '../motion/planner.js';
import { interpolate } from '../motion/trajectory.js';
import type { Transform } from '../transform.js';
import type { SceneObstacle } from './checker.js';
import { distanceBetweenSolids } from './distance.js';
import { type Piece, Skeleton } from './skeleton.js';
import { Effort } from './sweep.js';

/** Some joints of a robot on their way. */
export interface Journey {
  readonly group: JointGroup;
  /** Of the robot's other joints. */
  readonly positions: JointPositions;
  /** Its root link, in a frame that both journeys share. */
  readonly origin: Transform;
  /** Each in the frame of one of its links. */
  readonly held: readonly SceneObstacle[];
  readonly path: JointPath;
}

/** Two motions that come nearer than this, in metres, cross. Those that do not are proved to keep half of it. */
const MARGIN = 0.02;

/** A part of a path, in waypoints from its start. */
type Stretch = readonly [from: number, to: number];

/**
 * Two things that could meet if both journeys were made at once, each at any pace. Nothing is sampled: a pair that is
 * farther apart in the middle of two stretches than it can move within them is done with, and for the rest the longer
 * stretch is halved.
 */
export function* crossingOf(
  first: Journey,
  second: Journey,
  mayTouch: (a: string, b: string) => boolean,
): Work<readonly [string, string] | undefined> {
  const [a, b] = [new Traveller(first), new Traveller(second)];
  const all = a.pieces.flatMap((one, i) =>
    b.pieces.flatMap((other, k) => (mayTouch(one.owner, other.owner) ? [] : [[i, k] as const])),
  );
  const effort = new Effort();
  const open = [{ ofA: a.whole, ofB: b.whole, pairs: all }];
  for (let next = open.pop(); next; next = open.pop()) {
    const { ofA, ofB } = next;
    const [reachA, reachB] = [a.placeWithin(ofA), b.placeWithin(ofB)];
    const pairs: typeof all = [];
    let [mostA, mostB] = [0, 0];
    for (const pair of next.pairs) {
      const [i, k] = pair;
      const reach = reachA[i] + reachB[k];
      const distance = distanceBetweenSolids(a.pieces[i].placed(), b.pieces[k].placed(), reach + MARGIN);
      if (distance < MARGIN) return [a.pieces[i].owner, b.pieces[k].owner];
      if (effort.measured(distance)) yield;
      if (distance - reach >= MARGIN / 2) continue;
      pairs.push(pair);
      [mostA, mostB] = [Math.max(mostA, reachA[i]), Math.max(mostB, reachB[k])];
    }
    if (effort.spent(a.pieces.length + b.pieces.length)) yield;
    if (pairs.length === 0) continue;
    if (mostA >= mostB) open.push(...halvesOf(ofA).map((half) => ({ ofA: half, ofB, pairs })));
    else open.push(...halvesOf(ofB).map((half) => ({ ofA, ofB: half, pairs })));
  }
  return undefined;
}

function halvesOf([from, to]: Stretch): Stretch[] {
  const middle = (from + to) / 2;
  return [
    [from, middle],
    [middle, to],
  ];
}

/** The solids that one journey moves. */
class Traveller {
  readonly pieces: readonly Piece[];
  readonly whole: Stretch;
  readonly #skeleton: Skeleton;
  readonly #path: JointPath;
  readonly #leverages: readonly Float64Array[];
  /** How far each joint has moved, to and fro, by each waypoint. */
  readonly #travel: number[][];

  constructor({ group, positions, origin, held, path }: Journey) {
    const skeleton = new Skeleton(group, positions, origin);
    const parts = [
      ...group.robot.links.flatMap(({ name, shapes }) => shapes.map((shape) => ({ name, shape, link: name }))),
      ...held.map((shape) => ({ name: shape.name, shape, link: shape.pose?.frame ?? group.robot.root })),
    ];
    this.pieces = parts.flatMap(({ name, shape, link }) =>
      skeleton.moves(link) ? skeleton.mount(name, shape, link) : [],
    );
    this.whole = [0, path.length - 1];
    this.#skeleton = skeleton;
    this.#path = path;
    this.#leverages = this.pieces.map((piece) => skeleton.leverage(piece));
    this.#travel = [path[0].map(() => 0)];
    for (let i = 1; i < path.length; i++) {
      this.#travel.push(this.#travel[i - 1].map((sum, j) => sum + Math.abs(path[i][j] - path[i - 1][j])));
    }
  }

  /** Puts the pieces in the middle of a stretch, and gives how far each can be from there within it. */
  placeWithin([from, to]: Stretch): number[] {
    const middle = (from + to) / 2;
    this.#skeleton.place(Float64Array.from(along(this.#path, middle)));
    const [before, at, after] = [from, middle, to].map((index) => along(this.#travel, index));
    const moves = at.map((sum, j) => Math.max(sum - before[j], after[j] - sum));
    return this.#leverages.map((leverage) => moves.reduce((sum, move, j) => sum + move * leverage[j], 0));
  }
}

function along(rows: JointPath, index: number): number[] {
  const row = Math.floor(index);
  return interpolate(rows[row], rows[row + 1] ?? rows[row], index - row);
}
