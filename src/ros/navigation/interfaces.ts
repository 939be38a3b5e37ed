import type { CancelableMove } from '../../navigation/mobile-base.js';
import { ERROR_CODES as CODES } from '../../navigation/navigation-error.js';
import type { Nav2Release } from '../../navigation/release.js';
import type { RosNode } from '../ros-node.js';

/** One of Nav2's actions. Its type has its name. */
export interface Nav2Action {
  /** Its default server. */
  readonly server: string;
  readonly moves: boolean;
  /** The code that Nav2 writes from Kilted on when the server is slow to acknowledge. */
  readonly slowCode: number;
  readonly codes?: Readonly<Record<string, number>>;
}

const moving = (server: string, slowCode: number): Nav2Action => ({ server, moves: true, slowCode });
const computing = (server: string, slowCode: number): Nav2Action => ({ server, moves: false, slowCode });

export const ACTIONS = {
  NavigateToPose: moving('navigate_to_pose', CODES.navigateToPose.TIMEOUT),
  NavigateThroughPoses: moving('navigate_through_poses', CODES.navigateThroughPoses.TIMEOUT),
  FollowPath: moving('follow_path', CODES.followPath.CONTROLLER_TIMED_OUT),
  Spin: moving('spin', CODES.spin.TIMEOUT),
  BackUp: moving('backup', CODES.backUp.TIMEOUT),
  DriveOnHeading: moving('drive_on_heading', CODES.driveOnHeading.TIMEOUT),
  AssistedTeleop: moving('assisted_teleop', CODES.assistedTeleop.TIMEOUT),
  DockRobot: moving('dock_robot', CODES.dock.TIMEOUT),
  UndockRobot: moving('undock_robot', CODES.dock.TIMEOUT),
  FollowObject: { ...moving('follow_object', CODES.followObject.TIMEOUT), codes: CODES.followObject },
  ComputePathToPose: computing('compute_path_to_pose', CODES.computePathToPose.TIMEOUT),
  ComputePathThroughPoses: computing('compute_path_through_poses', CODES.computePathThroughPoses.TIMEOUT),
  SmoothPath: computing('smooth_path', CODES.smoothPath.TIMEOUT),
  ComputeRoute: computing('compute_route', CODES.route.TIMEOUT),
  ComputeAndTrackRoute: computing('compute_and_track_route', CODES.route.TIMEOUT),
} satisfies Record<string, Nav2Action>;

export type ActionName = keyof typeof ACTIONS;

const service = (name: string, server?: string, type = `nav2_msgs/srv/${name}`) => ({ type, server });

/** Nav2's services, with their default names. There are several costmaps to clear, so those have none. */
export const SERVICES = {
  IsPathValid: service('IsPathValid', 'is_path_valid'),
  GetCosts: service('GetCosts', 'global_costmap/get_cost_global_costmap'),
  Toggle: service('Toggle', 'collision_monitor/toggle'),
  ReinitializeGlobalLocalization: service('', 'reinitialize_global_localization', 'std_srvs/srv/Empty'),
  entire: service('ClearEntireCostmap'),
  aroundRobot: service('ClearCostmapAroundRobot'),
  aroundPose: service('ClearCostmapAroundPose'),
  exceptRegion: service('ClearCostmapExceptRegion'),
};

export type ServiceName = keyof typeof SERVICES;

export function actionOf(move: CancelableMove): ActionName {
  return (move[0].toUpperCase() + move.slice(1)) as ActionName;
}

/** Before Jazzy, docking is a package of its own, with the same actions. */
export function actionType(ros: RosNode, action: ActionName): string {
  const types = ['nav2_msgs', ...(action.endsWith('Robot') ? ['opennav_docking_msgs'] : [])].map(
    (name) => `${name}/action/${action}`,
  );
  return types.find((type) => ros.hasType(`${type}_Goal`)) ?? types[0];
}

/** The release whose nav2_msgs are sourced, by a field that each was the first to have. */
export function installedRelease({ session: { driver } }: RosNode): Nav2Release | undefined {
  const goal = driver.layoutOf('nav2_msgs/action/FollowPath_Goal')?.fields;
  if (!goal) return undefined;
  if (goal.has('path_handler_id')) return 'lyrical';
  if (!goal.has('progress_checker_id')) return 'humble';
  const goals = driver.layoutOf('nav2_msgs/action/ComputePathThroughPoses_Goal')?.fields.get('goals');
  return goals?.length ? 'jazzy' : 'kilted';
}
