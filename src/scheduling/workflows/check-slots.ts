import { type Diagnostic, errorAt } from '../../text/diagnostic.js';
import { compileProblem } from './compile-problem.js';
import { MOST_SLOT_CHOICES } from './search/optimise.js';
import { findSafeOrder } from './search/safe-order.js';
import type { Workflow } from './workflow.js';

/** Places with fewer slots than the items that must be there at the same time. */
export function checkRoom({ resources, items, tasks, batches }: Workflow): Diagnostic[] {
  const problems: Diagnostic[] = [];
  const slotsOf = new Map(resources.map(({ name, slots = Infinity }) => [name, slots]));
  const has = (name: string) => `"${name}" has ${slotsOf.get(name)} ${slotsOf.get(name) === 1 ? 'slot' : 'slots'}`;
  const used = new Set(tasks.flatMap((task) => task.items.map(({ name }) => name)));
  for (const moment of ['start', 'end'] as const) {
    const counts = new Map<string | undefined, number>();
    for (const item of items) {
      const place = (item[moment] ?? (used.has(item.name) ? undefined : item.start))?.name;
      counts.set(place, (counts.get(place) ?? 0) + batches);
    }
    for (const { name, position, slots = Infinity } of resources) {
      const count = counts.get(name) ?? 0;
      if (count <= slots) continue;
      const message = `${has(name)}, but ${count} items ${moment} there. Add slots, or use fewer items.`;
      problems.push(errorAt(position, 'slot-conflict', message));
    }
  }
  for (const task of tasks) {
    const count = task.items.length;
    if (task.resources.length === 0 || task.resources.some(({ name }) => (slotsOf.get(name) ?? 0) >= count)) continue;
    const room = task.resources.map(({ name }) => has(name)).join(' and ');
    problems.push(
      errorAt(task.position, 'slot-conflict', `"${task.name}" needs ${count} items at once, but ${room}. Add slots.`),
    );
  }
  return problems;
}

/** Items that block each other in every order. One batch is tried alone first, since that proof is much the shorter. */
export function checkDeadlock(workflow: Workflow): Diagnostic[] {
  if (workflow.resources.every(({ slots }) => slots === undefined)) return [];
  const takesTurns = workflow.tasks.some(({ roundRobin }) => roundRobin);
  for (const batches of new Set([takesTurns ? workflow.batches : 1, workflow.batches])) {
    const problem = compileProblem({ ...workflow, batches });
    const found = findSafeOrder(problem, problem.steps.length + MOST_SLOT_CHOICES);
    if (found.arrangement || !found.proven) continue;
    const { steps, items, resources } = problem;
    const waits = found.blockages.map(({ move, place, holders }) => {
      const held = holders.slice(0, 3).map((item) => `"${items[item].name}"`);
      const full = `"${resources[place].name}", which holds ${held.join(', ')}${holders.length > 3 ? ' and more' : ''}`;
      return `"${items[steps[move].item].name}" waits for ${full}`;
    });
    const message = `The items block each other in every order. For example, ${waits.join('; ')}. Add slots, or a task that parks an item elsewhere.`;
    return [errorAt(workflow.resources[found.blockages[0].place].position, 'slot-conflict', message)];
  }
  return [];
}
