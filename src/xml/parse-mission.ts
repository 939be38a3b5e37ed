import { type Diagnostic, InputError, warningAt } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import {
  calledTree,
  type FormatVersion,
  type ModelDefinition,
  nodesOf,
  type TreeDefinition,
} from '../tree/definition.js';
import { FileLoader, type LoadedFile } from './file-loader.js';
import { linkBareCalls } from './link-calls.js';
import type { MissionFiles } from './mission-files.js';
import { callsIn, SubtreeFolders } from './subtree-folders.js';
import { addTree, type TreeTable } from './tree-table.js';

export type { MissionFiles, MissionInclude } from './mission-files.js';

/** How to read a mission. */
export interface ParseMissionOptions {
  /** The name of the text in messages, and the file that its includes are relative to. Default: `mission.xml`. */
  readonly file?: string;
  /** The version of files that have no `BTCPP_format`. Default: told from what each file uses, else 3. */
  readonly format?: FormatVersion;
  /** The ID of the tree to run, in place of `main_tree_to_execute`. */
  readonly tree?: string;
  /** The way to included files and to the folders of subtrees. Without it, an `<include>` is refused. */
  readonly files?: MissionFiles;
}

/**
 * Reads a mission in the XML of BehaviorTree.CPP 2, 3 or 4, Nav2 or Groot.
 *
 * @throws InputError with every fault in its structure. Nodes and ports are checked later, against an executor's nodes.
 */
export function parseMission(xml: string, options: ParseMissionOptions = {}): TreeDefinition {
  const { definition, errors } = parseLeniently(xml, options);
  if (errors.length > 0) throw new InputError(errors);
  return definition;
}

/** Refuses what was passed for a definition and is none, as a promise or the bytes of a file are. */
export function needDefinition(value: TreeDefinition, name = 'A mission'): TreeDefinition {
  if (Array.isArray(value?.trees)) return value;
  throw new TypeError(`${name} is a string of XML, or what parseMission or "await readMission" gives.`);
}

/** The `TreeNodesModel` entries of files that are given as XML or as definitions. */
export function modelsIn(sources: readonly (string | TreeDefinition)[]): ModelDefinition[] {
  const read = (source: string | TreeDefinition): TreeDefinition =>
    typeof source === 'string'
      ? parseMission(source, { file: 'models.xml' })
      : needDefinition(source, 'Each of "models"');
  return sources.flatMap((source) => read(source).models);
}

/** A mission that may have errors. With any, the definition is fit for checking and not for running. */
export interface LenientReading {
  readonly definition: TreeDefinition;
  readonly errors: readonly Diagnostic[];
  /** False if an include failed. */
  readonly complete: boolean;
  /** The file and its includes, the file itself last. */
  readonly files: readonly LoadedFile[];
}

/** Reads past as many errors as it can. Throws only if the text is no mission at all. */
export function parseLeniently(xml: string, options: ParseMissionOptions = {}): LenientReading {
  const { file = 'mission.xml', format, files } = options;
  if (typeof xml !== 'string') throw new TypeError('The XML of a mission is a string. For a file, use readMission.');
  if (format !== undefined && ![2, 3, 4].includes(format)) {
    throw new RangeError(`format is ${JSON.stringify(format)}. It must be the number 2, 3 or 4.`);
  }
  const loader = new FileLoader(files, format);
  const { diagnostics, loaded } = loader;
  const top = loader.load(xml, file);

  const table: TreeTable = new Map();
  for (const tree of loaded.flatMap(({ trees }) => trees)) {
    addTree(table, tree, top.format === 4 ? 'last' : 'first', diagnostics);
  }
  const mainTree = options.tree ?? mainTreeOf(top, loaded, table);
  let models = loaded.flatMap((each) => each.models);
  if (files) {
    const calls = [...table.values()].flatMap((tree) => callsIn(tree));
    if (mainTree !== undefined) calls.push({ id: mainTree, place: { file } });
    models = [...new SubtreeFolders(files, format).supply(calls, table, diagnostics), ...models];
  }
  if (top.mainTree && options.tree === undefined && !table.has(top.mainTree.value) && loader.complete) {
    const { value, position } = top.mainTree;
    const advice = didYouMean(value, table.keys(), 'Name one of its trees in main_tree_to_execute.');
    diagnostics.push(warningAt(position, 'unknown-tree', `The mission has no tree "${value}".${advice}`));
  }

  const trees = linkBareCalls([...table.values()], { mainTree, models }, diagnostics);
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  return {
    definition: { file, ...(mainTree !== undefined && { mainTree }), trees, models, warnings },
    errors: diagnostics.filter(({ severity }) => severity === 'error'),
    complete: loader.complete,
    files: loaded,
  };
}

/** The tree that is named, or else the only one that no other calls. A Groot project has none of its own. */
function mainTreeOf(top: LoadedFile, loaded: readonly LoadedFile[], table: TreeTable): string | undefined {
  if (top.mainTree) return top.mainTree.value;
  const named = new Set(loaded.flatMap(({ mainTree }) => mainTree?.value ?? []));
  const candidates =
    top.trees.length > 0 ? top.trees.map(({ id }) => id) : [...(named.size > 0 ? named : table.keys())];
  if (candidates.length === 1) return candidates[0];
  // Before version 4, a tree may be called by its bare name.
  const called = new Set(
    [...table.values()].flatMap(({ id, root }) =>
      nodesOf(root).flatMap((node) => calledTree(node) ?? (node.type === id ? [] : node.type)),
    ),
  );
  const uncalled = candidates.filter((id) => !called.has(id));
  return uncalled.length === 1 ? uncalled[0] : undefined;
}
