import { type Diagnostic, InputError } from '../text/diagnostic.js';
import type { TreeDefinition } from '../tree/definition.js';
import { type CheckDefinitionOptions, checkDefinition } from '../xml/check/check-definition.js';
import { withoutSuppressed } from '../xml/check/suppressions.js';
import { modelsIn, type ParseMissionOptions, parseLeniently } from '../xml/parse-mission.js';
import { catalogOf, treesOf } from './catalog.js';
import type { Executor, Plugin } from './executor.js';
import type { Vocabulary } from './plugin.js';

/** What a mission is checked against: the options of the executor that is to run it, and what stands for absent code. */
export interface CheckMissionOptions extends Vocabulary, ParseMissionOptions {
  readonly plugins?: readonly Plugin[];
  /** Files, such as a palette, whose `TreeNodesModel` entries stand for nodes: as XML or as definitions. */
  readonly models?: readonly (string | TreeDefinition)[];
  /** Makes warnings of nodes that are neither defined nor modelled, and of misfits with a plugin's node. */
  readonly allowUnknown?: boolean;
  /** Warns of the nodes and the parts of scripts and ports that BehaviorTree.CPP 4 lacks. */
  readonly portable?: boolean;
  /** The keys that the mission is given at its start. */
  readonly given?: readonly string[];
}

/**
 * Every problem that can be found in a mission without running it, in the order of files and lines.
 * XML that cannot be read is one of them, and does not throw.
 */
export function checkMission(source: string | TreeDefinition, options: CheckMissionOptions = {}): Diagnostic[] {
  try {
    const reading =
      typeof source === 'string' ? parseLeniently(source, options) : { definition: source, errors: [], complete: true };
    const found = checkDefinition(reading, catalogOf(options), checkerOptions(options));
    return withoutSuppressed(found, (file) =>
      typeof source === 'string' && file === reading.definition.file ? source : undefined,
    );
  } catch (error) {
    if (error instanceof InputError) return [...error.diagnostics];
    throw error;
  }
}

/** Every problem of a command's mission, with an executor's nodes and trees. Without XML, `tree` names the mission. */
export function checkCommand(executor: Executor, xml: string | undefined, tree: string | undefined): Diagnostic[] {
  const { vocabulary, commands } = executor;
  const found = xml === undefined ? [] : checkMission(xml, { ...vocabulary, files: commands.reach.files, tree });
  try {
    if (found.every(({ severity }) => severity !== 'error')) commands.check({ missionPlan: xml, tree });
    return found;
  } catch (error) {
    if (error instanceof InputError) return [...found, ...error.diagnostics];
    throw error;
  }
}

export function checkerOptions(options: CheckMissionOptions): CheckDefinitionOptions {
  const { nodes: own, plugins = [], models = [], allowUnknown, given, portable } = options;
  const trees = treesOf(options);
  const brought = treesOf({ plugins });
  const keysGivenTo = (tree: string) => plugins.map((plugin) => plugin.keysGivenTo?.(tree)).find(Boolean);
  return { own, allowUnknown, given, portable, trees, brought, keysGivenTo, models: modelsIn(models) };
}
