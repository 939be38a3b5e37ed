import type { Executor } from '../../mission/executor.js';
import { type Diagnostic, errorAt, InputError } from '../../text/diagnostic.js';
import {
  type AttributeDefinition,
  attributeOf,
  calledTree,
  nodesOf,
  type TreeDefinition,
} from '../../tree/definition.js';
import { referencedKey } from '../../tree/ports/reference.js';
import { parseMission } from '../../xml/parse-mission.js';
import type { Site } from '../site.js';

/** Nodes that open a file take its path from a port of this name. */
const FILE_PORT = 'file';

function filePortsOf({ trees }: Pick<TreeDefinition, 'trees'>): AttributeDefinition[] {
  return trees.flatMap(({ root }) => nodesOf(root)).flatMap((node) => attributeOf(node, FILE_PORT) ?? []);
}

/** The trees that a mission may come to run: its own, the executor's that it calls, and the library's that it names. */
function reachedFrom(definitions: readonly TreeDefinition[], executor: Executor, site: Site): TreeDefinition['trees'] {
  const known = executor.trees.flatMap(({ trees }) => trees);
  const library = site.isHost ? site.host.store.library : undefined;
  const reached = new Set(definitions.flatMap(({ trees }) => trees));
  for (const { root } of reached) {
    for (const node of nodesOf(root)) {
      const called = calledTree(node);
      for (const tree of known) if (tree.id === called) reached.add(tree);
      const named = node.type === 'RunMission' ? attributeOf(node, 'mission')?.value : undefined;
      if (named === undefined || !library) continue;
      const names = referencedKey(named, 'mission') === undefined ? [named] : library.list().map(({ name }) => name);
      for (const name of names) for (const tree of library.get(name)?.definition.trees ?? []) reached.add(tree);
    }
  }
  return [...reached];
}

const refuse = ({ position }: AttributeDefinition, why: string): Diagnostic =>
  errorAt(
    position,
    'path-from-request',
    `${why}, and no path from a request is opened. Put the mission into a folder of the host.`,
  );

/** The ports that would take a path from the blackboard, which a request can fill. */
export function pathsFromKeys(definitions: readonly TreeDefinition[], executor: Executor, site: Site): Diagnostic[] {
  return filePortsOf({ trees: reachedFrom(definitions, executor, site) })
    .filter(({ value }) => referencedKey(value, FILE_PORT) !== undefined)
    .map((port) => refuse(port, 'This port takes a path from the blackboard'));
}

/** An edited library mission keeps its place, and may go on naming the files that its owner named. */
function pathProblems(
  definition: TreeDefinition,
  executor: Executor,
  site: Site,
  earlier?: TreeDefinition,
): Diagnostic[] {
  const owners = earlier ? filePortsOf(earlier).filter(({ position }) => position.file === earlier.file) : [];
  const named = filePortsOf(definition).filter(
    ({ value }) => referencedKey(value, FILE_PORT) === undefined && !owners.some((port) => port.value === value),
  );
  return [
    ...named.map((port) => refuse(port, 'This port names a file')),
    ...pathsFromKeys([definition], executor, site),
  ];
}

export interface SentMission {
  readonly xml: string;
  readonly tree?: string;
  /** The library mission that it is a new text of. */
  readonly name?: string;
}

export function earlierOf({ name }: Pick<SentMission, 'name'>, site: Site): TreeDefinition | undefined {
  return name === undefined ? undefined : site.host.store.library.get(name)?.definition;
}

/** Reads XML from a request, with no way to any file. Throws an InputError if it includes or names one. */
export function readSentMission(sent: SentMission, executor: Executor, site: Site): TreeDefinition {
  const earlier = earlierOf(sent, site);
  const definition = withEarlierTrees(parseMission(sent.xml, { file: earlier?.file, tree: sent.tree }), earlier);
  const problems = pathProblems(
    { ...definition, trees: definition.trees.filter((tree) => !earlier?.trees.includes(tree)) },
    executor,
    site,
    earlier,
  );
  if (problems.length > 0) throw new InputError(problems);
  return definition;
}

/** The trees that the host read from other files for a library mission stay within its reach. */
export function withEarlierTrees(definition: TreeDefinition, earlier: TreeDefinition | undefined): TreeDefinition {
  const own = new Set(definition.trees.map(({ id }) => id));
  const others = earlier?.trees.filter(({ id, position }) => position.file !== earlier.file && !own.has(id)) ?? [];
  return others.length > 0 ? { ...definition, trees: [...definition.trees, ...others] } : definition;
}
