import { type Diagnostic, errorAt, warningAt } from '../../text/diagnostic.js';
import { builtinNodes } from '../../tree/builtins.js';
import { compilePorts } from '../../tree/compile/compile-attributes.js';
import { type Catalog, Compiler, childCountProblem } from '../../tree/compile/compiler.js';
import { withoutEmptyPorts } from '../../tree/compile/empty-ports.js';
import {
  type BehaviorTreeDefinition,
  calledTree,
  type ModelDefinition,
  type NodeDefinition,
  nodesOf,
  type TreeDefinition,
} from '../../tree/definition.js';
import type { NodeType } from '../../tree/node-type.js';
import { describeModel, describeUses, type NodeDescription } from './node-description.js';

export type { NodeDescription } from './node-description.js';

export interface DescribeOptions {
  /** Models besides the mission's own. Of two for one type, the mission's wins, and then the later. */
  readonly models?: readonly ModelDefinition[];
  /** Models that may be another project's. They stand only for unknown nodes, and a misfit with one is a warning. */
  readonly likelyModels?: readonly ModelDefinition[];
  /** The user's own nodes, which no model or misfit replaces. */
  readonly own?: readonly NodeType[];
  /** Whether unknown nodes, and misfits with a plugin's node, are warnings and not errors. */
  readonly allowUnknown?: boolean;
  /** Definitions whose trees the mission can call. */
  readonly trees?: readonly TreeDefinition[];
  /** Files that have trees of these IDs, though the mission does not include them. */
  readonly elsewhere?: ReadonlyMap<string, string>;
}

export interface DescribedMission {
  /** The mission, and a tree of one stand-in for each that it lacks but has a model of. */
  readonly definition: TreeDefinition;
  /** The types in use that need a stand-in. With these added to the catalog, every type is known. */
  readonly descriptions: ReadonlyMap<string, NodeDescription>;
  /** Unknown nodes and misfits. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Built in here, but not in BehaviorTree.CPP, so a project may have its own. */
const NOT_IN_VERSION_4 = /^(?:Log|Lock|Finally|ForEach)$/;
const NOT_IN_VERSION_3 = /^(?:Sleep|Script|ScriptCondition|Precondition|RunOnce|TryCatch|Loop\w+|UnsetBlackboard)$/;

/** Finds the nodes of a mission for which the catalog has no code, or the wrong code, and says what is known of them. */
export function describeNodes(
  mission: TreeDefinition,
  catalog: Catalog,
  options: DescribeOptions = {},
): DescribedMission {
  const { allowUnknown, own = [], trees = [] } = options;
  const allModels = [...(options.models ?? []), ...mission.models];
  const [models, likely] = [allModels, options.likelyModels ?? []].map(byType);
  const isOld = mission.trees.some(({ format = 4 }) => format < 4);
  const compiler = new Compiler([mission, ...trees], catalog);
  const descriptions = new Map<string, NodeDescription>();
  const diagnostics: Diagnostic[] = [];

  for (const [type, uses] of usesByType(mission)) {
    const real = catalog.nodes.get(type);
    if (real && !isReplaceable(real, own, isOld)) continue;
    const model = models.get(type);
    if (model) {
      const description = describeOverride(model, real);
      if (description) descriptions.set(type, description);
      continue;
    }
    const guess = real ? undefined : likely.get(type);
    const candidate = real ?? (guess && describeModel(guess));
    if (!candidate) {
      descriptions.set(type, describeUses(uses));
      const advice = allowUnknown ? 'Its ports are not checked.' : UNKNOWN_ADVICE;
      const message = compiler.noSuchNode(uses[0], advice);
      if (allowUnknown) diagnostics.push(warningAt(uses[0].position, 'unknown-node', message));
      else for (const { position } of uses) diagnostics.push(errorAt(position, 'unknown-node', message));
    } else if (guess || allowUnknown) {
      const problems = uses.flatMap((node) =>
        misfits(isOld ? withoutEmptyPorts(node, candidate.ports) : node, candidate, catalog),
      );
      const remark = guess ? `That is by the model in ${guess.position.file}.` : `It is taken for your own ${type}.`;
      for (const problem of problems)
        diagnostics.push(warningAt(problem, problem.code, `${problem.message} ${remark}`));
      if (problems.length > 0) descriptions.set(type, describeUses(uses));
      else if (guess) descriptions.set(type, describeModel(guess));
    }
  }

  const definition = { ...mission, models: allModels };
  return { definition: withMissingTrees(definition, options, descriptions, diagnostics), descriptions, diagnostics };
}

/** The types that these models add to a catalog, or replace in it. */
export function describeModels(
  models: readonly ModelDefinition[],
  { nodes }: Catalog,
  own: readonly NodeType[] = [],
): Map<string, NodeDescription> {
  const descriptions = new Map<string, NodeDescription>();
  for (const [type, model] of byType(models)) {
    const real = nodes.get(type);
    const description = (!real || isReplaceable(real, own, false)) && describeOverride(model, real);
    if (description) descriptions.set(type, description);
  }
  return descriptions;
}

const UNKNOWN_ADVICE = 'Give its code (--nodes MODULE) or its model (--models FILE), or pass --allow-unknown.';

function byType(models: readonly ModelDefinition[]): Map<string, ModelDefinition> {
  return new Map(models.filter(({ kind }) => kind !== 'subtree').map((model) => [model.type, model]));
}

function usesByType({ trees }: TreeDefinition): Map<string, NodeDefinition[]> {
  const byType = new Map<string, NodeDefinition[]>();
  for (const node of trees.flatMap(({ root }) => nodesOf(root))) {
    if (!byType.get(node.type)?.push(node)) byType.set(node.type, [node]);
  }
  return byType;
}

function isReplaceable(real: NodeType, own: readonly NodeType[], isOld: boolean): boolean {
  if (!builtinNodes.includes(real)) return !own.includes(real);
  return NOT_IN_VERSION_4.test(real.type) || (isOld && NOT_IN_VERSION_3.test(real.type));
}

/** What a model makes of a type. Undefined if it is a model of the real node, such as `missiontree models` writes. */
function describeOverride(model: ModelDefinition, real: NodeType | undefined): NodeDescription | undefined {
  const description = describeModel(model);
  const fits = real?.kind === model.kind && model.ports.every(({ name }) => Object.hasOwn(real.ports, name));
  if (!real || !fits) return description;
  if (model.ports.length === Object.keys(real.ports).length) return undefined;
  if (model.ports.length === 0) return description;
  // Models that are written by hand, as Nav2's are, leave out ports and types that the node has.
  const ports = Object.entries(real.ports).map(([name, port]) => {
    const modelled = Object.hasOwn(description.ports, name) ? description.ports[name] : undefined;
    if (!modelled) return [name, { ...port, optional: true, key: undefined }];
    const takesType = modelled.type.name === 'any' && ['number', 'integer', 'boolean'].includes(port.type.name);
    return [name, takesType ? { ...modelled, type: port.type } : modelled];
  });
  return { ...description, ports: Object.fromEntries(ports), timing: real.timing };
}

function misfits(node: NodeDefinition, type: NodeType | NodeDescription, { enums }: Catalog): Diagnostic[] {
  const count = childCountProblem(type, node.children.length);
  const problems = count ? [errorAt(node.position, 'child-count', count)] : [];
  compilePorts(node, type, enums, (problem) => problem.severity === 'error' && problems.push(problem));
  return problems;
}

function withMissingTrees(
  definition: TreeDefinition,
  { trees: others = [], elsewhere }: DescribeOptions,
  descriptions: Map<string, NodeDescription>,
  diagnostics: Diagnostic[],
): TreeDefinition {
  const known = new Set([definition, ...others].flatMap(({ trees }) => trees.map(({ id }) => id)));
  const models = new Map(
    definition.models.filter(({ kind }) => kind === 'subtree').map((model) => [model.type, model]),
  );
  const added: BehaviorTreeDefinition[] = [];
  for (const call of definition.trees.flatMap(({ root }) => nodesOf(root))) {
    const id = calledTree(call);
    if (id === undefined || known.has(id) || !(models.has(id) || elsewhere?.has(id))) continue;
    known.add(id);
    const { position } = call;
    const model = models.get(id);
    const { ports } = model ? describeModel(model) : describeUses([withKeysForPorts(call)]);
    const type = `SubTree.${id.replace(/[^\p{L}\p{N}_.-]/gu, '_')}`;
    const children = { min: 0, max: 0 };
    descriptions.set(type, {
      type,
      kind: 'action',
      ports,
      children,
      source: 'subtree',
      kindIsGuessed: false,
      position,
    });
    const attributes = Object.keys(ports).map((name) => ({ name, value: `{${name}}`, position }));
    added.push({ id, root: { type, name: id, attributes, children: [], position }, position });

    const file = elsewhere?.get(id);
    const message = file
      ? `The tree "${id}" is in ${file}, which is not included. Include it, or run with --subtrees.`
      : `There is a model of the tree "${id}", but not the tree. Include its file before you run this.`;
    diagnostics.push(warningAt(position, 'unknown-tree', message));
  }
  return { ...definition, trees: [...definition.trees, ...added] };
}

function withKeysForPorts(call: NodeDefinition): NodeDefinition {
  return { ...call, attributes: call.attributes.map((attribute) => ({ ...attribute, value: '=' })) };
}
