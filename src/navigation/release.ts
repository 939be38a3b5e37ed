import { attributeOf, type NodeDefinition, nodesOf, type TreeDefinition } from '../tree/definition.js';

/** Oldest first. */
export const NAV2_RELEASES = ['humble', 'jazzy', 'kilted', 'lyrical'] as const;

/** A release of Nav2, by the name of its ROS distribution. */
export type Nav2Release = (typeof NAV2_RELEASES)[number];

export function isAtLeast(release: Nav2Release, oldest: Nav2Release): boolean {
  return NAV2_RELEASES.indexOf(release) >= NAV2_RELEASES.indexOf(oldest);
}

/** The nodes, and the ports as `Node.port`, that a release was the first to have. Newest first. */
const NOVELTIES: readonly (readonly [Nav2Release, ReadonlySet<string>])[] = (
  [
    [
      'lyrical',
      `ValidatePath IsGoalNearby IsWithinPathTrackingBounds PathHandlerSelector CheckPoseOccupancy CheckStopStatus
      FollowObject CancelFollowObject ToggleCollisionMonitor PauseResumeController PersistentSequence
      FollowPath.tracking_feedback FollowPath.path_handler_id ComputePathToPose.viapoints
      ComputePathThroughPoses.last_reached_index TruncatePathLocal.robot_base_frame`,
    ],
    [
      'kilted',
      `AppendGoalPoseToGoals ExtractRouteNodesAsGoals GetNextFewGoals IsStopped RemoveInCollisionGoals
      WouldARouteRecoveryHelp RemovePassedGoals.input_waypoint_statuses GoalUpdater.input_goals`,
    ],
  ] as const
).map(([release, names]) => [release, new Set(names.split(/\s+/))]);

function allNodes({ trees }: TreeDefinition): NodeDefinition[] {
  return trees.flatMap(({ root }) => nodesOf(root));
}

/** The oldest release from Jazzy on that has all of the file's nodes and ports. */
export function releaseShownBy(definition: TreeDefinition): Nav2Release {
  const names = allNodes(definition).flatMap(({ type, attributes }) => [
    type,
    ...attributes.map(({ name }) => `${type}.${name}`),
  ]);
  return NOVELTIES.find(([, novelties]) => names.some((name) => novelties.has(name)))?.[0] ?? 'jazzy';
}

function leavesWrapOpen(node: NodeDefinition): boolean {
  return node.type === 'RoundRobin' && !attributeOf(node, 'wrap_around');
}

/** Whether the releases differ in what the file means. */
export function dependsOnRelease(definition: TreeDefinition): boolean {
  return allNodes(definition).some(leavesWrapOpen);
}

function withoutWrapping(node: NodeDefinition): NodeDefinition {
  const added = leavesWrapOpen(node) ? [{ name: 'wrap_around', value: 'false', position: node.position }] : [];
  return { ...node, attributes: [...node.attributes, ...added], children: node.children.map(withoutWrapping) };
}

/** The file with that release's meaning written out: from Lyrical on, a `RoundRobin` ends after its last child. */
export function asMeantBy(release: Nav2Release, definition: TreeDefinition): TreeDefinition {
  if (!isAtLeast(release, 'lyrical')) return definition;
  return { ...definition, trees: definition.trees.map((tree) => ({ ...tree, root: withoutWrapping(tree.root) })) };
}
