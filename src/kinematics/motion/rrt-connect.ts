import { seededRandom } from '../../tree/seeded-random.js';
import { CollisionChecker } from '../collision/checker.js';
import type { JointPath, MotionRequest } from './planner.js';
import { shortcut } from './shortcut.js';
import { interpolate } from './trajectory.js';

/** The longest branch that a tree grows towards a random posture, in joint space. */
const BRANCH = 1.5;
/** A blocked branch keeps this share of its free part, which leaves its end room to grow from. */
const BACK_OFF = 0.7;
const SHORTEST_BRANCH = 0.02;

interface Vertex {
  readonly joints: readonly number[];
  readonly parent?: Vertex;
}

/** Grows a tree from the start and one from the goals towards each other (Kuffner and LaValle), then shortens the path. */
export function searchRrtConnect(request: MotionRequest): JointPath | undefined {
  const { chain, scene, start, goals, seed, timeLimitMs } = request;
  const deadline = performance.now() + timeLimitMs;
  const checker = new CollisionChecker(chain, scene);
  const random = seededRandom(seed);
  const ranges = chain.joints.map(({ lower, upper, periodic }, j) => {
    if (!periodic && Number.isFinite(upper - lower)) return [lower, upper];
    const ends = [start[j], ...goals.map((goal) => goal[j])];
    // Half a turn beyond the ends shows every posture. More would only thin out the samples.
    const beyond = upper - lower > 2 * Math.PI ? Math.PI : Infinity;
    return [Math.max(lower, Math.min(...ends) - beyond), Math.min(upper, Math.max(...ends) + beyond)];
  });

  /** Adds a branch from the nearest vertex towards the target, as far as is free. Gives its end. */
  const grow = (tree: Vertex[], target: readonly number[], longest: number): Vertex | undefined => {
    const { vertex: parent, distance } = nearestIn(tree, target);
    let joints = distance > longest ? interpolate(parent.joints, target, longest / distance) : target;
    const contact = checker.contactAlong(parent.joints, joints);
    if (contact) {
      const share = BACK_OFF * contact.fraction;
      if (share * Math.min(distance, longest) < SHORTEST_BRANCH) return undefined;
      joints = interpolate(parent.joints, joints, share);
    }
    return tree[tree.push({ joints, parent }) - 1];
  };

  const trees: Vertex[][] = [[{ joints: start }], goals.map((joints) => ({ joints }))];
  while (performance.now() < deadline) {
    // The smaller tree is the one that is hemmed in, and needs the tries.
    const side = random() * (trees[0].length + trees[1].length) < trees[0].length ? 1 : 0;
    const posture = ranges.map(([lower, upper]) => lower + random() * (upper - lower));
    const tip = grow(trees[side], posture, BRANCH);
    const met = tip && grow(trees[1 - side], tip.joints, Infinity);
    if (!tip || met?.joints !== tip.joints) continue;
    const path = [...lineage(tip).reverse(), ...lineage(met).slice(1)];
    return shortcut(side === 0 ? path : path.reverse(), chain.joints, checker, random);
  }
  return undefined;
}

function nearestIn(tree: readonly Vertex[], target: readonly number[]): { vertex: Vertex; distance: number } {
  let vertex = tree[0];
  let least = Infinity;
  for (const candidate of tree) {
    let squared = 0;
    for (let j = 0; j < target.length && squared < least; j++) squared += (candidate.joints[j] - target[j]) ** 2;
    if (squared >= least) continue;
    vertex = candidate;
    least = squared;
  }
  return { vertex, distance: Math.sqrt(least) };
}

/** From a vertex back to its tree's root. */
function lineage(last: Vertex): (readonly number[])[] {
  const path = [];
  for (let vertex: Vertex | undefined = last; vertex; vertex = vertex.parent) path.push(vertex.joints);
  return path;
}
