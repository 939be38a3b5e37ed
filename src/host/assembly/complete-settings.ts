// What a mission adds to the settings that it is run with, when it has an executor to itself.
import { attributeOf, type NodeDefinition, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { referencedKey } from '../../tree/ports/reference.js';
import type { ExecutorSettings, RobotSettings } from '../executor-settings.js';
import { databaseBeside, inFolderOf, namedAfter } from '../files/files-beside.js';
import { pluginIndex } from './plugin-index.js';

/** The settings with the files beside the mission, where they name no others, and with the robots that it names. */
export function completeFor(settings: ExecutorSettings, mission: TreeDefinition): ExecutorSettings {
  const { file, trees } = mission;
  const drives = navigationNodesIn(mission).some(({ type }) => type !== 'SubTree');
  const hasTasks = trees.some(({ root }) => root.type === 'TaskSteps' || root.children[0]?.type === 'TaskSteps');
  return {
    ...withRobotsOf(settings, [mission]),
    // A mission that drives nothing leaves a file of that name alone.
    locations: settings.locations ?? (drives ? inFolderOf(file, 'locations.yaml') : undefined),
    arms: settings.arms ?? namedAfter(file, 'arms.yaml'),
    domain: settings.domain ?? namedAfter(file, 'domain.pddl'),
    problem: settings.problem ?? namedAfter(file, 'problem.pddl'),
    recovery: settings.recovery ?? namedAfter(file, 'recovery.yaml'),
    data: settings.data ?? databaseBeside(file, hasTasks),
  };
}

/** The settings with the robots that the missions name, after those that are there. */
export function withRobotsOf(settings: ExecutorSettings, missions: readonly TreeDefinition[]): ExecutorSettings {
  const named = missions.flatMap(robotsNamedIn).map((name): [string, RobotSettings] => [name, {}]);
  if (named.length === 0) return settings;
  const given = Object.entries(settings.robots ?? {});
  // To say where a robot starts does not make it the default one.
  const listed = given.filter(([, { start, namespace }]) => start === undefined || namespace !== undefined);
  return { ...settings, robots: Object.fromEntries([...listed, ...named, ...given]) };
}

/** Its navigation nodes and its calls of subtrees, in the file's order. */
function navigationNodesIn({ trees }: TreeDefinition): NodeDefinition[] {
  const types = new Set(['SubTree', ...pluginIndex().navigation.nodes]);
  return trees.flatMap(({ root }) => nodesOf(root)).filter(({ type }) => types.has(type));
}

/** The robots that navigation nodes and subtrees are given by name, in the file's order. */
function robotsNamedIn(mission: TreeDefinition): string[] {
  return navigationNodesIn(mission)
    .map((node) => attributeOf(node, 'robot')?.value.trim() ?? '')
    .filter((name) => name !== '' && referencedKey(name, 'robot') === undefined);
}
