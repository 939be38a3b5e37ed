import { InputError } from '../text/diagnostic.js';
import { didYouMean } from '../text/suggest.js';
import { calledTree, type NodeDefinition, type NodeKind, nodesOf, type TreeDefinition } from '../tree/definition.js';

/** What to draw of a mission. */
export interface DrawOptions {
  /** The ID of the tree to draw, with those that it calls. Default: all, the main tree first. */
  readonly tree?: string;
  /** False leaves out ports and scripts. */
  readonly ports?: boolean;
  /** The kinds of the nodes that the file has no model of. Without it they are told from their number of children. */
  readonly kinds?: ReadonlyMap<string, NodeKind>;
}

/** A node as every kind of drawing shows it. */
export interface DrawnNode {
  readonly kind: NodeKind;
  /** Its type, or the ID of the tree that it calls. */
  readonly title: string;
  readonly name?: string;
  /** One line for each port or script. */
  readonly details: readonly string[];
  readonly children: readonly DrawnNode[];
}

export interface DrawnTree {
  readonly id: string;
  readonly root: DrawnNode;
}

/** What editors keep for themselves, and what the reader adds to every loop of version 3. */
const HIDDEN = /^(?:ID|same_tick|_(?!autoremap|failureIf|successIf|skipIf|while|on[A-Z]|post).*)$/;

/** The trees to draw, each once however often it is called, callers first. */
export function outlineOf(definition: TreeDefinition, { tree, ports = true, kinds }: DrawOptions): DrawnTree[] {
  const { file, mainTree = '' } = definition;
  const roots = new Map(definition.trees.map(({ id, root }) => [id, root]));
  if (roots.size === 0) throw InputError.at({ file }, 'no-tree', 'The file has no <BehaviorTree> to draw.');
  if (tree !== undefined && !roots.has(tree)) {
    const advice = didYouMean(tree, roots.keys(), `It has: ${[...roots.keys()].join(', ')}.`);
    throw InputError.at({ file }, 'unknown-tree', `The mission has no tree "${tree}".${advice}`);
  }

  const ids = new Set([tree ?? mainTree]);
  for (const id of ids) {
    const root = roots.get(id);
    for (const node of root ? nodesOf(root) : []) ids.add(calledTree(node) ?? id);
  }
  if (tree === undefined) for (const id of roots.keys()) ids.add(id);

  const modelled = new Map(
    definition.models.filter(({ kind }) => kind !== 'subtree').map(({ type, kind }) => [type, kind]),
  );
  const drawn = (node: NodeDefinition): DrawnNode => {
    const called = calledTree(node);
    const title = called ?? node.type;
    const shown = ports ? node.attributes.filter(({ name, value }) => value && !HIDDEN.test(name)) : [];
    return {
      kind: called ? 'subtree' : (modelled.get(title) ?? node.kind ?? kinds?.get(title) ?? kindByChildren(node)),
      title,
      name: node.name === title ? undefined : node.name,
      details: shown.map(({ name, value }) => `${name} = ${value.replace(/\s+/g, ' ').trim()}`),
      children: node.children.map(drawn),
    };
  };
  return [...ids].flatMap((id) => {
    const root = roots.get(id);
    return root ? [{ id, root: drawn(root) }] : [];
  });
}

function kindByChildren({ children }: NodeDefinition): NodeKind {
  return (['action', 'decorator'] as const)[children.length] ?? 'control';
}
