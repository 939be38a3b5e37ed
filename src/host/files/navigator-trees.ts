import { missionFiles, readMission } from '../../platform/read-mission.js';
import { listXmlFiles } from '../../platform/read-mission-folder.js';
import { InputError } from '../../text/diagnostic.js';
import type { TreeDefinition } from '../../tree/definition.js';

/** Where a navigator's trees are. */
export interface TreeFolders {
  /** A goal may name the files in these, and no others. */
  readonly folders: readonly string[];
  /** Trees in these can be named, and called, by their IDs. */
  readonly searchFolders: readonly string[];
}

async function treeWithId(id: string, { searchFolders }: TreeFolders): Promise<TreeDefinition> {
  for (const file of searchFolders.flatMap(listXmlFiles)) {
    // A file with a mistake must not hide the others.
    const definition = await readMission(file, { subtrees: searchFolders, tree: id }).catch(() => undefined);
    if (definition?.trees.some((tree) => tree.id === id)) return { ...definition, mainTree: id };
  }
  throw InputError.at(
    { file: id },
    'unknown-tree',
    'No tree in bt_search_directories has this ID. A file must end in .xml.',
  );
}

/** As in Lyrical, a name that does not end in `.xml` is the ID of a tree. */
export function readOwnersTree(name: string, where: TreeFolders): Promise<TreeDefinition> {
  return name.endsWith('.xml') ? readMission(name, { subtrees: where.searchFolders }) : treeWithId(name, where);
}

/** Nav2 would read any file that a goal names. The refusal is the same whether or not the file exists. */
export async function readGoalsTree(name: string, where: TreeFolders): Promise<TreeDefinition> {
  if (!name.endsWith('.xml')) return treeWithId(name, where);
  const { file } = missionFiles({ allowedFolders: where.folders }).locate({ path: name }, name);
  return readOwnersTree(file, where);
}
