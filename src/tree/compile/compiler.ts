import { type Diagnostic, errorAt, InputError } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import type { Enums } from '../blackboard.js';
import { SubTree } from '../decorators/sub-tree.js';
import type { BehaviorTreeDefinition, ModelDefinition, NodeDefinition, TreeDefinition } from '../definition.js';
import { Later, now, type Soon, soon } from '../later.js';
import type { EngineNodeType, NodeType } from '../node-type.js';
import type { Work } from '../slices.js';
import type { Blueprint } from './blueprint.js';
import { compilePorts, compileScripts } from './compile-attributes.js';
import { compileCall } from './compile-call.js';
import { diagnoseCounts, diagnosePassedText } from './diagnose-literals.js';
import { withoutEmptyPorts } from './empty-ports.js';
import { KeyUses } from './key-uses.js';

/** Limits on a tree with its subtrees expanded. */
export const MAX_DEPTH = 500;
export const MAX_NODES = 500_000;

/** A suggestion costs a search of all names, so only so many mistakes get one. */
const MAX_SUGGESTIONS = 200;

const NODES_A_SLICE = 250;

/** A node that has been checked, and waits for the blueprints of what is below it. */
interface Checked extends Pick<Blueprint, 'definition' | 'ports' | 'scripts' | 'call'> {
  readonly type: NodeType | undefined;
  readonly called: BehaviorTreeDefinition | undefined;
}

/** What the names in a definition can refer to. */
export interface Catalog {
  readonly nodes: ReadonlyMap<string, NodeType>;
  readonly enums: Enums;
}

/** A compiled tree, and the problems in it and in the trees that it calls. With errors, the root may lack nodes. */
export interface CompiledTree {
  readonly root: Blueprint | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

export function childCountProblem(
  { type, children: { min, max } }: Pick<NodeType, 'type' | 'children'>,
  count: number,
): string | undefined {
  if (count >= min && count <= max) return undefined;
  const range = min === max ? `${min}` : max === Infinity ? `at least ${min}` : `${min} to ${max}`;
  const wanted = max === 0 ? 'no children' : `${range} ${range.endsWith(' 1') || range === '1' ? 'child' : 'children'}`;
  const advice =
    count < min ? 'Add what is missing.' : max === 0 ? 'Close its tag with "/>".' : 'Group some in a Sequence.';
  return `${type} takes ${wanted}, but has ${count}. ${advice}`;
}

/** Checks the trees of a definition against a catalog and turns them into blueprints, each tree once. */
export class Compiler {
  private readonly trees = new Map<string, BehaviorTreeDefinition>();
  private readonly models = new Map<string, ModelDefinition>();
  private readonly compiled = new Map<string, { root?: Blueprint; own: Diagnostic[]; calls: Set<string> }>();
  /** The trees being compiled, each called by the one before. */
  private readonly chain: string[] = [];
  /** The tree that was begun last, which may not be finished. */
  private latest: { readonly tree: BehaviorTreeDefinition; readonly root: Soon<Blueprint | undefined> } | undefined;
  private nodesThisSlice = 0;
  private suggestions = 0;
  private merged: TreeDefinition | undefined;
  readonly keyUses: KeyUses;

  /** The first definition is the mission's. The trees of the others can be called, unless an earlier one has their ID. */
  constructor(
    private readonly definitions: readonly TreeDefinition[],
    private readonly catalog: Catalog,
  ) {
    this.keyUses = new KeyUses(catalog.enums);
    for (const { trees, models } of definitions.toReversed()) {
      for (const tree of trees) this.trees.set(tree.id, tree);
      for (const model of models) if (model.kind === 'subtree') this.models.set(model.type, model);
    }
  }

  /** One definition that stands alone: the mission's, with the trees that it could call from the others. */
  get whole(): TreeDefinition {
    const [own] = this.definitions;
    const mainTree = own.mainTree ?? (own.trees.length === 1 ? own.trees[0].id : undefined);
    this.merged ??= {
      ...own,
      mainTree,
      trees: [...this.trees.values()],
      models: [...this.models.values()],
      warnings: [],
    };
    return this.merged;
  }

  extendedBy(definition: TreeDefinition): Compiler {
    return new Compiler([definition, ...this.definitions], this.catalog);
  }

  /** The root of a tree, by default the main one, to stand below `depth` other nodes. Throws an InputError. */
  blueprint(id: string = this.mainTree(), depth = 0): Blueprint {
    const { root, diagnostics } = this.compile(id, depth);
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    if (!root || errors.length > 0) throw new InputError(errors);
    return root;
  }

  /** Begins to compile a tree, so that a large one can be finished in slices. `compile` then tells of its problems. */
  begin(id: string = this.mainTree()): Soon<unknown> {
    const tree = this.trees.get(id);
    return tree && this.rootOf(tree);
  }

  compile(id: string = this.mainTree(), depth = 0): CompiledTree {
    const tree = this.trees.get(id);
    if (!tree) {
      const [mission] = this.definitions;
      // Only the reader's warning knows where the file names its main tree.
      const named = id === mission.mainTree && mission.warnings.find(({ code }) => code === 'unknown-tree');
      return { root: undefined, diagnostics: [errorAt(named || mission, 'unknown-tree', this.noSuchTree(id))] };
    }
    const root = now(this.rootOf(tree));
    const reached = new Set([id]);
    for (const caller of reached) for (const called of this.compiled.get(caller)?.calls ?? []) reached.add(called);
    const diagnostics = [...reached].flatMap((each) => this.compiled.get(each)?.own ?? []);
    if (root && (root.size > MAX_NODES || root.depth + depth > MAX_DEPTH)) diagnostics.push(tooLarge(tree));
    return { root, diagnostics };
  }

  /** Every tree of the first definition, by ID, and each problem once. A tree past the limits has no root. */
  compileAll(): { roots: Map<string, Blueprint>; diagnostics: Diagnostic[] } {
    const roots = new Map<string, Blueprint>();
    const excess: Diagnostic[] = [];
    for (const tree of this.definitions[0].trees) {
      const root = now(this.rootOf(tree));
      if (root && (root.size > MAX_NODES || root.depth > MAX_DEPTH)) excess.push(tooLarge(tree));
      else if (root) roots.set(tree.id, root);
    }
    return { roots, diagnostics: [...[...this.compiled.values()].flatMap(({ own }) => own), ...excess] };
  }

  /** What to say of a type of node that is not in the catalog. */
  noSuchNode(
    { type, children }: NodeDefinition,
    advice = 'Define it and register it (--nodes MODULE, or the executor\'s "nodes").',
  ): string {
    if (this.trees.has(type)) return `There is no node "${type}". To call the tree, write <SubTree ID="${type}"/>.`;
    return `There is no node "${type}".${this.suggest(type, this.typesThatAre(children.length === 0), advice)}`;
  }

  /** A leaf such as `Dock` is no slip for a decorator such as `Lock`. */
  private *typesThatAre(leaves: boolean): Iterable<string> {
    for (const { type, children } of this.catalog.nodes.values()) {
      if (leaves ? children.min === 0 || type === SubTree.type : children.max > 0) yield type;
    }
  }

  private suggest(name: string, candidates: Iterable<string>, advice: string): string {
    return didYouMean(name, ++this.suggestions > MAX_SUGGESTIONS ? [] : candidates, advice);
  }

  private mainTree(): string {
    const [definition] = this.definitions;
    const ids = definition.trees.map(({ id }) => id);
    const id = definition.mainTree ?? (ids.length === 1 ? ids[0] : undefined);
    if (id !== undefined) return id;
    if (ids.length === 0) throw InputError.at(definition, 'no-tree', 'There is no tree to run. Add a <BehaviorTree>.');
    const message = `There are several trees (${ids.join(', ')}). Choose one with --tree ID, or with main_tree_to_execute="ID" on <root>.`;
    throw InputError.at(definition, 'no-main-tree', message);
  }

  private noSuchTree(id: string): string {
    return `There is no tree "${id}".${this.suggest(id, this.trees.keys(), 'Define it, or include the file that does.')}`;
  }

  private rootOf(tree: BehaviorTreeDefinition): Soon<Blueprint | undefined> {
    if (this.latest?.tree !== tree) {
      now(this.latest?.root);
      this.nodesThisSlice = 0;
      this.latest = { tree, root: soon(this.compileTree(tree, 0)) };
    }
    const { root } = this.latest;
    return root instanceof Later ? root.current : root;
  }

  private *compileTree({ id, root }: BehaviorTreeDefinition, depth: number): Work<Blueprint | undefined> {
    let result = this.compiled.get(id);
    if (!result) {
      result = { own: [], calls: new Set() };
      this.compiled.set(id, result);
      this.chain.push(id);
      [result.root] = yield* this.compileNodes([root], depth + 1);
      this.chain.pop();
    }
    return result.root;
  }

  private get current(): { own: Diagnostic[]; calls: Set<string> } {
    return this.compiled.get(this.chain[this.chain.length - 1]) as { own: Diagnostic[]; calls: Set<string> };
  }

  private readonly report = (diagnostic: Diagnostic): undefined => {
    this.current.own.push(diagnostic);
  };

  /** Version 2 ignores an attribute that it does not know. */
  private readonly reportLeniently = (diagnostic: Diagnostic): undefined =>
    this.report(diagnostic.code === 'unknown-port' ? { ...diagnostic, severity: 'warning' } : diagnostic);

  /** Leaves out the nodes that have no blueprint. */
  private *compileNodes(nodes: readonly NodeDefinition[], depth: number): Work<Blueprint[]> {
    const blueprints: Blueprint[] = [];
    for (const node of nodes) {
      if (++this.nodesThisSlice % NODES_A_SLICE === 0) yield;
      const checked = depth > MAX_DEPTH ? this.report(tooLarge(node)) : this.check(node);
      if (!checked) continue;
      let below: Blueprint[] = [];
      if (checked.called) below = [yield* this.compileTree(checked.called, depth)].filter((root) => root !== undefined);
      else if (node.children.length > 0) below = yield* this.compileNodes(node.children, depth + 1);
      const blueprint = this.complete(checked, below);
      if (blueprint) blueprints.push(blueprint);
    }
    return blueprints;
  }

  private check(node: NodeDefinition): Checked {
    const { nodes, enums } = this.catalog;
    const { format = 4 } = this.trees.get(this.chain[this.chain.length - 1]) ?? {};
    const type = node.type === SubTree.type ? SubTree : nodes.get(node.type);
    if (!type) this.report(errorAt(node.position, 'unknown-node', this.noSuchNode(node)));
    const problem = type && childCountProblem(type, node.children.length);
    if (problem) this.report(errorAt(node.position, 'child-count', problem));
    const refusal = type?.refusal?.(Object.fromEntries(node.attributes.map(({ name, value }) => [name, value])));
    if (refusal) this.report(errorAt(node.position, refusal.code, refusal.message));
    const scripts = compileScripts(node, this.report);
    const ports =
      type && type !== SubTree
        ? compilePorts(
            format < 4 ? withoutEmptyPorts(node, type.ports) : node,
            type,
            enums,
            format === 2 ? this.reportLeniently : this.report,
          )
        : [];
    const called = type === SubTree ? this.calledBy(node) : undefined;
    // Before version 4, a subtree's model is only a note for editors.
    const call =
      called && compileCall(node, called.id, format === 4 ? this.models.get(called.id) : undefined, this.report);
    return { definition: node, type, ports, scripts, call, called };
  }

  private complete({ definition, type, ports, scripts, call }: Checked, children: Blueprint[]): Blueprint | undefined {
    if (!type) return undefined;
    const blueprint = {
      definition,
      type: type as EngineNodeType,
      ports,
      scripts,
      call,
      children,
      size: children.reduce((sum, child) => sum + child.size, 1),
      depth: children.reduce((deepest, child) => Math.max(deepest, child.depth), 0) + 1,
    };
    diagnoseCounts(blueprint, this.report);
    if (call && blueprint.size <= MAX_NODES && blueprint.depth <= MAX_DEPTH)
      diagnosePassedText(blueprint, this.keyUses, this.catalog.enums, this.report);
    return blueprint;
  }

  private calledBy(node: NodeDefinition): BehaviorTreeDefinition | undefined {
    const id = node.attributes.find(({ name }) => name === 'ID');
    if (!id) return this.report(errorAt(node.position, 'missing-port', 'SubTree needs ID="…", the tree to call.'));
    const tree = this.trees.get(id.value);
    if (!tree) return this.report(errorAt(id.position, 'unknown-tree', this.noSuchTree(id.value)));
    if (this.chain.includes(tree.id)) {
      const cycle = [...this.chain.slice(this.chain.indexOf(tree.id)), tree.id].join(' > ');
      return this.report(errorAt(node.position, 'subtree-cycle', `A tree calls itself: ${cycle}. Use Repeat to loop.`));
    }
    this.current.calls.add(tree.id);
    return tree;
  }
}

function tooLarge({ position }: NodeDefinition | BehaviorTreeDefinition): Diagnostic {
  const message = `With its subtrees, a tree may have ${MAX_NODES} nodes and be ${MAX_DEPTH} deep. Make this one smaller.`;
  return errorAt(position, 'tree-too-large', message);
}
