import { bearing, planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import { quaternionFromYaw } from '../../geometry/quaternion.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { atOnce } from '../../tree/slices.js';
import { pathOf } from '../path.js';
import { pathInput, pathType, trusted } from './ports.js';

export const truncatePath: NodeType = syncAction('TruncatePath', {
  description: 'Ends a path short of its goal, facing it. At least two poses are kept.',
  ports: {
    input_path: pathInput('The whole path.'),
    distance: input.number({ default: 1, min: 0, description: 'How far from the goal to end, in metres.' }),
    output_path: output(pathType, { description: 'The shorter path.' }),
  },
  pure: true,
  run({ input_path, distance }) {
    const poses = [...input_path.poses];
    const goal = poses.at(-1)?.position;
    if (!goal) return { output_path: input_path };
    while (poses.length > 2 && planarDistance(poses[poses.length - 1].position, goal) < distance) poses.pop();
    const last = poses.pop() as Pose;
    poses.push(
      last.position === goal ? last : { ...last, orientation: quaternionFromYaw(bearing(last.position, goal)) },
    );
    return { output_path: trusted(atOnce(pathOf(poses))) };
  },
});

export const concatenatePaths: NodeType = syncAction('ConcatenatePaths', {
  description: 'Joins two paths. Fails if both are empty.',
  ports: {
    input_path1: pathInput('The first part.'),
    input_path2: pathInput('The second part.'),
    output_path: output(pathType, { description: 'The joined path.' }),
  },
  pure: true,
  run({ input_path1, input_path2 }, context) {
    const poses = [...input_path1.poses, ...input_path2.poses];
    return poses.length > 0
      ? { output_path: trusted(atOnce(pathOf(poses))) }
      : context.fail('empty-path', 'Both paths are empty.');
  },
});

export const getPoseFromPath: NodeType = syncAction('GetPoseFromPath', {
  description: 'Writes one pose of a path.',
  ports: {
    path: pathInput('The path.'),
    index: input.integer({ default: 0, description: 'From 0. A negative one counts from the end: -1 is the last.' }),
    pose: output(poseType(), { description: 'The pose.' }),
  },
  pure: true,
  run({ path: { poses }, index }, context) {
    const pose = poses.at(index);
    return pose ? { pose } : context.fail('no-such-pose', `A path of ${poses.length} poses has none at ${index}.`);
  },
});
