/** Nodes that find the robot on a path. They remember the path and the place, through resets too. */
import { planarDistance } from '../../geometry/planar.js';
import type { Pose } from '../../geometry/pose.js';
import { poseType } from '../../geometry/pose-ports.js';
import { angleBetween } from '../../geometry/quaternion.js';
import { condition } from '../../tree/define/condition.js';
import { syncAction } from '../../tree/define/sync-action.js';
import type { NodeType } from '../../tree/node-type.js';
import { input, output } from '../../tree/ports/port.js';
import { fingerprintOf, type Path } from '../path.js';
import { lengthFrom } from '../tracking.js';
import type { Fleet } from './fleet.js';
import { FRAME_PORTS, pathInput, pathType, trusted } from './ports.js';
import { NO_POSE } from './robot-state.js';

interface Place {
  path?: number;
  nearest: number;
}

const nowhere = (): Place => ({ nearest: 0 });

const max_robot_pose_search_dist = input.number({
  default: -1,
  description: 'How far on from its last place to look for the robot, in metres. A negative one is the whole path.',
});

/** The index of the farthest pose in that direction within the distance along the path. A negative one is no limit. */
function lastWithin(poses: readonly Pose[], start: number, distance: number, direction: 1 | -1): number {
  let index = start;
  for (let covered = 0; poses[index + direction]; index += direction) {
    covered += planarDistance(poses[index].position, poses[index + direction].position);
    if (distance >= 0 && covered > distance) break;
  }
  return index;
}

/** Moves the place on to the pose that is nearest to `here`, with a radian of heading counting for `weight` metres. */
function advance(place: Place, path: Path, here: Pose, range: number, weight = 0): number {
  const first = range >= 0 && place.path === fingerprintOf(path) ? place.nearest : 0;
  const gaps = path.poses
    .slice(first, lastWithin(path.poses, first, range, 1) + 1)
    .map(({ position, orientation }) =>
      Math.hypot(planarDistance(position, here.position), weight * angleBetween(orientation, here.orientation)),
    );
  place.path = fingerprintOf(path);
  place.nearest = first + gaps.lastIndexOf(gaps.reduce((least, gap) => Math.min(least, gap)));
  return place.nearest;
}

export function truncatePathLocal(fleet: Fleet): NodeType {
  return syncAction('TruncatePathLocal', {
    description: 'Keeps the part of a path that lies around the robot.',
    ports: {
      input_path: pathInput('The whole path.'),
      distance_forward: input.number({
        default: 8,
        description: 'How much to keep ahead, in metres. Negative is all.',
      }),
      distance_backward: input.number({ default: 4, min: 0, description: 'How much to keep behind, in metres.' }),
      pose: input(poseType(fleet.locations), { optional: true, description: "In place of the robot's pose." }),
      robot_base_frame: FRAME_PORTS.robot_base_frame,
      robot_frame: input.string({ optional: true, description: 'The same, under its name before Lyrical.' }),
      transform_tolerance: input.number({ optional: true, description: 'Has no effect: a pose is never waited for.' }),
      angular_distance_weight: input.number({
        default: 0,
        description: 'How many metres a radian of heading counts for, in finding the nearest pose.',
      }),
      max_robot_pose_search_dist,
      output_path: output(pathType, { description: 'The part that is kept.' }),
      ...fleet.port,
    },
    state: nowhere,
    pure: true,
    run(inputs, context) {
      const { input_path: path, max_robot_pose_search_dist: range, angular_distance_weight: weight } = inputs;
      const { poses } = path;
      const frames = { globalFrame: poses[0]?.frame, baseFrame: inputs.robot_base_frame || inputs.robot_frame };
      const here = inputs.pose ?? fleet.get(inputs.robot).base.pose(frames);
      if (!here) return context.fail(...NO_POSE);
      if (poses.length === 0) return { output_path: path };
      const nearest = advance(context.state, path, here, range, weight);
      const from = lastWithin(poses, nearest, inputs.distance_backward, -1);
      const to = lastWithin(poses, nearest, inputs.distance_forward, 1);
      return { output_path: trusted({ poses: poses.slice(from, to + 1) }) };
    },
  });
}

export function isGoalNearby(fleet: Fleet): NodeType {
  return condition('IsGoalNearby', {
    description: 'Whether the rest of a path is shorter than a distance. It is false for an empty path.',
    ports: {
      path: pathInput('The path.'),
      proximity_threshold: input.number({ default: 1, min: 0, description: 'In metres, along the path.' }),
      max_robot_pose_search_dist,
      ...fleet.port,
      ...FRAME_PORTS,
    },
    state: nowhere,
    test({ path, ...inputs }, context) {
      if (path.poses.length === 0) return false;
      const frames = { globalFrame: path.poses[0].frame ?? inputs.global_frame, baseFrame: inputs.robot_base_frame };
      const here = fleet.get(inputs.robot).base.pose(frames);
      if (!here) return context.fail(...NO_POSE);
      const nearest = advance(context.state, path, here, inputs.max_robot_pose_search_dist);
      return lengthFrom(path, nearest) < inputs.proximity_threshold;
    },
  });
}
