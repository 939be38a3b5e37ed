import { posesType, poseType } from '../../geometry/pose-ports.js';
import { input, output } from '../../tree/ports/port.js';
import type { PortType } from '../../tree/ports/port-type.js';
import { EMPTY_PATH, type Path } from '../path.js';
import type { Fleet } from './fleet.js';

const poses = posesType();

/** Paths are long and are read by several nodes after each plan, so each is checked only once. */
const checked = new WeakMap<object, Path>();

export function trusted(path: Path): Path {
  checked.set(path, path);
  return path;
}

/** The port type of a path: an object with `poses`, such as a `nav_msgs/Path`, or a list of poses. */
export const pathType: PortType<Path> = {
  name: 'path',
  parse: (text) => ({ poses: poses.parse(text) }),
  accept(value) {
    if (typeof value !== 'object' || value === null) return undefined;
    return checked.get(value) ?? { poses: poses.accept(value) ?? [] };
  },
  format: (path) => poses.format?.(path.poses) ?? '',
};

/** Nav2's trees read their paths before anything has written them. */
export function pathInput(description: string) {
  return input(pathType, { default: EMPTY_PATH, description });
}

const server_timeout = input.number({
  min: 0,
  optional: true,
  description: 'How long the server may take to answer, in milliseconds. Only a ROS 2 base uses it.',
});

export const ACTION_PORTS = {
  server_name: input.string({ optional: true, description: "The action server, in place of Nav2's default one." }),
  server_timeout,
};

export const SERVICE_PORTS = {
  service_name: input.string({ optional: true, description: 'The service to call.' }),
  server_timeout,
};

export const ERROR_PORTS = {
  error_code_id: output.integer({ description: "Nav2's result code: 0 after a success." }),
  error_msg: output.string({ description: 'The cause of a failure: empty after a success.' }),
};

export const FRAME_PORTS = {
  global_frame: input.string({ optional: true, description: "The frame of the robot's pose: `map` by default." }),
  robot_base_frame: input.string({ optional: true, description: "The robot's own frame: `base_link` by default." }),
};

/** For nodes that notice a new goal. As in Nav2, they watch the keys of these names unless told otherwise. */
export function watchedGoalPorts({ locations }: Fleet) {
  return {
    goal: input(poseType(locations), { optional: true, key: 'goal', description: 'The goal to watch.' }),
    goals: input(posesType(locations), { optional: true, key: 'goals', description: 'The goals to watch.' }),
  };
}
