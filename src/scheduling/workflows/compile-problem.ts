import { type Link, NONE, type Problem, type Step, ticksOf, type WorkflowObjective } from './problem.js';
import { orderTasks } from './task-order.js';
import type { Reference, Workflow, WorkflowTask } from './workflow.js';

/** The name that one batch's copy of a task or an item has in a plan. */
export function nameInBatch(workflow: Workflow, name: string, batch: number): string {
  return workflow.batches > 1 && batch > 0 ? `${name}#${batch}` : name;
}

const directlyAfter = (step: number): Link => ({ step, min: 0, max: Infinity });

/** Unrolls a workflow whose names are known and whose tasks form no cycle. */
export function compileProblem(workflow: Workflow, objective: WorkflowObjective = 'makespan'): Problem {
  const { tasks, batches } = workflow;
  const indexes = (list: readonly Reference[]) => new Map(list.map(({ name }, index) => [name, index]));
  const [resourceIndex, itemIndex, taskIndex] = [workflow.resources, workflow.items, tasks].map(indexes);
  const placeOf = (reference?: Reference): number => (reference && resourceIndex.get(reference.name)) ?? NONE;
  const resources = workflow.resources.map(({ name, capacity, slots = Infinity }) => ({ name, capacity, slots }));
  const allBatches = Array.from({ length: batches }, (_, index) => index + 1);
  const items = allBatches.flatMap((batch) =>
    workflow.items.map(({ name, start }) => ({ name: nameInBatch(workflow, name, batch), start: placeOf(start) })),
  );
  // Where items are matters only if room is limited or moving them takes something.
  const tracksItems = workflow.transport !== undefined || resources.some(({ slots }) => slots < Infinity);

  const steps: Omit<Step, 'group'>[] = [];
  const stepsOfTask = tasks.map((): number[] => []);
  const lastUse = new Map<number, Link>();
  const turns = new Map<string, number>();

  function addMove(item: number, to: Pick<Step, 'name' | 'task' | 'batch' | 'places' | 'owner'>, waits: Link[]): Link {
    const previous = lastUse.get(item);
    return directlyAfter(steps.push({ ...to, item, duration: 0, after: previous ? [previous, ...waits] : waits }) - 1);
  }

  function linksOf({ after, once }: WorkflowTask, batch: number): Link[] {
    return after.flatMap(({ name, minWait, maxWait = Infinity }) => {
      const copies = stepsOfTask[taskIndex.get(name) ?? NONE];
      const earlier = once || copies.length === 1 ? copies : [copies[batch - 1]];
      return earlier.map((step) => ({ step, min: ticksOf(minWait), max: ticksOf(maxWait) }));
    });
  }

  for (const index of orderTasks(tasks).order) {
    const task = tasks[index];
    const choices = task.resources.map(placeOf).filter((place) => resources[place].slots >= task.items.length);
    const turn = turns.get(String(choices)) ?? 0;
    if (task.roundRobin) turns.set(String(choices), turn + 1);
    for (const batch of task.once ? [0] : allBatches) {
      const ownTurn = turn + Math.max(batch - 1, 0);
      const places = task.roundRobin && choices.length > 0 ? [choices[ownTurn % choices.length]] : choices;
      const name = nameInBatch(workflow, task.name, batch);
      const first = Math.max(batch - 1, 0) * workflow.items.length;
      const used = task.items.map((item) => first + (itemIndex.get(item.name) ?? NONE));
      const links = linksOf(task, batch);
      const fetches = tracksItems && places.length > 0;
      const shared = { task: index, batch, places, owner: steps.length + (fetches ? used.length : 0) };
      const previousUses = used.flatMap((item) => lastUse.get(item) ?? []);
      // Nothing is fetched for a task until it is known whether the task will be done.
      const decision = task.condition ? [...links, ...previousUses].map(({ step }) => directlyAfter(step)) : [];
      const arrivals = fetches
        ? used.map((item) => addMove(item, { ...shared, name: `move ${items[item].name} for ${name}` }, decision))
        : previousUses;
      const duration = task.condition?.expected === false ? 0 : ticksOf(task.duration);
      steps.push({ ...shared, name, item: NONE, duration, after: [...links, ...arrivals] });
      stepsOfTask[index].push(shared.owner);
      for (const item of used) lastUse.set(item, directlyAfter(shared.owner));
    }
  }
  for (const [item, { name }] of tracksItems ? items.entries() : []) {
    const { end } = workflow.items[item % workflow.items.length];
    const batch = Math.floor(item / workflow.items.length) + 1;
    if (!end && !lastUse.has(item)) continue;
    addMove(item, { name: `put ${name} away`, task: NONE, batch, places: [placeOf(end)], owner: steps.length }, []);
  }

  const routes = new Map<number, number>();
  for (const { from, to, duration } of workflow.transport?.routes ?? []) {
    const back = placeOf(to) * resources.length + placeOf(from);
    routes.set(placeOf(from) * resources.length + placeOf(to), ticksOf(duration));
    if (!routes.has(back)) routes.set(back, ticksOf(duration));
  }
  const { resource, duration = 0 } = workflow.transport ?? {};
  const transport = { resource: placeOf(resource), duration: ticksOf(duration), routes };
  return { objective, steps: grouped(steps), resources, items, transport, now: 0, pins: [] };
}

/** Numbers the connected parts of the dependency graph, batch by batch. */
function grouped(steps: readonly Omit<Step, 'group'>[]): Step[] {
  const parent = steps.map((_, index) => index);
  function rootOf(step: number): number {
    let at = step;
    while (parent[at] !== at) at = parent[at] = parent[parent[at]];
    return at;
  }
  for (const [index, { after, batch }] of steps.entries()) {
    for (const { step } of after) if (steps[step].batch === batch) parent[rootOf(index)] = rootOf(step);
  }
  const groups = new Map<number, number>();
  for (const step of [...steps.keys()].sort((a, b) => steps[a].batch - steps[b].batch)) {
    if (!groups.has(rootOf(step))) groups.set(rootOf(step), groups.size);
  }
  return steps.map(({ name, task, batch, item, duration, places, owner, after }, index) => {
    return { name, task, batch, item, duration, places, owner, after, group: groups.get(rootOf(index)) ?? 0 };
  });
}

/** The names, in a plan, of the items that a task's step works on. */
export function itemsOfStep(workflow: Workflow, { task, batch }: Step): string[] {
  return workflow.tasks[task].items.map(({ name }) => nameInBatch(workflow, name, batch));
}
