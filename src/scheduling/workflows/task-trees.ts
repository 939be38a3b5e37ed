import { diagnoseStart } from '../../mission/catalog.js';
import type { Plugin } from '../../mission/executor.js';
import type { Vocabulary } from '../../mission/plugin.js';
import { missionFiles } from '../../platform/read-mission.js';
import { type Diagnostic, InputError, type SourcePosition, warningAt } from '../../text/diagnostic.js';
import type { NodeDefinition, TreeDefinition } from '../../tree/definition.js';
import { nodeAt } from '../../tree/node-at.js';
import type { MissionFiles } from '../../xml/mission-files.js';
import { parseMission } from '../../xml/parse-mission.js';
import type { Work, Workflow, WorkflowTask } from './workflow.js';

/** The keys that tell a task's or a move's tree what it is doing. */
export const TASK_KEYS = ['task', 'batch', 'resource', 'item', 'duration'];
export const MOVE_KEYS = ['item', 'batch', 'resource', 'from', 'to', 'duration'];

/** No ID in a mission file is likely to be this one. */
const WRAPPER_ID = 'workflow step';

/** The node that does the work. Undefined if the file names none. */
export function workNode({ tree, node, ports }: Work, keys: readonly string[]): NodeDefinition | undefined {
  const attributes = ports.map(({ name, value, position }) => ({ name, value, position }));
  if (node) return { ...nodeAt(node.position, node.name, {}), attributes };
  if (!tree) return undefined;
  const passed = keys.filter((key) => !ports.some(({ name }) => name === key)).map((key) => [key, `{${key}}`]);
  const call = nodeAt(tree.position, 'SubTree', { ID: tree.name, ...Object.fromEntries(passed) });
  return { ...call, attributes: [...call.attributes, ...attributes] };
}

export function conditionNode({ condition }: WorkflowTask): NodeDefinition | undefined {
  return condition && nodeAt(condition.position, 'ScriptCondition', { code: condition.script });
}

/** A definition whose main tree is this node, and which can call the workflow's trees. */
export function definitionOf(root: NodeDefinition, trees?: TreeDefinition): TreeDefinition {
  const wrapper = { id: WRAPPER_ID, root, position: root.position };
  return {
    file: root.position.file,
    mainTree: WRAPPER_ID,
    trees: [wrapper, ...(trees?.trees ?? [])],
    models: trees?.models ?? [],
    warnings: [],
  };
}

/**
 * @internal Reads the mission file that a workflow names under `trees`.
 *
 * @throws InputError
 */
export function readTaskTrees(
  { trees, file }: Workflow,
  files: MissionFiles = missionFiles(),
): TreeDefinition | undefined {
  if (!trees) return undefined;
  const { file: path } = files.locate({ path: trees.name }, file);
  return parseMission(files.read(path), { file: path, files });
}

/** @internal One tree with all that the workflow can run. It is for compiling, so that mistakes show before anything moves. */
export function allWorkOf({ tasks, transport, file }: Workflow, trees?: TreeDefinition): TreeDefinition {
  const position = { file, line: 1, column: 1 };
  const nodes = [
    nodeAt(position, 'AlwaysSuccess', {}),
    transport && workNode(transport, MOVE_KEYS),
    ...tasks.flatMap((task) => [workNode(task, TASK_KEYS), conditionNode(task)]),
  ];
  return definitionOf(
    { ...nodeAt(position, 'Sequence', {}), children: nodes.filter((node) => node !== undefined) },
    trees,
  );
}

/**
 * A mission that only runs the workflow. It also holds all that the tasks can run, for whoever looks for its robots.
 *
 * @throws InputError
 */
export function missionOfWorkflow(workflow: Workflow, ports: Record<string, string>): TreeDefinition {
  const work = allWorkOf(workflow, readTaskTrees(workflow));
  const position = { file: workflow.file, line: 1, column: 1 };
  const main = { id: 'the workflow', root: { ...nodeAt(position, 'RunWorkflow', ports), name: 'workflow' }, position };
  return { ...work, mainTree: main.id, trees: [main, ...work.trees] };
}

/**
 * Finds tasks whose tree or node is missing or has mistakes, and conditions that are no scripts. It takes the nodes
 * and plugins that the executor will have, and reads the file named under `trees`.
 */
export function checkWorkflowTrees(
  workflow: Workflow,
  known: Vocabulary & { readonly plugins?: readonly Plugin[] } = {},
): Diagnostic[] {
  try {
    return [...diagnoseStart(allWorkOf(workflow, readTaskTrees(workflow)), known), ...workNotGiven(workflow)];
  } catch (error) {
    if (error instanceof InputError) return [...error.diagnostics];
    throw error;
  }
}

/** A workflow with no work at all is a plan on paper. In one with some, a resource that only waits is likely a slip. */
function workNotGiven({ tasks, transport }: Workflow): Diagnostic[] {
  const hasWork = (work?: Work) => Boolean(work?.tree ?? work?.node);
  if (![...tasks, transport].some(hasWork)) return [];
  const warn = (position: SourcePosition, what: string) =>
    warningAt(
      position,
      'no-work',
      `${what} has no tree or node, so its time will only pass. Add one, unless that is meant.`,
    );
  const idle = tasks.filter((task) => task.resources.length > 0 && !hasWork(task));
  const warnings = idle.map(({ position, name }) => warn(position, `"${name}"`));
  return transport && !hasWork(transport) ? [warn(transport.position, 'The transport'), ...warnings] : warnings;
}
