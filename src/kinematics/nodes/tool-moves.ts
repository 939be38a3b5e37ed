import type { Pose, Vector3 } from '../../geometry/pose.js';
import { vectorType } from '../../geometry/pose-ports.js';
import {
  IDENTITY_ROTATION,
  invertQuaternion,
  multiplyQuaternions,
  quaternionFromRpy,
  rotateVector,
} from '../../geometry/quaternion.js';
import { distanceBetween, ZERO_VECTOR } from '../../geometry/vector.js';
import { action } from '../../tree/define/async-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { type Inputs, input } from '../../tree/ports/port.js';
import { inSlices } from '../../tree/slices.js';
import type { Manipulator } from '../arm/manipulator.js';
import { followTool, offsetPose } from '../motion/cartesian.js';
import { arcThrough } from '../motion/tool-path.js';
import { IDENTITY_POSE, originOf, translation } from '../transform.js';
import { type Arms, inBase } from './arms.js';
import { type MoveContext, move } from './execute.js';
import { GOAL_PORT, PACE_PORTS, paceOf, SMALLEST } from './ports.js';
import { movesWithArm, nothingRemembered, rememberedGoal } from './remembered-goal.js';

/** What is left of an arc is taken as straight when it is shorter than this, in metres. */
const SHORTEST_ARC = 0.002;
const ARC_SAMPLES = 500;

const TOOL_PORTS = {
  speed: input.number({ default: 0.25, min: SMALLEST, description: "The tool's greatest speed, in m/s." }),
  angular_speed: input.number({ default: 1, min: SMALLEST, description: 'Its greatest rate of turn, in rad/s.' }),
  max_condition: input.number({
    default: 200,
    min: 1,
    description: 'The condition number at which a singularity is too near.',
  }),
  ...PACE_PORTS,
};

/** Moves the tool on a line, or through `via` on an arc. */
function moveTool(
  arm: Manipulator,
  way: Parameters<typeof followTool>[2],
  inputs: Inputs<typeof TOOL_PORTS>,
  context: MoveContext,
): Promise<void> {
  const { speed, angular_speed: angularSpeed, max_condition: maxCondition } = inputs;
  const options = { speed, angularSpeed, maxCondition, ...paceOf(arm, inputs) };
  return move(arm, context, () => inSlices(followTool(arm.chain, arm.joints, way, options), context.signal));
}

/** Remembers its goal in the base's frame, so that after a pause it does the rest of the line. */
export function moveLinear(arms: Arms): NodeType {
  return action('MoveLinear', {
    description:
      'Moves the tool to a goal on a straight line. Before it moves, it refuses a jump, a singularity or a collision.',
    ports: { ...GOAL_PORT, ...arms.framePort, ...TOOL_PORTS, ...arms.port },
    state: nothingRemembered<Pose>,
    ...arms.moving,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      const isRelative = movesWithArm(arm, inputs.goal.frame ?? inputs.frame);
      const goal = await rememberedGoal(context, isRelative, () => inBase(arm, inputs.goal, inputs.frame));
      await moveTool(arm, { goal }, inputs, context);
    },
  });
}

/** Remembers where the step ends, so that after a pause it does only the rest. */
export function moveRelative(arms: Arms): NodeType {
  return action('MoveRelative', {
    description: 'Moves the tool by a step from where it is, on a straight line.',
    ports: {
      translation: input(vectorType, { optional: true, description: 'The step, as `x;y;z` in metres.' }),
      rotation: input(vectorType, {
        optional: true,
        description: "A turn about the tool's origin, as `roll;pitch;yaw`, the short way.",
      }),
      axes: input.choice(['base', 'tool', 'map'], { default: 'base', description: 'Whose axes the step is along.' }),
      ...TOOL_PORTS,
      ...arms.port,
    },
    needsOneOf: ['translation', 'rotation'],
    state: nothingRemembered<Pick<Pose, 'position'>>,
    ...arms.moving,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      const goal = await rememberedGoal(context, true, () => stepEnd(arm, inputs));
      await moveTool(arm, { goal }, inputs, context);
    },
  });
}

function stepEnd(
  arm: Manipulator,
  { translation = ZERO_VECTOR, rotation, axes }: { translation?: Vector3; rotation?: Vector3; axes: string },
): Pick<Pose, 'position'> {
  const now = arm.chain.forward(arm.joints);
  const along =
    axes === 'tool'
      ? now.orientation
      : axes === 'map'
        ? inBase(arm, IDENTITY_POSE, 'map').orientation
        : IDENTITY_ROTATION;
  const turn = rotation ? quaternionFromRpy(rotation.x, rotation.y, rotation.z) : IDENTITY_ROTATION;
  const end = offsetPose(now, {
    translation: rotateVector(along, translation),
    rotation: multiplyQuaternions(multiplyQuaternions(along, turn), invertQuaternion(along)),
  });
  return rotation ? end : { position: end.position };
}

interface Arc {
  readonly start: Vector3;
  readonly via: Vector3;
  readonly goal: Pose;
}

/** Remembers its circle, so that after a pause it goes on along it, also when the via point lies behind. */
export function moveArc(arms: Arms): NodeType {
  return action('MoveArc', {
    description: 'Moves the tool to a goal on the circle through a via point. It refuses what MoveLinear refuses.',
    ports: {
      via: input(vectorType, { description: 'A point on the way, as `x;y;z`, in the frame of the goal.' }),
      ...GOAL_PORT,
      ...arms.framePort,
      ...TOOL_PORTS,
      ...arms.port,
    },
    state: nothingRemembered<Arc>,
    ...arms.moving,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      const { chain, joints } = arm;
      const { position } = chain.forward(joints);
      const resumed = context.state.goal !== undefined;
      const arc = await rememberedGoal(context, true, () => ({
        start: position,
        via: inBase(arm, { ...inputs.goal, position: inputs.via }, inputs.frame).position,
        goal: inBase(arm, inputs.goal, inputs.frame),
      }));
      const via = resumed ? viaAhead(arc, position) : arc.via;
      await moveTool(arm, { via, goal: arc.goal }, inputs, context);
    },
  });
}

/** The middle of the part of an arc that lies beyond a position on it. Undefined if hardly anything is left. */
function viaAhead({ start, via, goal }: Arc, position: Vector3): Vector3 | undefined {
  const frameAt = ({ x, y, z }: Vector3) => translation(x, y, z);
  const path = arcThrough(frameAt(start), via, frameAt(goal.position));
  const gaps = Array.from({ length: ARC_SAMPLES + 1 }, (_, i) =>
    distanceBetween(position, originOf(path.at(i / ARC_SAMPLES))),
  );
  const share = gaps.indexOf(Math.min(...gaps)) / ARC_SAMPLES;
  const left = (1 - share) * path.length;
  return left < Math.max(SHORTEST_ARC, (2 * path.length) / ARC_SAMPLES)
    ? undefined
    : originOf(path.at((1 + share) / 2));
}
