import { InputError } from '../../text/diagnostic.js';
import { parseNumber } from '../../text/number.js';
import { attributeValue, type XmlElement } from '../../xml/parse-elements.js';
import type { ArmSetup } from '../arm/setup.js';
import { routeBetween } from '../chain.js';
import { parseDescription, type ReadUrdfOptions, readDescription } from '../model/description.js';
import { clamp } from '../model/lookup.js';
import type { Joint, JointPositions, Robot } from '../model/robot.js';

/** What MoveIt's SRDF says of a robot. */
export interface Srdf {
  /** A setup, but for its driver, for each group that is one chain and no hand. Its named states are its postures. */
  readonly arms: Readonly<Record<string, Omit<ArmSetup, 'driver'>>>;
  readonly allowedCollisions: readonly (readonly [string, string])[];
  /** Where a simulated robot may begin: each arm in its state `ready` or `home`, or else its first, and its hand open. */
  readonly start: JointPositions;
}

const HAND = /hand|gripper|end_?effector/i;

/**
 * Reads an SRDF, which may be written in xacro, by its path or as `package://NAME/PATH`.
 *
 * @throws InputError with the line of a name that the robot does not have.
 */
export async function readSrdf(path: string, robot: Robot, options: ReadUrdfOptions = {}): Promise<Srdf> {
  const { text, file } = readDescription(path, options);
  const { root } = parseDescription(text, file, options);
  if (root.tag !== 'robot' || childrenOf(root, 'link').length > 0) {
    throw InputError.at(
      root.position,
      'not-srdf',
      'An SRDF is a <robot> with <group> elements. Check that it is the right file.',
    );
  }
  const groups = new Groups(root, robot);
  const allowedCollisions = allowedPairsIn(root, robot);
  const hands = childrenOf(root, 'end_effector').map((effector) => needed(effector, 'group'));
  const inHands = new Set(hands.flatMap((name) => groups.movingJointsOf(name)));
  const arms: Record<string, Omit<ArmSetup, 'driver'>> = {};
  const start: Record<string, number> = {};
  for (const name of groups.names) {
    const [joints, ends] = [groups.movingJointsOf(name), groups.endsOf(name)];
    // The Setup Assistant makes an arm's own group its end effector if it has no hand.
    const isOwnEffector = hands.includes(name) && joints.length > 2 && !HAND.test(name);
    if (!ends || joints.length === 0 || (!isOwnEffector && joints.some((joint) => inHands.has(joint)))) continue;
    if (joints.length === 1 && HAND.test(name)) continue;
    const postures = groups.statesOf(name);
    const gripper = gripperOf(groups, robot, joints[joints.length - 1]);
    arms[name] = { ...ends, postures, gripper, allowedCollisions };
    const states = Object.keys(postures);
    Object.assign(start, postures[states.find((state) => /^(ready|home)$/i.test(state)) ?? states[0]]);
    if (gripper?.open !== undefined) start[gripper.joint] = gripper.open;
  }
  return { arms, allowedCollisions, start };
}

/** The first group that has one driven joint, beyond the arm's last. Its states tell which way it opens. */
function gripperOf(groups: Groups, robot: Robot, last: Joint): ArmSetup['gripper'] {
  const isBeyond = ({ child }: Joint): boolean => {
    const moving = routeBetween(robot, last.child, child).filter(({ joint }) => joint.type !== 'fixed');
    return moving.length > 0 && moving.every(({ upward }) => !upward);
  };
  for (const name of groups.names) {
    const joints = groups.movingJointsOf(name);
    if (joints.length !== 1 || !isBeyond(joints[0])) continue;
    const joint = joints[0].name;
    const states = Object.entries(groups.statesOf(name));
    const valueIn = (state: RegExp): number | undefined => states.find(([each]) => state.test(each))?.[1][joint];
    return { joint, open: valueIn(/open|release/i), closed: valueIn(/clos|grasp/i) };
  }
  return undefined;
}

function allowedPairsIn(root: XmlElement, { links }: Robot): [string, string][] {
  const pairsIn = (tag: string): [string, string][] =>
    childrenOf(root, tag).map((pair) => [needed(pair, 'link1'), needed(pair, 'link2')]);
  const enabled = new Set(pairsIn('enable_collisions').map((pair) => pair.toSorted().join('\0')));
  const byDefault = childrenOf(root, 'disable_default_collisions')
    .flatMap((element) => links.map(({ name }): [string, string] => [needed(element, 'link'), name]))
    .filter((pair) => !enabled.has(pair.toSorted().join('\0')));
  return [...pairsIn('disable_collisions'), ...byDefault];
}

/** An SRDF's groups, as the robot's joints. */
class Groups {
  readonly #elements: ReadonlyMap<string, XmlElement>;
  readonly #joints = new Map<string, Joint[]>();
  readonly #passive: ReadonlySet<string>;

  constructor(
    private readonly root: XmlElement,
    private readonly robot: Robot,
  ) {
    this.#elements = new Map(childrenOf(root, 'group').map((group) => [needed(group, 'name'), group]));
    const passive = [root, ...this.#elements.values()].flatMap((element) => childrenOf(element, 'passive_joint'));
    this.#passive = new Set(passive.map((joint) => needed(joint, 'name')));
  }

  get names(): string[] {
    return [...this.#elements.keys()];
  }

  /** Those that are driven, parents first. */
  movingJointsOf(group: string): Joint[] {
    return this.#jointsOf(group).filter(
      ({ name, type, mimic }) => type !== 'fixed' && !mimic && !this.#passive.has(name),
    );
  }

  /** Undefined unless all of its joints that are driven lie on the way from the base to the tip. */
  endsOf(group: string): { base: string; tip: string } | undefined {
    const [chain, ...more] = this.#elements.get(group)?.children ?? [];
    if (chain?.tag === 'chain' && more.length === 0)
      return { base: needed(chain, 'base_link'), tip: needed(chain, 'tip_link') };
    const [joints, moving] = [this.#jointsOf(group), this.movingJointsOf(group)];
    if (moving.length === 0) return undefined;
    const base = moving[0].parent;
    const isEnd = ({ child }: Joint): boolean => {
      const route = routeBetween(this.robot, base, child).map(({ joint }) => joint);
      return (
        moving.every((joint) => route.includes(joint)) &&
        route.every((joint) => joint.type === 'fixed' || joints.includes(joint))
      );
    };
    const last = joints.findLast(isEnd);
    return last && { base, tip: last.child };
  }

  /** A state that is a little outside a joint's range, as one with rounded values is, is brought into it. */
  statesOf(group: string): Record<string, JointPositions> {
    const joints = this.movingJointsOf(group);
    const states = childrenOf(this.root, 'group_state').filter((state) => attributeValue(state, 'group') === group);
    const valuesIn = (state: XmlElement): [string, number][] =>
      childrenOf(state, 'joint').flatMap((element) => {
        const joint = joints.find(({ name }) => name === needed(element, 'name'));
        if (!joint) return [];
        const value = parseNumber(needed(element, 'value'));
        if (value !== undefined) return [[joint.name, clamp(value, joint.lower, joint.upper)]];
        throw InputError.at(
          element.position,
          'bad-number',
          `The value of "${joint.name}" cannot be read. Write a number, such as 0.25.`,
        );
      });
    return Object.fromEntries(states.map((state) => [needed(state, 'name'), Object.fromEntries(valuesIn(state))]));
  }

  #jointsOf(group: string): Joint[] {
    const known = this.#joints.get(group);
    if (known) return known;
    // A group that holds itself adds nothing the second time.
    this.#joints.set(group, []);
    const members = new Set(this.#elements.get(group)?.children.flatMap((member) => this.#jointsIn(member)));
    const joints = this.robot.joints.filter((joint) => members.has(joint));
    this.#joints.set(group, joints);
    return joints;
  }

  /** As in MoveIt, a joint or a link that the robot lacks is left out: it may be a virtual joint, or a part that is not fitted. */
  #jointsIn(member: XmlElement): Joint[] {
    const { robot } = this;
    if (member.tag === 'group') return this.#jointsOf(needed(member, 'name'));
    if (member.tag === 'joint') return robot.joints.filter(({ name }) => name === needed(member, 'name'));
    if (member.tag === 'link') return robot.joints.filter(({ child }) => child === needed(member, 'name'));
    if (member.tag !== 'chain') return [];
    const [base, tip] = ['base_link', 'tip_link'].map((end) => needed(member, end));
    const unknown = [base, tip].find((end) => !robot.links.some(({ name }) => name === end));
    if (unknown === undefined) return routeBetween(robot, base, tip).map(({ joint }) => joint);
    const message = `The robot of ${robot.file} has no link "${unknown}". Check that the two files, and their arguments, belong together.`;
    throw InputError.at(member.position, 'unknown-link', message);
  }
}

function childrenOf({ children }: XmlElement, tag: string): XmlElement[] {
  return children.filter((child) => child.tag === tag);
}

function needed(element: XmlElement, name: string): string {
  const value = attributeValue(element, name)?.trim();
  if (value) return value;
  throw InputError.at(element.position, 'missing-attribute', `<${element.tag}> needs the attribute "${name}". Add it.`);
}
