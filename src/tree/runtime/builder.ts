import type { Entry, Scope } from '../blackboard.js';
import type { Blueprint, PortSource } from '../compile/blueprint.js';
import type { Attachment } from '../context.js';
import { type Guards, SCRIPT_ATTRIBUTES } from '../guards.js';
import type { Source } from '../key-path.js';
import { TreeNode } from '../node.js';
import { convertWithEnums } from '../ports/convert-with-enums.js';
import { InputBinding } from '../ports/input-binding.js';
import { NOWHERE, type Sink } from '../ports/output-writer.js';
import { defaultOf } from '../ports/port.js';
import { isScoped } from '../ports/scoped-types.js';
import { Script } from '../script/bind.js';
import { atOnce, type Work } from '../slices.js';
import type { Runtime } from './runtime.js';

const NODES_A_SLICE = 500;

/** A key that only ports of these types name stays a number once it is one. */
const NUMERIC_OR_OPEN = new Set(['number', 'integer', 'boolean', 'any']);

/** The keys of the ports of which a node needs one, unless a literal meets that need. */
function choicesOf({ type, ports }: Blueprint, scope: Scope): Source[] | undefined {
  const sources = ports.filter(({ name }) => type.needsOneOf?.includes(name));
  if (sources.some(({ literal }) => literal)) return undefined;
  return sources.flatMap(({ key }) => (key === undefined ? [] : [scope.source(key)]));
}

/** Makes the nodes of one mission from blueprints, and ties their ports and scripts to blackboard entries. */
export class Builder {
  lastUid = 0;

  constructor(private readonly runtime: Runtime) {}

  *build(blueprint: Blueprint, parent: TreeNode | undefined, scope: Scope): Work<TreeNode> {
    const node = this.make(blueprint, parent, scope, false);
    if (blueprint.children.length > 0) yield* this.buildBelow(node);
    return node;
  }

  attach(parent: TreeNode, attachment: Attachment): TreeNode {
    const { compiler } = this.runtime.settings;
    const { definition, tree, blackboard = {}, autoremap } = attachment;
    let depth = 0;
    for (let node: TreeNode | undefined = parent; node; node = node.parent) depth++;
    const blueprint = (definition ? compiler.extendedBy(definition) : compiler).blueprint(tree, depth);
    const scope = parent.blackboard.nested(undefined, autoremap ? 'public' : 'none');
    for (const [key, value] of Object.entries(blackboard)) scope.define(key, value);
    const child = atOnce(this.build(blueprint, parent, scope));
    child.attachment = attachment;
    return child;
  }

  private make(blueprint: Blueprint, parent: TreeNode | undefined, scope: Scope, isCleanup: boolean): TreeNode {
    const { Node = TreeNode } = this.runtime.settings;
    const node = new Node(blueprint, ++this.lastUid, parent, scope, this.runtime);
    if (scope !== parent?.blackboard) scope.uid = node.uid;
    if (isCleanup) node.cleanupRoot = node;
    if (blueprint.ports.length > 0) this.bindPorts(node);
    if (blueprint.scripts) node.guards = this.bindScripts(blueprint.scripts, scope);
    return node;
  }

  private *buildBelow(node: TreeNode): Work<void> {
    const { call, children } = node.blueprint;
    const scope = call ? node.blackboard.nested(call.remapping, call.sharing) : node.blackboard;
    for (const [key, text] of call?.literals ?? []) scope.define(key, text);
    const cleanup = node.behavior.cleansUp ? children.length - 1 : -1;
    // `map` would give a packed or a holey array by how hot this code is, and the controls' loops would see both.
    const built: TreeNode[] = [];
    for (const blueprint of children) {
      if (this.lastUid % NODES_A_SLICE === 0) yield;
      const child = this.make(blueprint, node, scope, built.length === cleanup);
      if (blueprint.children.length > 0) yield* this.buildBelow(child);
      built.push(child);
    }
    node.children = built.slice();
  }

  private bindPorts(node: TreeNode): void {
    const { blackboard: scope, blueprint } = node;
    const inputs: Record<string, unknown> = {};
    const bindings: InputBinding[] = [];
    const sinks: Sink[] = [];
    for (const source of blueprint.ports) {
      const { name, port, key } = source;
      const entry = key === undefined ? undefined : scope.entry(key);
      if (entry) entry.declared = true;
      if (entry && !NUMERIC_OR_OPEN.has(port.type.name)) entry.takesText = true;
      if (port.direction !== 'input') sinks.push(entry ? this.sinkFor(entry) : NOWHERE);
      if (port.direction === 'output') continue;
      inputs[name] = key === undefined ? this.literalOf(source, scope) : undefined;
      if (key === undefined) continue;
      const choices = blueprint.type.needsOneOf?.includes(name) ? choicesOf(blueprint, scope) : undefined;
      bindings.push(new InputBinding(name, port, key, scope, this.runtime.settings.enums, choices));
    }
    node.inputs = inputs;
    node.binding = bindings[0];
    for (let i = 1; i < bindings.length; i++) bindings[i - 1].next = bindings[i];
    node.sinks = sinks;
    if (sinks.length > 0) node.outputs = new blueprint.type.Outputs(sinks);
  }

  private sinkFor(entry: Entry): Sink {
    const { observer } = this.runtime;
    if (!observer.wrote) return entry;
    return {
      get value() {
        return entry.value;
      },
      write(value) {
        entry.write(value);
        observer.wrote?.(entry.key, value);
      },
    };
  }

  private literalOf({ port, literal }: PortSource, scope: Scope): unknown {
    if (!literal) return defaultOf(port);
    const { enums } = this.runtime.settings;
    if (isScoped(port.type)) return port.type.bind(literal.value, scope, enums);
    // A node may change a list or an object that it is given, and the next mission must not see that.
    return Object.isFrozen(literal.value) ? literal.value : convertWithEnums(port.type, literal.text, enums);
  }

  private bindScripts(scripts: NonNullable<Blueprint['scripts']>, scope: Scope): Guards {
    const { enums } = this.runtime.settings;
    const bound = SCRIPT_ATTRIBUTES.map((name) => [name, scripts[name] && new Script(scripts[name], scope, enums)]);
    return Object.fromEntries(bound);
  }
}
