import { action } from '../../tree/define/async-action.js';
import { ActionError } from '../../tree/failure.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { inSlices } from '../../tree/slices.js';
import { fingerContact } from '../arm/fingers.js';
import { rounded } from '../motion/motion-error.js';
import type { Arms } from './arms.js';

const position = input.number({
  optional: true,
  description: "The gripper joint's value, for going only part of the way.",
});

export function openGripper(arms: Arms): NodeType {
  return action('OpenGripper', {
    description: 'Opens the gripper. What it held stays where it is then.',
    ports: { position, ...arms.port },
    ...arms.moving,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      arm.refuseUnreadShapes();
      const { joint, open, closed } = arm.gripper;
      const before = arm.setup.driver.positions()[joint];
      const result = await arm.grip({ joint, position: inputs.position ?? open }, context);
      const hasClosedOrStuck =
        (result.position - before) * (open - closed) < 0 || (result.stalled && result.position === before);
      for (const [name, item] of hasClosedOrStuck ? [] : arms.workcell.items) {
        const { heldBy, ...loose } = item;
        if (heldBy !== arm.name) continue;
        const { position, orientation } = arm.whereIs(item);
        arms.workcell.set(name, { ...loose, pose: { position, orientation } }, context.blackboard);
      }
      if (result.stalled)
        throw new ActionError('gripper-stalled', `Something stopped the fingers at ${rounded(result.position)}.`);
    },
  });
}

export function closeGripper(arms: Arms): NodeType {
  return action('CloseGripper', {
    description:
      'Closes the gripper until it touches. An obstacle between the fingers is then held, and moves with the hand.',
    ports: {
      position,
      force: input.number({
        optional: true,
        min: 0,
        description: "The most force, in newtons. By default the gripper's own.",
      }),
      require_object: input.boolean({ default: false, description: 'Whether it fails if the fingers grip nothing.' }),
      ...arms.port,
      object: output.string({ description: 'The obstacle that is held, or an empty text.' }),
      reached: output.number({ description: "The gripper joint's value at the end." }),
    },
    ...arms.moving,
    async run(inputs, context) {
      const arm = await arms.ready(inputs, context);
      arm.refuseUnreadShapes();
      const { driver } = arm.setup;
      const { joint, open, closed } = arm.gripper;
      const request = { joint, position: inputs.position ?? closed, maxEffort: inputs.force };
      const search = fingerContact(arm.chain.robot, { [joint]: open, ...driver.positions() }, arm.obstacles(), request);
      const expected = await context.hold(inSlices(search, context.signal));
      const { position, stalled } = await arm.grip(request, context);
      const object = stalled ? expected?.gripped : undefined;
      context.outputs.reached = position;
      context.outputs.object = object ?? '';
      if (object !== undefined) {
        const item = arms.workcell.get(object);
        const pose = arm.express(arm.whereIs(item), arm.chain.tip);
        arms.workcell.set(object, { ...item, pose, heldBy: arm.name }, context.blackboard);
      } else if (inputs.require_object && !stalled) {
        throw new ActionError('empty-grasp', 'The gripper closed on nothing.');
      } else if (inputs.require_object && expected) {
        throw new ActionError('empty-grasp', 'A finger was stopped by something that is not between the fingers.');
      }
    },
  });
}
