import {
  attributeOf,
  type BehaviorTreeDefinition,
  calledTree,
  type NodeDefinition,
  nodesOf,
  type TreeDefinition,
} from '../tree/definition.js';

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

function dependsOnRelease({ root }: BehaviorTreeDefinition): boolean {
  const isBelow = (node: NodeDefinition): boolean => leavesWrapOpen(node) || node.children.some(isBelow);
  return isBelow(root);
}

function withoutWrapping(node: NodeDefinition): NodeDefinition {
  const added = leavesWrapOpen(node) ? [{ name: 'wrap_around', value: 'false', position: node.position }] : [];
  return { ...node, attributes: [...node.attributes, ...added], children: node.children.map(withoutWrapping) };
}

/** The mission's own trees, and the known ones that it starts with or calls. */
function treesUsed(
  { trees }: TreeDefinition,
  main: string | undefined,
  known: ReadonlyMap<string | undefined, BehaviorTreeDefinition>,
): BehaviorTreeDefinition[] {
  const used = new Set([...trees, ...[known.get(main) ?? []].flat()]);
  for (const { root } of used) {
    for (const called of nodesOf(root).flatMap((node) => known.get(calledTree(node)) ?? [])) used.add(called);
  }
  return [...used];
}

interface Meaning {
  readonly definition: TreeDefinition;
  /** Absent if it makes no difference to the trees that the mission uses. */
  readonly release?: Nav2Release;
}

/**
 * The mission with its release's meaning written out: from Lyrical on, a `RoundRobin` ends after its last child. It gets
 * its own copy of each tree of the libraries that this changes, also of one that only a recovery would call.
 */
export function asMeantBy(
  given: Nav2Release | undefined,
  definition: TreeDefinition,
  tree: string | undefined,
  libraries: readonly TreeDefinition[],
): Meaning {
  const { trees: own, mainTree = own.length === 1 ? own[0].id : undefined } = definition;
  const known = new Map(
    [definition, ...libraries].toReversed().flatMap(({ trees }) => trees.map((each) => [each.id, each])),
  );
  if (![...known.values()].some(dependsOnRelease)) return { definition };
  const used = treesUsed(definition, tree ?? mainTree, known);
  const meant = given ?? releaseShownBy({ ...definition, trees: used });
  const release = used.some(dependsOnRelease) ? meant : undefined;
  const changed = isAtLeast(meant, 'lyrical') ? [...known.values()].filter(dependsOnRelease) : [];
  if (changed.length === 0) return { definition, release };
  const trees = [...new Set([...own, ...changed])].map((each) => ({ ...each, root: withoutWrapping(each.root) }));
  return { definition: { ...definition, mainTree, trees }, release };
}
