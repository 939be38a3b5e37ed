import type { SourcePosition } from '../../text/diagnostic.js';
import { calledTree, type NodeDefinition, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import { ActionError } from '../../tree/failure.js';
import { formatElements, tagOf } from '../../xml/format-elements.js';
import type { Domain, Plan, Problem } from '../pddl/model.js';
import { validatePlan, validPlan } from '../validation/validate-plan.js';
import { Bodies, type Call, type Repertoire } from './bodies.js';
import { GroundStep } from './ground-step.js';
import { type Gate, gatesOf } from './ordering.js';

export const PLAN_TREE = 'Plan';

type Attributes = Readonly<Record<string, string | number | undefined>>;

export interface PlanTreeOptions {
  readonly sequential: boolean;
  readonly bodies: Bodies;
  readonly repertoire: Repertoire;
  /** The place that its nodes are said to have. */
  readonly position: SourcePosition;
  readonly graphAttributes?: Attributes;
}

export function nodeOf(
  type: string,
  attributes: Attributes,
  position: SourcePosition,
  children: NodeDefinition[] = [],
): NodeDefinition {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return {
    type,
    attributes: given.map(([name, value]) => ({ name, value: String(value), position })),
    children,
    position,
  };
}

export function definitionOf(id: string, root: NodeDefinition): TreeDefinition {
  const { position } = root;
  return { file: position.file, mainTree: id, trees: [{ id, root, position }], models: [], warnings: [] };
}

/** Throws an `ActionError` that names the step and the fact, unless the plan solves the problem. */
export function requireValid(domain: Domain, problem: Problem, plan: Plan): { cost: number; makespan?: number } {
  const verdict = validatePlan(domain, problem, plan);
  if (verdict.valid) return verdict;
  throw new ActionError('invalid-plan', verdict.message, {
    defect: verdict.defect,
    step: verdict.step,
    fact: verdict.fact,
  });
}

function gateAttributes(point: 'start' | 'end', { after, notBefore }: Gate): Attributes {
  return {
    [`${point}_after`]: after.map(({ index, point }) => `${index + 1}.${point}`).join(';') || undefined,
    [`${point}_not_before`]: notBefore > 0 ? Number(notBefore.toFixed(6)) : undefined,
  };
}

/** The tree that carries out a valid plan. Throws an `ActionError` if an action has no body. */
export function planTree(domain: Domain, problem: Problem, plan: Plan, options: PlanTreeOptions): NodeDefinition {
  const { bodies, repertoire, position } = options;
  const steps = plan.map((step) => new GroundStep(domain, step));
  const gates = gatesOf(domain, problem, steps, options.sequential);
  const spellings = new Map([...domain.constants, ...problem.objects].map(({ name, spelling }) => [name, spelling]));
  const children = steps.map(({ step, schema, label }, i) => {
    const duration = schema.kind === 'durative' ? step.duration : undefined;
    const args = step.args.map((arg) => spellings.get(arg) ?? arg);
    const call: Call = bodies.callOf(schema, args, duration, repertoire) ?? noBody(schema.name);
    const attributes = {
      step: i + 1,
      action: label,
      time: step.time,
      duration,
      duration_overrun_percentage: duration && bodies.overrunOf(schema.name),
      ...gateAttributes('start', gates[i].start),
      ...gateAttributes('end', gates[i].end),
    };
    return nodeOf('PlanStep', attributes, position, [{ ...nodeOf(call.type, call.attributes, position), name: label }]);
  });
  return children.length > 0
    ? nodeOf('PlanGraph', options.graphAttributes ?? {}, position, children)
    : nodeOf('AlwaysSuccess', {}, position);
}

function noBody(action: string): never {
  const advice = `Add a <BehaviorTree ID="${action}"> or a node of that name, or give it a body in the plugin's "actions".`;
  throw new ActionError('no-body', `Nothing carries out the action "${action}". ${advice}`);
}

/** How to lay a plan out as a tree. */
export interface FormatPlanTreeOptions {
  /** Keeps the planned order of all steps. By default they run side by side wherever conditions and effects allow. */
  readonly sequential?: boolean;
}

/**
 * A valid plan as a mission file. Each action is a subtree, which is a stand-in that only takes time until you write
 * the real one. Throws an `InputError` if the plan is not valid.
 */
export function formatPlanTree(
  domain: Domain,
  problem: Problem,
  plan: Plan,
  { sequential = false }: FormatPlanTreeOptions = {},
): string {
  const steps = validPlan(domain, problem, plan);
  const position = { file: 'plan', line: 1, column: 1 };
  const used = domain.actions.filter(({ name }) => steps.some(({ action }) => action === name));
  const repertoire = { nodes: [], trees: used.map(({ name }) => name), hasPerformer: false };
  const treeOf = (ID: string, root: NodeDefinition) => nodeOf('BehaviorTree', { ID }, position, [root]);
  const standIns = used.map(({ name, kind }) =>
    treeOf(name, {
      ...nodeOf('Sleep', { msec: kind === 'durative' ? '{planned_msec}' : 1000 }, position),
      name: 'stand-in',
    }),
  );
  const graph = planTree(domain, problem, steps, { sequential, bodies: new Bodies(domain, {}), repertoire, position });
  const main = treeOf(PLAN_TREE, graph);
  const calls = new Map(nodesOf(graph).map((node) => [calledTree(node), node]));
  const modelOf = ({ name }: { name: string }) => {
    const ports = calls.get(name)?.attributes.filter((attribute) => attribute.name !== 'ID') ?? [];
    return nodeOf(
      'SubTree',
      { ID: name },
      position,
      ports.map((port) => nodeOf('input_port', { name: port.name }, position)),
    );
  };
  const models = used.length > 0 ? [nodeOf('TreeNodesModel', {}, position, used.map(modelOf))] : [];
  return formatElements(
    tagOf(
      nodeOf('root', { BTCPP_format: 4, main_tree_to_execute: PLAN_TREE }, position, [main, ...standIns, ...models]),
    ),
  );
}
