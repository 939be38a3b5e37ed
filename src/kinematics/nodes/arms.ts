import type { Pose } from '../../geometry/pose.js';
import { isAnyOrientation } from '../../geometry/quaternion.js';
import { formatDiagnostic, InputError, messageOf } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { ActionContext, NodeContext } from '../../tree/context.js';
import { ActionError } from '../../tree/failure.js';
import { input } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import { inSlices } from '../../tree/slices.js';
import { MAP, type Manipulator } from '../arm/manipulator.js';
import type { Workcell } from '../arm/workcell.js';
import { type JointValues, valuesFor } from '../chain.js';
import { CollisionChecker } from '../collision/checker.js';
import type { GoalBounds, IkGoal } from '../ik/goal.js';
import type { IkSolver } from '../ik/solver.js';
import { linkNamed, midRangeOf } from '../model/lookup.js';
import type { MotionPlanner } from '../motion/planner.js';
import { jointsType } from './ports.js';

type Context = Pick<NodeContext, 'blackboard' | 'log'>;

/** What a node says of which arm it means. */
interface ArmInputs {
  readonly arm?: string;
  readonly robot?: string;
}

/** A port whose text is one of some names, so that a misspelling shows before the mission starts. */
function nameType(kind: string, names: readonly string[]): PortType<string> {
  return {
    name: kind,
    parse(text) {
      const name = text.trim();
      if (names.includes(name)) return name;
      const advice = names.length > 0 ? `Choose from: ${names.join(', ')}.` : `No ${kind} is set up.`;
      throw new Error(`There is no ${kind} "${name}".${didYouMean(name, names, advice)}`);
    },
    accept: () => undefined,
  };
}

/** What the nodes of one `kinematics()` plugin share. */
export class Arms {
  /** Every node has this port. */
  readonly port;
  readonly posturePort;
  /** Port types that refuse what fits no arm. */
  readonly jointsType: PortType<JointValues>;
  readonly framePort;
  readonly solverPort;
  readonly plannerPorts;
  readonly #warned = new Set<Manipulator>();

  constructor(
    private readonly arms: ReadonlyMap<string, Manipulator>,
    readonly workcell: Workcell,
    readonly solvers: Readonly<Record<string, IkSolver>>,
    readonly planners: Readonly<Record<string, MotionPlanner>>,
  ) {
    const names = [...arms.keys()];
    const postures = new Set([...arms.values()].flatMap(({ setup }) => Object.keys(setup.postures ?? {})));
    const choice = (kind: string, among: object, description: string) =>
      input(nameType(kind, Object.keys(among)), { default: Object.keys(among)[0], description });
    const ridden = [...arms.values()].some(({ setup }) => setup.rides !== undefined);
    const arm = input(nameType('arm', names), {
      optional: true,
      key: names.length > 1 ? 'arm' : undefined,
      inherited: names.length > 1,
      description:
        'Which arm. Among several, by default the one that the key `arm` names here or in a caller, or else the first.',
    });
    const robot = input.string({
      optional: true,
      key: 'robot',
      inherited: true,
      description: 'Which mobile robot. A node that names no arm takes the first that rides it.',
    });
    this.port = (ridden ? { arm, robot } : { arm }) as { arm: typeof arm };
    this.jointsType = {
      ...jointsType,
      parse: (text) =>
        this.#fitting(jointsType.parse(text), (values, { chain }) =>
          valuesFor(chain, values, chain.joints.map(midRangeOf)),
        ),
    };
    const frameType: PortType<string> = {
      name: 'frame',
      parse: (text) => this.#fitting(text.trim(), (frame, { chain }) => frame === MAP || linkNamed(chain.robot, frame)),
      accept: () => undefined,
    };
    this.framePort = {
      frame: input(frameType, {
        optional: true,
        description: "`map` or a link. By default the arm's base. A pose that names its own frame keeps it.",
      }),
    };
    this.posturePort = {
      posture: input(nameType('posture', [...postures]), {
        optional: true,
        description: "The name of one of the arm's postures.",
      }),
    };
    this.solverPort = {
      solver: choice('solver', solvers, '`damped-least-squares`, `jacobian-transpose`, or an IK solver of your own.'),
    };
    this.plannerPorts = {
      planner: choice(
        'planner',
        planners,
        'For when the straight joint move collides: `rrt-connect`, `none`, or your own.',
      ),
      time_limit: input.number({ default: 5, min: 0, description: 'The seconds that the planner may search.' }),
    };
  }

  /** The value, unless the check throws for every arm. An arm whose robot is not known yet may take anything. */
  #fitting<T>(value: T, check: (value: T, arm: Manipulator) => unknown): T {
    let refusal: string | undefined;
    for (const arm of this.arms.values()) {
      try {
        if (arm.setup.driver.robot()) check(value, arm);
        return value;
      } catch (error) {
        refusal ??= error instanceof InputError ? error.diagnostics[0].message : messageOf(error);
      }
    }
    if (refusal !== undefined) throw new Error(refusal);
    return value;
  }

  /** What the nodes that move an arm have in common. */
  readonly moving = {
    repeatable: true,
    claims: (inputs: ArmInputs): string | string[] => this.#chosen(inputs)?.name ?? [],
    refusal: ({ arm }: Readonly<Record<string, string | undefined>>) => {
      const named = this.arms.get(arm?.trim() ?? '');
      const refusals = (named ? [named] : [...this.arms.values()]).map(({ unreadShape }) => unreadShape);
      return refusals.every(Boolean) ? refusals[0] : undefined;
    },
  } as const;

  /** The arm, as far as it is known now. */
  get(inputs: ArmInputs, { blackboard }: Context): Manipulator {
    const arm = this.#chosen(inputs);
    if (!arm) {
      const message =
        this.arms.size === 0
          ? 'No arm is set up. Describe one in an arms file, or give kinematics() one.'
          : `This node is in the tree of "${inputs.robot}", which has no arm. To use another robot's, name it with arm="…".`;
      throw new ActionError('no-arm', message);
    }
    this.workcell.catchUpWith(blackboard);
    return arm;
  }

  /** The arm, once its robot and joints are known. The first time, what it cannot check is logged. */
  async ready(inputs: ArmInputs, context: Context & Pick<ActionContext, 'signal' | 'hold'>): Promise<Manipulator> {
    const arm = this.get(inputs, context);
    await arm.ready(context.signal);
    if (!this.#warned.has(arm)) {
      this.#warned.add(arm);
      const scene = { ...arm.setup, positions: arm.setup.driver.positions() };
      const checker = arm.unreadShape ? undefined : new CollisionChecker(arm.chain, scene);
      if (checker) await context.hold(inSlices(checker.prepare(), context.signal));
      for (const warning of [...arm.chain.robot.warnings, ...(checker?.warnings ?? [])])
        context.log('warning', formatDiagnostic(warning));
    }
    return arm;
  }

  /** An arm that rides no robot belongs to all. */
  #chosen({ arm, robot }: ArmInputs): Manipulator | undefined {
    if (arm !== undefined) return this.arms.get(arm);
    const all = [...this.arms.values()];
    if (robot === undefined) return all[0];
    return all.find(({ setup }) => setup.rides === robot.trim()) ?? all.find(({ setup }) => setup.rides === undefined);
  }
}

/** A pose from the ports, in the frame of the arm's base. */
export function inBase(arm: Manipulator, pose: Pose, frame: string | undefined): Pose {
  return arm.express({ ...pose, frame: pose.frame ?? frame });
}

export function goalOf(
  arm: Manipulator,
  inputs: { goal: Pose; frame?: string; bounds?: GoalBounds },
  into = arm.chain.base,
): IkGoal {
  const { goal, bounds } = inputs;
  const frame = goal.frame ?? inputs.frame;
  if (!(bounds && isAnyOrientation(goal.orientation))) return { ...arm.express({ ...goal, frame }, into), bounds };
  // The bounds of a bare position lie along the axes of the frame that it was given in.
  const upright = arm.express({ position: goal.position, orientation: { x: 0, y: 0, z: 0, w: 1 }, frame }, into);
  const free = [-Infinity, Infinity] as const;
  return { ...upright, bounds: { ...bounds, roll: free, pitch: free, yaw: free } };
}
