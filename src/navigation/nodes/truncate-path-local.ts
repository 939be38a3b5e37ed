import { planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import { angleBetween } from '../../geometry/quaternion.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { fingerprintOf } from '../path.js';
import type { Fleet } from './fleet.js';
import { pathInput, pathType, trusted } from './ports.js';
import { NO_POSE } from './robot-state.js';

/** Remembers the path and where on it the robot last was, through resets too. */
export function truncatePathLocal(fleet: Fleet): NodeType {
  return syncAction('TruncatePathLocal', {
    description: 'Keeps the part of a path that lies around the robot.',
    ports: {
      input_path: pathInput('The whole path.'),
      distance_forward: input.number({ default: 8, min: 0, description: 'How much to keep ahead, in metres.' }),
      distance_backward: input.number({ default: 4, min: 0, description: 'How much to keep behind, in metres.' }),
      pose: input(poseType(fleet.locations), { optional: true, description: "In place of the robot's pose." }),
      robot_frame: input.string({ optional: true, description: "The robot's own frame: `base_link` by default." }),
      transform_tolerance: input.number({ optional: true, description: 'Has no effect: a pose is never waited for.' }),
      angular_distance_weight: input.number({
        default: 0,
        description: 'How many metres a radian of heading counts for, in finding the nearest pose.',
      }),
      max_robot_pose_search_dist: input.number({
        optional: true,
        min: 0,
        description: 'How far on from its last place to look for the robot, in metres. By default, on the whole path.',
      }),
      output_path: output(pathType, { description: 'The part that is kept.' }),
      ...fleet.port,
    },
    state: (): { path?: number; nearest: number } => ({ nearest: 0 }),
    pure: true,
    run(inputs, context) {
      const { input_path: path, max_robot_pose_search_dist: range, angular_distance_weight: weight } = inputs;
      const { poses } = path;
      const frames = { globalFrame: poses[0]?.frame, baseFrame: inputs.robot_frame };
      const here = inputs.pose ?? fleet.get(inputs.robot).base.pose(frames);
      if (!here) return context.fail(...NO_POSE);
      if (poses.length === 0) return { output_path: path };

      const { state } = context;
      const first = range !== undefined && state.path === fingerprintOf(path) ? state.nearest : 0;
      const gaps = poses
        .slice(first, lastWithin(poses, first, range ?? Infinity, 1) + 1)
        .map(({ position, orientation }) =>
          Math.hypot(planarDistance(position, here.position), weight * angleBetween(orientation, here.orientation)),
        );
      state.path = fingerprintOf(path);
      state.nearest = first + gaps.lastIndexOf(gaps.reduce((least, gap) => Math.min(least, gap)));
      const from = lastWithin(poses, state.nearest, inputs.distance_backward, -1);
      const to = lastWithin(poses, state.nearest, inputs.distance_forward, 1);
      return { output_path: trusted({ poses: poses.slice(from, to + 1) }) };
    },
  });
}

/** The index of the farthest pose in that direction that is no more than the distance away along the path. */
function lastWithin(poses: readonly Pose[], start: number, distance: number, direction: 1 | -1): number {
  let index = start;
  for (let covered = 0; poses[index + direction]; index += direction) {
    covered += planarDistance(poses[index].position, poses[index + direction].position);
    if (covered > distance) break;
  }
  return index;
}
