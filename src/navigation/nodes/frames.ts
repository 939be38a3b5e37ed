import { type Point, planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import { composePoses } from '../../geometry/transform.js';
import { condition } from '../../tree/define/condition.js';
import type { NodeType } from '../../tree/node-type.js';
import { input } from '../../tree/ports/port.js';
import type { Fleet } from './fleet.js';

export function arePosesNear(fleet: Fleet): NodeType {
  const pose = input(poseType(fleet.locations), { description: "A pose, or a location's name." });
  return condition('ArePosesNear', {
    description: 'Whether two poses are near each other, whatever their headings.',
    ports: {
      ref_pose: pose,
      target_pose: pose,
      tolerance: input.number({ default: 0.5, min: 0, description: 'In metres.' }),
      global_frame: input.string({
        optional: true,
        description: 'Where poses in different frames are compared: `map` by default.',
      }),
      ...fleet.port,
    },
    test({ ref_pose, target_pose, tolerance, global_frame: globalFrame, robot }, context) {
      const placeOf = (given: Pose): Point | undefined => {
        if (!given.frame || given.frame === globalFrame || ref_pose.frame === target_pose.frame) return given.position;
        const origin = fleet.get(robot).base.pose({ globalFrame, baseFrame: given.frame });
        return origin && composePoses(origin, given).position;
      };
      const [a, b] = [placeOf(ref_pose), placeOf(target_pose)];
      if (a && b) return planarDistance(a, b) <= tolerance;
      return context.fail('no-pose', `It is not known where the frame "${(a ? target_pose : ref_pose).frame}" is.`);
    },
  });
}

/** Remembers, through resets too, that it has found the transform. */
export function transformAvailable(fleet: Fleet): NodeType {
  return condition('TransformAvailable', {
    description: 'Whether the transform between two frames is known, or has been. A simulated base knows all.',
    ports: {
      parent: input.string({ description: 'One frame, such as `map`.' }),
      child: input.string({ description: 'The other, such as `base_link`.' }),
      ...fleet.port,
    },
    state: () => ({ wasFound: false }),
    test({ parent, child, robot }, { state }) {
      state.wasFound ||= fleet.get(robot).base.pose({ globalFrame: parent, baseFrame: child }) !== undefined;
      return state.wasFound;
    },
  });
}

export const initialPoseReceived: NodeType = condition('InitialPoseReceived', {
  description: 'Whether its port, or else the key of the same name, is true. As in Nav2, the owner must set that.',
  ports: {
    initial_pose_received: input.boolean({
      default: false,
      key: 'initial_pose_received',
      description: 'Whether the robot has been told where it is.',
    }),
  },
  test: (inputs) => inputs.initial_pose_received,
});
