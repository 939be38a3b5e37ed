/** The parameters of Nav2's bt_navigator, from Humble to Lyrical. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../text/diagnostic.js';
import { findShared } from '../rcl/load.js';
import type { RosNode } from '../ros-node.js';
import { DEFAULT_KEYS, type NavigatorKeys, THROUGH_POSES, TO_POSE } from './goal-kinds.js';

export interface NavigatorParameters {
  /** The default tree of each action that is served: a file, or the ID of a tree in `folders`. */
  readonly tree?: string;
  readonly throughPosesTree?: string;
  /** Where the trees are that a goal may name. */
  readonly folders: readonly string[];
  /** Those of them whose trees can be called by their IDs. */
  readonly searchFolders: readonly string[];
  readonly alwaysReload: boolean;
  readonly beatMs: number;
  /** The libraries of nodes that are not Nav2's own. */
  readonly libraries: readonly string[];
  readonly keys: NavigatorKeys;
}

const NAV2_LIBRARY = /^(nav2_|opennav_(un)?dock_)\w+$/;

/** Why each of these has no effect. One with a second entry matters only if it has another value than that. */
const WITHOUT_EFFECT: readonly (readonly [names: RegExp, why: string, harmless?: (value: unknown) => boolean])[] = [
  [
    /^(default_(server|cancel)_timeout|wait_for_service_timeout)$/,
    'servers are given server_timeout_msec and grace_msec',
  ],
  [/^(transform_tolerance|filter_duration|\w+\.?search_window)$/, 'the latest pose and speed are used'],
  [/^action_server_result_timeout$/, 'results are kept for 10 s'],
  [/^enable_groot_monitoring$/, 'set groot2_port to watch a goal', (value) => !value],
  [/^\w+\.enable_groot_monitoring$/, '', () => true],
  [/^(\w+\.)?groot_\w+$/, '', () => true],
  [/introspection_mode$/, 'services are not introspected', (value) => value === 'disabled'],
  [/^\w+\.plugin$/, 'a navigator plugin cannot be loaded', (value) => /^nav2_bt_navigator[:/]/.test(`${value}`)],
];

function defaultTree(ros: RosNode, parameter: string, stockFile: string): string {
  const stock = findShared(join('nav2_bt_navigator', 'behavior_trees', stockFile), process.env);
  const tree = ros.parameter(parameter, stock ?? '') || stock;
  if (tree) return tree;
  const message = 'It is not set, and nav2_bt_navigator, which has the default tree, is not installed. Name a file.';
  throw InputError.at({ file: parameter }, 'bad-parameter', message);
}

function keysOf(ros: RosNode): NavigatorKeys {
  // Lyrical has moved these below the name of their action.
  const key = (name: string, fallback: string, ...actions: string[]): string =>
    [name, ...actions.map((action) => `${action}.${name}`)].reduce(
      (value, each) => ros.parameter(each, value),
      fallback,
    );
  const both = [TO_POSE.server, THROUGH_POSES.server];
  const prefixes = ros.parameter('error_code_name_prefixes', []);
  const errorCodes = [...ros.parameter('error_code_names', []), ...prefixes.map((prefix) => `${prefix}_error_code`)];
  return {
    goal: key('goal_blackboard_id', DEFAULT_KEYS.goal, TO_POSE.server),
    goals: key('goals_blackboard_id', DEFAULT_KEYS.goals, THROUGH_POSES.server),
    path: key('path_blackboard_id', DEFAULT_KEYS.path, ...both),
    trackingFeedback: key('tracking_feedback_blackboard_id', DEFAULT_KEYS.trackingFeedback, ...both),
    waypointStatuses: key('waypoint_statuses_blackboard_id', DEFAULT_KEYS.waypointStatuses, THROUGH_POSES.server),
    errorCodes: errorCodes.length > 0 ? errorCodes : DEFAULT_KEYS.errorCodes,
  };
}

export function readNavigatorParameters(ros: RosNode): NavigatorParameters {
  const navigators = ros.parameter('navigators', [TO_POSE.server, THROUGH_POSES.server]);
  for (const name of navigators.filter((each) => each !== TO_POSE.server && each !== THROUGH_POSES.server))
    ros.log('warning', `navigators: "${name}" is not served. Only Nav2's own two are.`);
  const treeOf = (action: string, parameter: string, stockFile: string) =>
    navigators.includes(action) ? defaultTree(ros, parameter, stockFile) : undefined;
  const tree = treeOf(TO_POSE.server, 'default_nav_to_pose_bt_xml', 'navigate_to_pose_w_replanning_and_recovery.xml');
  const throughPosesTree = treeOf(
    THROUGH_POSES.server,
    'default_nav_through_poses_bt_xml',
    'navigate_through_poses_w_replanning_and_recovery.xml',
  );
  const searchFolders = ros.parameter('bt_search_directories', []);
  const stock = findShared(join('nav2_bt_navigator', 'behavior_trees'), process.env);
  const besideTrees = [tree, throughPosesTree].flatMap((file) => (file && existsSync(file) ? dirname(file) : []));
  return {
    tree,
    throughPosesTree,
    folders: [...new Set([...searchFolders, ...besideTrees, ...(stock ? [stock] : [])])],
    searchFolders,
    alwaysReload: ros.parameter('always_reload_bt_xml', false),
    beatMs: ros.parameter('bt_loop_duration', 10),
    libraries: ros.parameter('plugin_lib_names', []).filter((name) => !NAV2_LIBRARY.test(name)),
    keys: keysOf(ros),
  };
}

/** Call it when all parameters have been read. Says which of those that were given have no effect, and why. */
export function reportUnusedParameters(ros: RosNode): void {
  const byReason = new Map<string, string[]>();
  for (const [name, value] of ros.session.driver.unusedParameters()) {
    const [, why = 'it is not a parameter of this node', harmless] =
      WITHOUT_EFFECT.find(([names]) => names.test(name)) ?? [];
    if (!harmless?.(value)) byReason.set(why, [...(byReason.get(why) ?? []), name]);
  }
  for (const [why, names] of byReason) ros.log('warning', `Without effect: ${names.join(', ')} (${why}).`);
}
