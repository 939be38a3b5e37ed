import { type Diagnostic, InputError, warningAt } from '../../text/diagnostic.js';
import { throwProblems } from '../../text/problems.js';
import { didYouMean } from '../../text/suggest.js';
import { calledTree, nodesOf, type TreeDefinition } from '../../tree/definition.js';
import type { PoseDatabase } from '../database.js';
import { TaskCompiler } from './task-compiler.js';
import { readTaskFile } from './task-file.js';

/** How to read a task file. */
export interface ParseTasksOptions {
  /** The name that messages give to the text. */
  readonly file?: string;
  /** The task to run. Mistakes in the tasks that it does not call are then only warnings, and those are left out. */
  readonly tree?: string;
  /** With one, references such as `waypoints.dock` are checked. */
  readonly database?: PoseDatabase;
}

/** Every task as a tree, as far as it can be made, and the mistakes of each. */
export function compileTasks(
  text: string,
  options: ParseTasksOptions,
): { definition: TreeDefinition; errors: Map<string, Diagnostic[]> } {
  const { file = 'tasks.yaml', tree: mainTree, database } = options;
  const taskFile = readTaskFile(text, file);
  const errors = new Map<string, Diagnostic[]>();
  const trees = [...taskFile.tasks].map(([id, task]) => {
    const { root, problems } = new TaskCompiler(taskFile, id, task, database);
    if (problems.length > 0) errors.set(id, problems);
    return { id, root, position: root.position };
  });
  if (trees.length === 0) throw InputError.at({ file }, 'no-tree', 'There is no task. Add one under "tasks".');
  if (mainTree !== undefined && !taskFile.tasks.has(mainTree)) {
    const advice = didYouMean(mainTree, taskFile.tasks.keys(), 'Name one of those under "tasks".');
    throw InputError.at({ file }, 'unknown-tree', `There is no task "${mainTree}".${advice}`);
  }
  return { definition: { file, mainTree, trees, models: [], warnings: [] }, errors };
}

/** The main task and those that it calls; without one, all. */
export function tasksNeeded({ trees, mainTree }: TreeDefinition): Set<string> {
  const roots = new Map(trees.map(({ id, root }) => [id, root]));
  const needed = new Set(mainTree === undefined ? roots.keys() : [mainTree]);
  for (const id of needed) {
    const root = roots.get(id);
    for (const called of root ? nodesOf(root).map(calledTree) : []) if (called !== undefined) needed.add(called);
  }
  return needed;
}

/**
 * Reads a file in the YAML format of GT-RAIL's task_executor. Each task becomes the tree of its name.
 *
 * @throws InputError with the line of each mistake.
 */
export function parseTasks(text: string, options: ParseTasksOptions = {}): TreeDefinition {
  const { definition, errors } = compileTasks(text, options);
  const needed = tasksNeeded(definition);
  const fatal = [...errors].flatMap(([id, problems]) => (needed.has(id) ? problems : []));
  throwProblems(fatal);
  const warnings = [...errors].map(([id, [first]]) =>
    warningAt(first, first.code, `${first.message} The task ${id} is left out.`),
  );
  return { ...definition, trees: definition.trees.filter(({ id }) => !errors.has(id)), warnings };
}
