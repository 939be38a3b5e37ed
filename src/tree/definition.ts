import type { Diagnostic, SourcePosition } from '../text/diagnostic.js';

/**
 * A mission file, with all that it includes, as immutable plain data that survives JSON.
 * It is always in the engine's one dialect: BehaviorTree.CPP 4, short form.
 */
export interface TreeDefinition {
  /** The file that was read, or the name that stands for it in messages. */
  readonly file: string;
  /** The ID of the tree that the file asks to run. */
  readonly mainTree?: string;
  readonly trees: readonly BehaviorTreeDefinition[];
  /** The entries of its `TreeNodesModel` sections. */
  readonly models: readonly ModelDefinition[];
  /** What the reader forgave, or found ambiguous. */
  readonly warnings: readonly Diagnostic[];
}

/** One `<BehaviorTree>`. */
export interface BehaviorTreeDefinition {
  readonly id: string;
  readonly root: NodeDefinition;
  readonly position: SourcePosition;
  /** The version that its file was read as, before it was put into the engine's dialect. 4 if absent. */
  readonly format?: FormatVersion;
}

/** A major version of BehaviorTree.CPP's file format. */
export type FormatVersion = 2 | 3 | 4;

/** One node. A call of a subtree has the type `SubTree` and the attribute `ID`. */
export interface NodeDefinition {
  readonly type: string;
  readonly name?: string;
  /** The kind that a long form such as `<Condition ID="...">` states. */
  readonly kind?: NodeKind;
  /** Ports and scripts, in the file's order, without `name`. */
  readonly attributes: readonly AttributeDefinition[];
  readonly children: readonly NodeDefinition[];
  readonly position: SourcePosition;
}

/** One attribute of a node. The value is a literal, a `{key}` or a script, with entities resolved. */
export interface AttributeDefinition {
  readonly name: string;
  readonly value: string;
  readonly position: SourcePosition;
}

/** The five kinds of node that Groot knows. */
export type NodeKind = 'action' | 'condition' | 'control' | 'decorator' | 'subtree';

/** Whether a node reads a port, writes it or does both. */
export type PortDirection = 'input' | 'output' | 'inout';

/** What a file says about a type of node, or about the ports of a subtree. */
export interface ModelDefinition {
  readonly type: string;
  readonly kind: NodeKind;
  readonly ports: readonly ModelPortDefinition[];
  readonly position: SourcePosition;
}

/** A port as a file declares it. */
export interface ModelPortDefinition {
  readonly name: string;
  readonly direction: PortDirection;
  /** The type as the file spells it, such as `double` or `geometry_msgs::msg::PoseStamped`. */
  readonly type?: string;
  readonly default?: string;
  readonly description?: string;
}

/** A node and all below it, parents first. Subtrees are not entered. */
export function nodesOf(root: NodeDefinition): NodeDefinition[] {
  const nodes: NodeDefinition[] = [];
  const visit = (node: NodeDefinition): void => {
    nodes.push(node);
    for (const child of node.children) visit(child);
  };
  visit(root);
  return nodes;
}

/** A node's attribute of this name, if it has one. */
export function attributeOf(node: NodeDefinition, name: string): AttributeDefinition | undefined {
  return node.attributes.find((attribute) => attribute.name === name);
}

/** The ID of the tree that a node calls, if it is a `SubTree`. */
export function calledTree(node: NodeDefinition): string | undefined {
  return node.type === 'SubTree' ? attributeOf(node, 'ID')?.value : undefined;
}
