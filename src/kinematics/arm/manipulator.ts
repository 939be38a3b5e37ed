import { isDeepStrictEqual } from 'node:util';
import type { Pose } from '../../geometry/pose.js';
import { composePoses, invertPose } from '../../geometry/transform.js';
import { distanceBetween, ZERO_VECTOR } from '../../geometry/vector.js';
import { formatPlace, InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { ActionError } from '../../tree/failure.js';
import { Chain, type JointValues, valuesFor } from '../chain.js';
import type { Scene, SceneObstacle } from '../collision/checker.js';
import { unreadShapes } from '../model/defects.js';
import { jointNamed, linkTransform } from '../model/lookup.js';
import { extentOf, reachOf } from '../model/reach.js';
import type { JointPositions, Robot, Shape } from '../model/robot.js';
import { checkPositions } from '../motion/limits.js';
import { byName } from '../motion/plan-motion.js';
import { IDENTITY_POSE, toPose } from '../transform.js';
import type { ArmCall, GripRequest, GripResult } from './arm.js';
import type { ArmSetup } from './setup.js';
import type { Item, Workcell } from './workcell.js';

/** The frame that mounts and obstacles are given in. */
export const MAP = 'map';
/** A held thing counts as this much smaller on each side, so that it can leave the surface that it stood on. */
const HELD_SHRINK = 0.003;

type Gripper = NonNullable<ArmSetup['gripper']>;

/** An arm in its workcell: what the nodes need to know of where things are. It moves nothing itself. */
export class Manipulator {
  #chain: Chain | undefined;

  /** @param others All the plugin's arms, this one too. */
  constructor(
    readonly name: string,
    readonly setup: ArmSetup,
    readonly workcell: Workcell,
    private readonly others: ReadonlyMap<string, Manipulator>,
  ) {}

  /** Made when the robot is first known, and again if it changes. A mistake in the setup shows here. */
  get chain(): Chain {
    const robot = this.setup.driver.robot();
    if (!robot) throw new ActionError('no-data', `The description of the arm "${this.name}" has not come yet.`);
    if (this.#chain?.robot !== robot) this.#chain = checkedChain(robot, this.setup);
    return this.#chain;
  }

  /** Waits until the robot and its joints are known. */
  async ready(signal: AbortSignal): Promise<void> {
    const { driver } = this.setup;
    await driver.ready?.([], signal);
    const names = this.chain.joints.map(({ name }) => name);
    await driver.ready?.(names, signal);
  }

  /** Where the chain's joints are now. */
  get joints(): number[] {
    const positions = this.setup.driver.positions();
    return this.chain.joints.map(({ name }) => {
      if (Object.hasOwn(positions, name)) return positions[name];
      throw new ActionError('no-data', `There is no recent reading of the joint "${name}".`);
    });
  }

  get gripper(): Required<Gripper> {
    const { gripper } = this.setup;
    if (!gripper)
      throw new ActionError('no-gripper', `The arm "${this.name}" has no gripper. Name its joint in the setup.`);
    return checkedGripper(this.chain.robot, gripper);
  }

  grip(request: GripRequest, call: ArmCall): Promise<GripResult> {
    const { driver } = this.setup;
    if (driver.grip) return driver.grip(request, call);
    throw new ActionError(
      'unsupported',
      `The driver of "${this.name}" has no grip(). Implement it, or leave this node out.`,
    );
  }

  posture(name: string): JointValues {
    const { postures = {} } = this.setup;
    if (Object.hasOwn(postures, name)) return postures[name];
    const hint = didYouMean(name, Object.keys(postures));
    throw new ActionError('unknown-posture', `The arm "${this.name}" has no posture "${name}".${hint}`);
  }

  /** The same pose in another frame: `map` or a link. A pose without a frame is in the chain's base. */
  express(pose: Pose, frame = this.chain.base): Pose {
    const from = pose.frame ?? this.chain.base;
    const { position, orientation } =
      from === frame ? pose : composePoses(composePoses(invertPose(this.#locate(frame)), this.#locate(from)), pose);
    return { position, orientation };
  }

  /** Where a thing is in the map, whoever holds it. */
  whereIs({ pose, heldBy }: Item): Pose {
    const holder = heldBy === undefined ? undefined : this.others.get(heldBy);
    return { ...(holder ? holder.express({ ...pose, frame: holder.chain.tip }, MAP) : pose), frame: MAP };
  }

  /** The other arms that it could touch: those of its own robot, and those of other robots within reach. */
  neighbours(): Manipulator[] {
    return [...this.others.values()].filter((other) => {
      if (other === this || !other.setup.driver.robot()) return false;
      if (this.#isOfRobot(other)) return other.setup.driver === this.setup.driver || other.chain.tip !== this.chain.tip;
      const root = this.rootOf(other);
      return root !== undefined && distanceBetween(root.position, ZERO_VECTOR) <= this.#reach() + other.#reach();
    });
  }

  /** Where another robot's root link is, seen from this one's. Undefined for this robot, and if either could be anywhere. */
  rootOf(other: Manipulator): Pose | undefined {
    if (this.#isOfRobot(other) || !(this.setup.mount || other.setup.mount)) return undefined;
    const [own, theirs] = [this.#mount(), other.#mount()];
    return own && theirs && composePoses(invertPose(own), theirs);
  }

  /** What this arm calls a link of another arm, or a thing that it holds. Another robot's links may have its own names. */
  nameFor(other: Manipulator, part: string): string {
    return this.#isOfRobot(other) || this.workcell.items.has(part) ? part : `${other.name}/${part}`;
  }

  mayTouch(a: string, b: string): boolean {
    return this.setup.allowedCollisions?.some((pair) => pair.includes(a) && pair.includes(b)) ?? false;
  }

  /** The links and the things that go with its joints. */
  movedParts(): string[] {
    const { robot, joints } = this.chain;
    const driven = new Set(joints.map(({ name }) => name));
    const moved = new Set(this.held().map(({ name }) => name));
    for (const { name, mimic, parent, child } of robot.joints) {
      if (moved.has(parent) || driven.has(mimic?.joint ?? name)) moved.add(child);
    }
    return [...moved];
  }

  /** What it holds, in the frame of its tip link. */
  held(): SceneObstacle[] {
    return [...this.workcell.items]
      .filter(([, { heldBy }]) => heldBy === this.name)
      .map(([name, item]) => ({ ...item, name, pose: { ...item.pose, frame: this.chain.tip } }));
  }

  /** Where the robot's joints are. Each of its arms is asked for its own. */
  positions(): JointPositions {
    const { driver } = this.setup;
    const siblings = this.neighbours().filter((other) => this.#isOfRobot(other) && other.setup.driver !== driver);
    const theirs = siblings.map((other) => byName(other.chain, other.joints));
    return Object.assign({}, driver.positions(), ...theirs, byName(this.chain, this.joints));
  }

  /** The workcell's things, each in the frame of one of this robot's links. */
  obstacles(): SceneObstacle[] {
    const { root } = this.chain.robot;
    return [...this.workcell.items].map(([name, item]) => {
      const holder = item.heldBy === undefined ? undefined : this.others.get(item.heldBy);
      if (holder?.setup.driver === this.setup.driver)
        return { ...item, name, pose: { ...item.pose, frame: holder.chain.tip } };
      return { ...item, name, pose: { ...this.express(this.whereIs(item), root), frame: root } };
    });
  }

  /** What a motion must keep clear of now: the workcell's things, and the robots within reach as they stand. */
  scene(): Scene {
    const { allowedCollisions, clearance } = this.setup;
    this.refuseUnreadShapes();
    const things = this.obstacles().map((obstacle) =>
      this.workcell.get(obstacle.name).heldBy === this.name ? shrunk(obstacle) : obstacle,
    );
    const robots = this.neighbours().flatMap((other) => this.#linksOf(other));
    return { obstacles: [...things, ...robots], positions: this.positions(), allowedCollisions, clearance };
  }

  /** Why its collisions cannot be checked, if its robot is known and that is so. */
  get unreadShape(): { code: string; message: string } | undefined {
    const robot = this.setup.driver.robot();
    const [first, ...more] = robot ? unreadShapes(robot) : [];
    if (!first) return undefined;
    const rest = more.length > 0 ? ` ${more.length} more links could not be read.` : '';
    const message = `The collisions of the arm "${this.name}" cannot be checked. ${formatPlace(first)}: ${first.message}${rest}`;
    return { code: 'no-shape', message };
  }

  refuseUnreadShapes(): void {
    const refusal = this.unreadShape;
    if (refusal) throw new ActionError(refusal.code, refusal.message);
  }

  /** Another robot's links, as obstacles in the frame of this one's root. */
  #linksOf(other: Manipulator): SceneObstacle[] {
    const root = this.rootOf(other);
    if (!root) return [];
    other.refuseUnreadShapes();
    const [{ robot }, positions] = [other.chain, other.positions()];
    return robot.links.flatMap(({ name, shapes }) => {
      const link = composePoses(root, toPose(linkTransform(robot, name, positions)));
      return shapes.map((shape) => ({
        ...shape,
        name: this.nameFor(other, name),
        pose: { ...composePoses(link, shape.pose ?? IDENTITY_POSE), frame: this.chain.robot.root },
      }));
    });
  }

  /** Each arm of a real robot has a driver of its own, so one description at one place is one robot too. */
  #isOfRobot({ setup, chain }: Manipulator): boolean {
    if (setup.driver === this.setup.driver) return true;
    const [own, theirs] = [this.chain.robot, chain.robot];
    return own.name === theirs.name && own.root === theirs.root && isDeepStrictEqual(setup.mount, this.setup.mount);
  }

  #reach(): number {
    return reachOf(this.chain.robot) + Math.max(0, ...this.held().map(extentOf));
  }

  #mount(): Pose | undefined {
    const { mount = IDENTITY_POSE } = this.setup;
    return typeof mount === 'function' ? mount() : mount;
  }

  /** A frame's pose in the root link's. */
  #locate(frame: string): Pose {
    const { robot } = this.chain;
    if (frame !== MAP || robot.links.some(({ name }) => name === MAP)) {
      return toPose(linkTransform(robot, frame, this.setup.driver.positions()));
    }
    const root = this.#mount();
    if (root) return invertPose(root);
    throw new ActionError('no-data', `It is not known where in the map the arm "${this.name}" is.`);
  }
}

/** @throws if the setup does not fit the robot. */
export function checkedChain(robot: Robot, setup: ArmSetup): Chain {
  const chain = new Chain(robot, setup);
  if (setup.gripper) checkedGripper(robot, setup.gripper);
  const anywhere = chain.joints.map(({ lower, upper }) => Math.max(lower, Math.min(0, upper)));
  for (const posture of Object.values(setup.postures ?? {}))
    checkPositions(chain.joints, [...valuesFor(chain, posture, anywhere)]);
  return chain;
}

function checkedGripper(robot: Robot, gripper: Gripper): Required<Gripper> {
  const joint = jointNamed(robot, gripper.joint);
  const { open = joint.upper, closed = joint.lower } = gripper;
  if (joint.mimic) {
    const message = `The gripper's joint "${joint.name}" only mimics "${joint.mimic.joint}". Name that one.`;
    throw InputError.at(joint.place, 'bad-mimic', message);
  }
  if (!Number.isFinite(open - closed)) {
    const message = `The gripper's joint "${joint.name}" has no ends. Give the gripper's "open" and "closed".`;
    throw InputError.at(joint.place, 'missing-limit', message);
  }
  return { joint: joint.name, open, closed };
}

function shrunk<S extends Shape>(shape: S): S {
  const less = (size: number, sides: number): number => Math.max(0, size - sides * HELD_SHRINK);
  if (shape.type === 'box') {
    return { ...shape, size: { x: less(shape.size.x, 2), y: less(shape.size.y, 2), z: less(shape.size.z, 2) } };
  }
  const radius = less(shape.radius, 1);
  return shape.type === 'cylinder' ? { ...shape, radius, length: less(shape.length, 2) } : { ...shape, radius };
}
