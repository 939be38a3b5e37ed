import type { Pose } from '../../geometry/pose.js';
import { composePoses, invertPose } from '../../geometry/transform.js';
import { InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { ActionError } from '../../tree/failure.js';
import { Chain, type JointValues, valuesFor } from '../chain.js';
import type { Scene, SceneObstacle } from '../collision/checker.js';
import { jointNamed, linkTransform } from '../model/lookup.js';
import type { Robot, Shape } from '../model/robot.js';
import { checkPositions } from '../motion/limits.js';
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

  /** What a motion must keep clear of now. */
  scene(): Scene {
    const { driver, allowedCollisions, clearance } = this.setup;
    const obstacles = this.obstacles().map((obstacle) =>
      this.workcell.get(obstacle.name).heldBy === this.name ? shrunk(obstacle) : obstacle,
    );
    return { obstacles, positions: driver.positions(), allowedCollisions, clearance };
  }

  /** A frame's pose in the root link's. */
  #locate(frame: string): Pose {
    const { robot } = this.chain;
    const { mount = IDENTITY_POSE, driver } = this.setup;
    if (frame !== MAP || robot.links.some(({ name }) => name === MAP)) {
      return toPose(linkTransform(robot, frame, driver.positions()));
    }
    const root = typeof mount === 'function' ? mount() : mount;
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
