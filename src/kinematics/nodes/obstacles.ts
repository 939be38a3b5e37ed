import { IDENTITY_ROTATION, isAnyOrientation } from '../../geometry/quaternion.js';
import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { MAP } from '../arm/manipulator.js';
import { SHAPE_SIZES, shapeOf } from '../model/validate.js';
import type { Arms } from './arms.js';
import { toolPoseType } from './ports.js';

const object = input.string({ description: "The obstacle's name." });

export function addObstacle(arms: Arms): NodeType {
  return action('AddObstacle', {
    description:
      'Tells all arms of a thing to keep clear of, or to pick up. It replaces one of the same name, and outlasts the mission.',
    ports: {
      object,
      shape: input.choice(['box', 'sphere', 'cylinder', 'capsule'], {
        default: 'box',
        description: 'Cylinders and capsules lie along z.',
      }),
      size: input.numbers({
        description: 'In metres: `x;y;z` for a box, the radius for a sphere, and else `radius;length`.',
      }),
      pose: input(toolPoseType, {
        description: 'Its centre, as `x;y;z` or with an orientation. It stays there when the robot moves.',
      }),
      ...arms.framePort,
      held: input.boolean({ default: false, description: 'Whether it is in the hand already, and moves with it.' }),
      ...arms.port,
    },
    repeatable: true,
    async run(inputs, context) {
      const { object, shape: type, size, pose: given, frame, held } = inputs;
      const shape = shapeOf(type, size);
      if (!shape)
        throw new ActionError(
          'bad-shape',
          `The size of a ${type} is ${SHAPE_SIZES[type].join(';')}, none of them negative.`,
        );
      const arm = await arms.ready(inputs, context);
      const orientation = isAnyOrientation(given.orientation) ? IDENTITY_ROTATION : given.orientation;
      const pose = arm.express(
        { position: given.position, orientation, frame: given.frame ?? frame },
        held ? arm.chain.tip : MAP,
      );
      arms.workcell.set(object, held ? { ...shape, pose, heldBy: arm.name } : { ...shape, pose }, context.blackboard);
    },
  });
}

export function removeObstacle(arms: Arms): NodeType {
  return action('RemoveObstacle', {
    description: 'Forgets an obstacle. It is no error if there is none of that name.',
    ports: { object },
    repeatable: true,
    run: async (inputs, { blackboard }) => arms.workcell.set(inputs.object, null, blackboard),
  });
}

export function getObstaclePose(arms: Arms): NodeType {
  return action('GetObstaclePose', {
    description: 'Gives where an obstacle is now, also while it is held.',
    ports: { object, ...arms.port, pose: output(toolPoseType, { description: 'Its centre, in the map.' }) },
    pure: true,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      return { pose: arm.whereIs(arms.workcell.get(inputs.object)) };
    },
  });
}
