import type { Diagnostic } from '../text/diagnostic.js';
import { showValue } from '../text/show-value.js';
import { builtinNodes } from '../tree/builtins.js';
import { type Catalog, Compiler } from '../tree/compile/compiler.js';
import type { TreeDefinition } from '../tree/definition.js';
import { isNodeType, type NodeType } from '../tree/node-type.js';
import type { Vocabulary } from './plugin.js';

/** An owner's vocabulary, and that of its plugins. */
export interface Vocabularies extends Vocabulary {
  readonly plugins?: readonly Vocabulary[];
}

/** The built-in nodes, then each plugin's, then the owner's. A later one takes the place of an earlier one of its name. */
export function catalogOf({ plugins = [], ...own }: Vocabularies): Catalog {
  const nodes = new Map<string, NodeType>();
  const enums = new Map<string, number>();
  for (const source of [{ nodes: builtinNodes }, ...plugins, own] as Vocabulary[]) {
    const seen = new Map<string, NodeType>();
    for (const node of source.nodes ?? []) {
      if (!isNodeType(node))
        throw new TypeError(`${showValue(node)} is not a node. Make one with action() or its kin.`);
      if ((seen.get(node.type) ?? node) !== node) throw new TypeError(`Two nodes are called ${node.type}. Rename one.`);
      seen.set(node.type, node);
      nodes.set(node.type, node);
    }
    // A TypeScript enum also maps its numbers back to names.
    for (const [name, value] of Object.entries(source.enums ?? {}))
      if (typeof value === 'number') enums.set(name, value);
  }
  return { nodes, enums };
}

/** The definitions whose trees every mission can call. An earlier one hides a later one's tree of the same ID. */
export function treesOf(known: Vocabularies): TreeDefinition[] {
  return [known, ...(known.plugins ?? []).toReversed()].flatMap(({ trees = [] }) => trees);
}

/** What `start` would say of a definition's main tree with these nodes and trees. `checkMission` looks further. */
export function diagnoseStart(definition: TreeDefinition, known: Vocabularies): readonly Diagnostic[] {
  return new Compiler([definition, ...treesOf(known)], catalogOf(known)).compile().diagnostics;
}
