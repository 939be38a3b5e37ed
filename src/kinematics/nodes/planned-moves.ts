import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import type { Manipulator } from '../arm/manipulator.js';
import type { JointValues } from '../chain.js';
import type { IkGoal } from '../ik/goal.js';
import { planMotion } from '../motion/plan-motion.js';
import type { Trajectory } from '../motion/trajectory.js';
import { type Arms, goalOf } from './arms.js';
import { move } from './execute.js';
import { BOUNDS_PORT, GOAL_PORT, PACE_PORTS, paceOf, toolPoseType, trajectoryType } from './ports.js';
import { movesWithArm, nothingRemembered, rememberedGoal } from './remembered-goal.js';

interface PlanInputs {
  /** In the base's frame. */
  readonly goal?: IkGoal;
  readonly joints?: JointValues;
  readonly posture?: string;
  readonly solver?: string;
  readonly planner: string;
  readonly time_limit: number;
  readonly velocity_scale: number | undefined;
  readonly acceleration_scale: number | undefined;
}

const jointsPort = (arms: Arms) =>
  input(arms.jointsType, {
    optional: true,
    description: 'The goal: values from base to tip, or `name=value` for some.',
  });

function plan(arms: Arms, arm: Manipulator, inputs: PlanInputs, signal: AbortSignal): Promise<Trajectory> {
  const { goal, posture } = inputs;
  const goals = [goal, inputs.joints, posture === undefined ? undefined : arm.posture(posture)].filter(
    (given) => given !== undefined,
  );
  if (goals.length > 1) {
    const ports = ['goal', 'joints', 'posture'].filter((port) => port in inputs).join(', ');
    throw new ActionError('bad-goal', `It has several goals. Set one of: ${ports}.`);
  }
  return planMotion(arm.chain, arm.joints, goals[0], {
    ...paceOf(arm, inputs),
    scene: arm.scene(),
    planner: arms.planners[inputs.planner],
    timeLimitMs: 1000 * inputs.time_limit,
    ik: { solver: inputs.solver === undefined ? undefined : arms.solvers[inputs.solver] },
    signal,
  });
}

/** After a pause it plans again from where the arm has stopped. */
export function moveJoints(arms: Arms): NodeType {
  return action('MoveJoints', {
    description:
      'Moves to joint values or to a named posture: straight if that is free, and else around what is in the way.',
    ports: { joints: jointsPort(arms), ...arms.posturePort, ...arms.plannerPorts, ...PACE_PORTS, ...arms.port },
    needsOneOf: ['joints', 'posture'],
    ...arms.moving,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      await move(arm, context, () => plan(arms, arm, inputs, context.signal));
    },
  });
}

/** Remembers its goal in the base's frame, since one in the tool's own would shift with each pause. */
export function moveToPose(arms: Arms): NodeType {
  return action('MoveToPose', {
    description:
      'Moves the tool to a goal by any way that is free. Fails with the distance left if it is out of reach.',
    ports: {
      ...GOAL_PORT,
      ...arms.framePort,
      ...BOUNDS_PORT,
      ...arms.solverPort,
      ...arms.plannerPorts,
      ...PACE_PORTS,
      ...arms.port,
    },
    state: nothingRemembered<IkGoal>,
    ...arms.moving,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      const isRelative = movesWithArm(arm, inputs.goal.frame ?? inputs.frame);
      const goal = await rememberedGoal(context, isRelative, () => goalOf(arm, inputs));
      await move(arm, context, () => plan(arms, arm, { ...inputs, goal }, context.signal));
    },
  });
}

export function planMotionNode(arms: Arms): NodeType {
  return action('PlanMotion', {
    description: 'Plans a free motion from where the arm is to a goal, joint values or a posture. It moves nothing.',
    ports: {
      goal: input(toolPoseType, { optional: true, description: 'Where the tool is to be.' }),
      ...arms.framePort,
      ...BOUNDS_PORT,
      joints: jointsPort(arms),
      ...arms.posturePort,
      ...arms.solverPort,
      ...arms.plannerPorts,
      ...PACE_PORTS,
      ...arms.port,
      trajectory: output(trajectoryType, { key: 'trajectory', description: 'The motion, for ExecuteTrajectory.' }),
    },
    needsOneOf: ['goal', 'joints', 'posture'],
    pure: true,
    refusal: arms.moving.refusal,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      const goal = inputs.goal && goalOf(arm, { ...inputs, goal: inputs.goal });
      return { trajectory: await context.hold(plan(arms, arm, { ...inputs, goal }, context.signal)) };
    },
  });
}
