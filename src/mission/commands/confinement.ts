// What a client sends opens no file outside the folders that the executor's owner has named.
import { type Diagnostic, errorAt, InputError } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import {
  type AttributeDefinition,
  attributeOf,
  calledTree,
  type NodeDefinition,
  nodesOf,
  type TreeDefinition,
} from '../../tree/definition.js';
import { referencedKey } from '../../tree/ports/reference.js';
import type { MissionFiles } from '../../xml/mission-files.js';
import { parseMission } from '../../xml/parse-mission.js';

/** Nodes that open a file take its path from a port of this name. */
const FILE_PORT = 'file';
/** Nodes that run a library mission take its name from a port of this name. */
const MISSION_PORT = 'mission';

type Trees = TreeDefinition['trees'];

/** What a command can reach beside its own text. */
export interface Reach {
  readonly files?: MissionFiles;
  /** The definitions whose trees every mission can call. */
  trees(): readonly TreeDefinition[];
  library(name: string): TreeDefinition | undefined;
  libraryNames(): readonly string[];
}

/** A mission as a client sends it. */
export interface SentMission {
  readonly xml: string;
  readonly tree?: string;
  /** The library mission that it is a new text of. It may keep the files that one named, and call what it included. */
  readonly name?: string;
}

const isFromKey = ({ value }: AttributeDefinition, port: string): boolean => referencedKey(value, port) !== undefined;

function filePortsOf(trees: Trees): AttributeDefinition[] {
  return trees.flatMap(({ root }) => nodesOf(root)).flatMap((node) => attributeOf(node, FILE_PORT) ?? []);
}

function refuse({ position }: AttributeDefinition, message: string): Diagnostic {
  return errorAt(position, 'path-from-request', message);
}

function libraryTreesOf(node: NodeDefinition, reach: Reach): Trees {
  const port = attributeOf(node, MISSION_PORT);
  const names = port && isFromKey(port, MISSION_PORT) ? reach.libraryNames() : port ? [port.value] : [];
  return names.flatMap((name) => reach.library(name)?.trees ?? []);
}

/** The ports that take a path from the blackboard, in these trees and in all that they may come to run. */
function portsFromKeys(trees: Trees, reach: Reach): AttributeDefinition[] {
  const known = reach.trees().flatMap((definition) => definition.trees);
  const reached = new Set(trees);
  for (const { root } of reached) {
    for (const node of nodesOf(root)) {
      const called = calledTree(node);
      const next = called === undefined ? libraryTreesOf(node, reach) : known.filter(({ id }) => id === called);
      for (const tree of next) reached.add(tree);
    }
  }
  return filePortsOf([...reached]).filter((port) => isFromKey(port, FILE_PORT));
}

/** The file that a path means at this port, if it is in the owner's folders. */
function allowedFile(path: string, { position }: AttributeDefinition, { files }: Reach): string | undefined {
  try {
    const file = files?.locate({ path }, position.file).file;
    return file && files?.identify(file);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function withAttributes(node: NodeDefinition, values: ReadonlyMap<AttributeDefinition, string>): NodeDefinition {
  return {
    ...node,
    attributes: node.attributes.map((each) => ({ ...each, value: values.get(each) ?? each.value })),
    children: node.children.map((child) => withAttributes(child, values)),
  };
}

/** The trees that were read from other files for a library mission stay within the reach of its new text. */
export function withEarlierTrees(definition: TreeDefinition, earlier: TreeDefinition | undefined): TreeDefinition {
  const own = new Set(definition.trees.map(({ id }) => id));
  const others = earlier?.trees.filter(({ id, position }) => position.file !== earlier.file && !own.has(id)) ?? [];
  return others.length > 0 ? { ...definition, trees: [...definition.trees, ...others] } : definition;
}

/** Reads a client's XML. Throws an InputError if it has a mistake, or could open a file outside the owner's folders. */
export function readSentMission({ xml, tree, name }: SentMission, reach: Reach): TreeDefinition {
  const earlier = name === undefined ? undefined : reach.library(name);
  const sent = parseMission(xml, { file: earlier?.file, tree, files: reach.files });
  const own = sent.trees.filter(({ position }) => position.file === sent.file);
  const owners = filePortsOf(earlier?.trees ?? []).filter(({ position }) => position.file === earlier?.file);
  const named = filePortsOf(own).filter(
    (port) => !isFromKey(port, FILE_PORT) && !owners.some(({ value }) => value === port.value),
  );
  const files = new Map<AttributeDefinition, string>();
  for (const port of named) {
    const file = allowedFile(port.value, port, reach);
    if (file !== undefined) files.set(port, file);
  }
  const trees =
    files.size > 0 ? sent.trees.map((each) => ({ ...each, root: withAttributes(each.root, files) })) : sent.trees;
  const definition = withEarlierTrees({ ...sent, trees }, earlier);
  const advice = 'Put the mission into a folder of the host, and start it by its name.';
  throwProblems([
    ...named.flatMap((port) =>
      files.has(port)
        ? []
        : refuse(port, `This file is not in the folders that the executor's owner has allowed. ${advice}`),
    ),
    ...portsFromKeys(definition.trees, reach).map((port) =>
      refuse(port, `This port takes a path from the blackboard, where a mission that is sent can put any. ${advice}`),
    ),
  ]);
  return definition;
}

function textsIn(value: unknown, seen = new Set<unknown>()): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || seen.has(value)) return [];
  seen.add(value);
  return Object.values(value).flatMap((inner) => textsIn(inner, seen));
}

/**
 * Throws an InputError if values from a client could lead these trees to a file outside the owner's folders. A script
 * may carry any text to such a port, or join it to a folder, so each text must be harmless as a path.
 */
export function confineValues(values: unknown, trees: Trees, reach: Reach): void {
  const texts = [...new Set(textsIn(values))];
  if (texts.length === 0) return;
  for (const port of portsFromKeys(trees, reach)) {
    const stray = texts.find((text) => text.split(/[/\\]/).includes('..') || !allowedFile(text, port, reach));
    if (stray === undefined) continue;
    const message = `This port takes a path from the blackboard, and "${stray.slice(0, 200)}" leads out of the folders that the executor's owner has allowed.`;
    throw new InputError([refuse(port, message)]);
  }
}
