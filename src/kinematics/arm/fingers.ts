import type { Work } from '../../tree/slices.js';
import { CollisionChecker, type SceneObstacle } from '../collision/checker.js';
import { jointNamed } from '../model/lookup.js';
import type { JointPositions, Robot } from '../model/robot.js';
import type { GripRequest } from './arm.js';

/** Fingers touch what is this near. */
const TOUCH = 1e-4;

/** Where fingers meet something. */
export interface FingerContact {
  /** The gripper joint's value there. */
  readonly position: number;
  /** The obstacle, if it is gripped: had they gone on, fingers would have met it from opposite sides. */
  readonly gripped?: string;
}

/** The first thing that the fingers meet on their way from where they are. */
export function* fingerContact(
  robot: Robot,
  positions: JointPositions,
  obstacles: readonly SceneObstacle[],
  { joint, position: target }: GripRequest,
): Work<FingerContact | undefined> {
  const group = { robot, base: robot.root, joints: [{ ...jointNamed(robot, joint), periodic: false }] };
  const from = positions[joint];
  const sweep = (among: readonly SceneObstacle[], allowedCollisions: [string, string][] = []) =>
    new CollisionChecker(group, {
      obstacles: among,
      positions,
      allowedCollisions,
      selfCollision: false,
      clearance: TOUCH,
    }).searchAlong([from], [target]);

  const first = yield* sweep(obstacles);
  if (!first) return undefined;
  const [link, name] = first.between;
  const fingers = fingersOf(robot, joint);
  const own = [...fingers].flatMap(([other, finger]): [string, string][] =>
    finger === fingers.get(link) ? [[other, name]] : [],
  );
  // A lone moving finger works against a fixed jaw.
  const isOpposed =
    new Set(fingers.values()).size === 1 ||
    (yield* sweep(
      obstacles.filter((each) => each.name === name),
      own,
    ));
  return { position: from + first.fraction * (target - from), gripped: isOpposed ? name : undefined };
}

/** For each link that the gripper's joint moves, the first link of its finger. */
function fingersOf(robot: Robot, joint: string): Map<string, string> {
  const fingers = new Map<string, string>();
  for (const { name, mimic, parent, child } of robot.joints) {
    const finger = fingers.get(parent) ?? ((mimic?.joint ?? name) === joint ? child : undefined);
    if (finger !== undefined) fingers.set(child, finger);
  }
  return fingers;
}
