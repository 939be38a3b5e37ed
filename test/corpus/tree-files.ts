import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { findMissionFiles } from '../../src/platform/read-mission-folder.js';
import { corpusPath } from './corpus-path.js';

export const treesFolder = corpusPath('corpus', 'trees');

/** Every mission, model and project file, relative to `treesFolder`. */
export const treeFiles = findMissionFiles(treesFolder).map((file) => relative(treesFolder, file));

const STUDIO = 'PickNikRobotics__moveit_studio_ur_ws';
const callsAbsent = (trees) => ({
  code: 'unknown-tree',
  why: `It calls ${trees}, which MoveIt Studio takes from other files of its library. It includes none.`,
});

/** The files in which `check --allow-unknown` finds errors, and why each is really wrong or incomplete. */
export const wrongFiles = {
  'BehaviorTree__Groot/issue_3.xml': { code: 'child-count', why: 'Its only tree has no node.' },
  'BehaviorTree__Groot/show_all.xml': {
    code: 'bad-literal',
    why: 'A SetBlackboard has output_key="": it names no key.',
  },
  [`${STUDIO}/wrist_snap.xml`]: {
    code: 'unknown-tree',
    why: "main_tree_to_execute begins with a space; the tree's ID does not.",
  },
  [`${STUDIO}/14_solution_-_load_from_file_execute.xml`]: callsAbsent('"Close Gripper"'),
  [`${STUDIO}/move_along_path.xml`]: callsAbsent('"Move to Waypoint"'),
  [`${STUDIO}/move_to_a_stampedpose.xml`]: callsAbsent('"Wait for Trajectory Approval if User Available"'),
  [`${STUDIO}/object_inspection.xml`]: callsAbsent('"Move to Waypoint" and "Estimate Object Pose"'),
  [`${STUDIO}/pick_place_object.xml`]: callsAbsent('"Move to Waypoint" and "Wait for Trajectory Approval…"'),
  [`${STUDIO}/request_teleoperation.xml`]: callsAbsent('"Close Gripper", "Move to Pose" and three more'),
  [`${STUDIO}/teleoperate.xml`]: callsAbsent('"Request Teleoperation"'),
};

/** The palette that a file's project keeps beside it, if there is one. */
export function paletteOf(file) {
  const release = /navigation2\/([a-z]+)__/.exec(file)?.[1];
  const names = [`${release}__nav2_tree_nodes.xml`, 'models.xml', 'actions.xml'];
  return names.map((name) => join(treesFolder, dirname(file), name)).find((path) => existsSync(path));
}
