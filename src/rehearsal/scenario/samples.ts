import type { Entry } from '../../tree/blackboard.js';
import { accessesAfter, accessesBefore } from '../../tree/compile/accesses.js';
import { PartOfKey, type Source } from '../../tree/key-path.js';
import type { TreeNode } from '../../tree/node.js';
import { InheritedKey } from '../../tree/ports/inherited-key.js';
import type { Port } from '../../tree/ports/port.js';
import { convert } from '../../tree/ports/port-type.js';
import { entryType, keyType, scriptType } from '../../tree/ports/scoped-types.js';
import type { ScriptSyntax } from '../../tree/script/syntax.js';
import { partsOf } from '../expectations/script-parts.js';

/** One reading of a key. */
export interface Reader {
  readonly node: TreeNode;
  /** Undefined for a script. */
  readonly port?: Port;
  /** Whether the mission fails if the key is not set. */
  readonly isRequired: boolean;
  /** Whether it only asks if the key is set, or was written. */
  readonly ignoresValue: boolean;
  /** Whether it reads a field or an element of it. */
  readonly isPart: boolean;
}

/** What the nodes of a mission do with one entry of its blackboards. */
export interface KeyUse {
  readonly readers: Reader[];
  readonly writers: { readonly node: TreeNode; readonly port?: string }[];
  /** The values that scripts compare it with, or assign to it. */
  readonly literals: unknown[];
}

/** A number, a pose and a list of poses in the plane and in space, and a word. */
const GUESSES = [1, true, '1;0;0', '1;0;0;0;0;0;1', 'a'];

/** Every entry that has a say in what a source gives. */
export function entriesBehind(source: Source | InheritedKey): Entry[] {
  if (source instanceof InheritedKey) return source.entries.flatMap(entriesBehind);
  return source instanceof PartOfKey ? [...source.entries, ...source.indexes.flatMap(entriesBehind)] : [source];
}

function scriptsOf({ blueprint }: TreeNode): ScriptSyntax[] {
  const ofPorts = blueprint.ports.flatMap(({ port, literal }) =>
    port.type === scriptType && literal ? [literal.value] : [],
  );
  return [...Object.values(blueprint.scripts ?? {}), ...ofPorts].filter(Boolean) as ScriptSyntax[];
}

function comparisonsOf(node: TreeNode): [key: string, literal: unknown][] {
  return scriptsOf(node)
    .flatMap(partsOf)
    .flatMap((part): [string, unknown][] => {
      if (part.kind === 'assignment' && part.operator === '=' && part.value.kind === 'literal')
        return [[part.key, part.value.value]];
      if (part.kind !== 'comparison') return [];
      const literals = part.operands.flatMap((it) => (it.kind === 'literal' ? [it.value] : []));
      const names = part.operands.flatMap((it) => (it.kind === 'name' ? [it.name] : []));
      return names.flatMap((name) => literals.map((literal): [string, unknown] => [name, literal]));
    });
}

/** The uses that can be told from the file. The nodes must be built, so that subtrees' keys are their callers'. */
export function keyUsesOf(nodes: readonly TreeNode[]): Map<Entry, KeyUse> {
  const uses = new Map<Entry, KeyUse>();
  for (const node of nodes) {
    const { blueprint, blackboard, runtime } = node;
    const { enums } = runtime.settings;
    const useOf = (entry: Entry): KeyUse => {
      const use = uses.get(entry) ?? { readers: [], writers: [], literals: [] };
      uses.set(entry, use);
      return use;
    };
    for (const access of [...accessesBefore(blueprint, enums), ...accessesAfter(blueprint, enums)]) {
      const { key, mode, port, attribute, required } = access;
      const type = blueprint.type.ports[attribute]?.type;
      const isRequired = required || (blueprint.type.needsOneOf?.includes(attribute) ?? false);
      const ignoresValue = !port && (mode === 'assign' || type === entryType || type === keyType);
      const source = blackboard.source(key);
      if (mode !== 'read') useOf(blackboard.entry(key)).writers.push({ node, port: port && attribute });
      for (const entry of mode !== 'write' ? entriesBehind(source) : []) {
        useOf(entry).readers.push({ node, port, isRequired, ignoresValue, isPart: entry !== source });
      }
    }
    for (const [key, literal] of comparisonsOf(node))
      if (!enums.has(key)) useOf(blackboard.entry(key)).literals.push(literal);
  }
  return uses;
}

export function fits({ type }: Port, value: unknown): boolean {
  try {
    convert(type, value);
    return true;
  } catch {
    return false;
  }
}

/** Some values that the writing port and every reader take, the plainest first. They lie around the key's literals. */
export function samplesFor({ readers, literals }: KeyUse, writer?: Port): unknown[] {
  const ports = [writer, ...readers.map(({ port, isPart }) => (isPart ? undefined : port))].filter(
    (port) => port !== undefined,
  );
  const around = literals.flatMap((it) =>
    typeof it === 'number' ? [it, it + 1, it - 1] : [it, typeof it === 'string' ? 'other' : !it],
  );
  const near = [...new Set(around)].filter((value) => ports.every((port) => fits(port, value)));
  if (near.length > 0) return near;
  const isTruth = ports.some(({ type }) => type.name === 'boolean');
  const guesses = [...ports.flatMap(({ type }) => type.choices ?? []), ...(isTruth ? [true] : []), ...GUESSES];
  return [guesses.find((value) => ports.every((port) => fits(port, value))) ?? GUESSES[0]];
}
