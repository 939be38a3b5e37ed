import { type Diagnostic, errorAt } from '../../text/diagnostic.js';
import { didYouMean } from '../../text/suggest.js';
import { checkDeadlock, checkRoom } from './check-slots.js';
import { checkWaits } from './check-waits.js';
import { orderTasks } from './task-order.js';
import type { Reference, Workflow } from './workflow.js';

/** Tasks and moves, over all batches. */
const MOST_STEPS = 20_000;
const MOST_LINKS = 200_000;
const MOST_SUGGESTIONS = 20;

/**
 * Finds what makes a workflow impossible: unknown names, cycles, too few slots, certain deadlocks, and waits that
 * contradict each other. `checkWorkflowTrees` looks at what the tasks run.
 */
export function checkWorkflow(workflow: Workflow): Diagnostic[] {
  const stages = [[checkSize], [checkNames, checkWork, checkCycles], [checkRoom], [checkWaits, checkDeadlock]];
  for (const checks of stages) {
    const found = checks.flatMap((check) => check(workflow));
    // Each stage relies on what the ones before have shown.
    if (found.length > 0) return found.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  }
  return [];
}

function checkSize({ file, tasks, items, batches }: Workflow): Diagnostic[] {
  if (!Number.isInteger(batches) || batches < 1) {
    return [errorAt({ file }, 'bad-value', `The number of batches must be a whole number from 1, not ${batches}.`)];
  }
  const steps = batches * tasks.reduce((sum, task) => sum + 1 + task.items.length, items.length);
  const links = batches * tasks.reduce((sum, task) => sum + task.after.length + task.resources.length, 0);
  if (Math.max(steps, batches) <= MOST_STEPS && links <= MOST_LINKS) return [];
  const limit = `${MOST_STEPS} tasks and moves, with ${MOST_LINKS} dependencies and choices`;
  return [errorAt({ file }, 'too-large', `The batches together exceed the limit of ${limit}. Plan fewer at a time.`)];
}

function checkNames({ resources, items, tasks, transport, batches }: Workflow): Diagnostic[] {
  const problems: Diagnostic[] = [];
  function lookUp(kind: string, declared: readonly Reference[], uses: readonly (Reference | undefined)[]): void {
    const known = new Set(declared.map(({ name }) => name));
    for (const use of uses) {
      if (!use || known.has(use.name)) continue;
      const advice = didYouMean(use.name, problems.length < MOST_SUGGESTIONS ? known : [], `Add it under "${kind}s".`);
      problems.push(errorAt(use.position, `unknown-${kind}`, `There is no ${kind} "${use.name}".${advice}`));
    }
  }
  lookUp('resource', resources, [
    ...tasks.flatMap((task) => task.resources),
    ...items.flatMap(({ start, end }) => [start, end]),
    ...(transport?.routes ?? []).flatMap(({ from, to }) => [from, to]),
    transport?.resource,
  ]);
  const [usedItems, dependencies] = [tasks.flatMap((task) => task.items), tasks.flatMap((task) => task.after)];
  lookUp('item', items, usedItems);
  lookUp('task', tasks, dependencies);

  const lines = new Map<string, number>();
  for (const { name, position, once, items: used } of tasks) {
    if (lines.has(name)) {
      const message = `The task on line ${lines.get(name)} is also called "${name}". Rename one of them.`;
      problems.push(errorAt(position, 'duplicate-task', message));
    } else lines.set(name, position.line);
    if (batches > 1 && once && used.length > 0) {
      const message = `"${name}" is done once, but each batch has its own "${used[0].name}". Remove "once" or "item".`;
      problems.push(errorAt(used[0].position, 'item-in-shared-task', message));
    }
    if (batches > 1 && once && /#\d+$/.test(name)) {
      problems.push(
        errorAt(position, 'duplicate-task', `"${name}" looks like a task of one batch. Leave out the "#".`),
      );
    }
  }
  return problems;
}

function checkWork({ tasks, transport }: Workflow): Diagnostic[] {
  return [...tasks, ...(transport ? [{ ...transport, name: 'transport' }] : [])].flatMap((work) => {
    const { name, position, tree, node, ports } = work;
    if (tree && node) return errorAt(position, 'bad-value', `"${name}" has both a tree and a node. Keep one.`);
    if (tree || node || ports.length === 0) return [];
    return errorAt(position, 'missing-key', `"${name}" has ports, but no tree or node. Add one.`);
  });
}

function checkCycles({ tasks }: Workflow): Diagnostic[] {
  return orderTasks(tasks).cycles.map((cycle) => {
    const [first, ...others] = [...cycle, cycle[0]].map((task) => `"${tasks[task].name}"`);
    const message = `${first} waits for ${others.join(', which waits for ')}. Remove one of these dependencies.`;
    return errorAt(tasks[cycle[0]].position, 'cycle', message);
  });
}
