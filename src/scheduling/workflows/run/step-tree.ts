import { isDeepStrictEqual } from 'node:util';
import type { Blackboard } from '../../../tree/blackboard.js';
import type { Attachment } from '../../../tree/context.js';
import type { TreeDefinition } from '../../../tree/definition.js';
import { nodeAt } from '../../../tree/node-at.js';
import { referencedKey } from '../../../tree/ports/reference.js';
import { itemsOfStep, nameInBatch } from '../compile-problem.js';
import { isJourney, NONE, type Problem, TICKS_PER_SECOND } from '../problem.js';
import { conditionNode, definitionOf, MOVE_KEYS, TASK_KEYS, workNode } from '../task-trees.js';
import type { Workflow } from '../workflow.js';
import type { Start } from './dispatcher.js';

type Values = Record<string, unknown>;

/**
 * Makes the tree of each step, with a blackboard of its own. Keys that its ports name are copied in from the
 * caller's blackboard and, if the step changed them, back. With several batches each has its own, such as `od#2`.
 */
export class StepTrees {
  constructor(
    private readonly workflow: Workflow,
    private readonly trees: TreeDefinition | undefined,
    private readonly problem: Problem,
    private readonly blackboard: Blackboard,
  ) {}

  /** Undefined if there is nothing to do. `copied` is for `copyBack`. */
  workOf({ step, from, place, worker, duration }: Start): { attachment: Attachment; copied: Values } | undefined {
    const { workflow, problem } = this;
    const { name, task, item, batch, skipped } = problem.steps[step];
    const isTask = item === NONE;
    const work = isTask ? workflow.tasks[task] : workflow.transport;
    if (!work || skipped || (!isTask && !isJourney(from, place))) return undefined;
    const nameOf = (resource: number) => problem.resources[resource]?.name ?? '';
    const own = isTask
      ? { task: name, item: itemsOfStep(workflow, problem.steps[step]).join(';') }
      : { item: problem.items[item].name, from: nameOf(from), to: nameOf(place) };
    const told = { ...own, batch, resource: nameOf(worker), duration: duration / TICKS_PER_SECOND };
    const keys = work.ports.flatMap((port) => referencedKey(port.value, port.name) ?? []);
    const copied = this.valuesOf(
      keys.filter((key) => !Object.hasOwn(told, key)),
      batch,
    );

    const wait = nodeAt(work.position, 'Sleep', { msec: String((duration / TICKS_PER_SECOND) * 1000) });
    const body = { ...(workNode(work, isTask ? TASK_KEYS : MOVE_KEYS) ?? wait), name };
    const isExclusive = problem.resources[worker]?.capacity === 1;
    const root = isExclusive ? nodeAt(work.position, 'Lock', { resource: '{resource}' }, [body]) : body;
    const definition = definitionOf(root, body.type === 'SubTree' ? this.trees : undefined);
    return { attachment: { definition, blackboard: { ...copied, ...told } }, copied };
  }

  conditionOf(step: number): Attachment {
    const { task: index, batch, name } = this.problem.steps[step];
    const task = this.workflow.tasks[index];
    const root = { ...(conditionNode(task) ?? nodeAt(task.position, 'AlwaysSuccess', {})), name: `if ${name}` };
    const words = task.condition?.script.match(/[\p{L}_][\p{L}\d_]*/gu) ?? [];
    return { definition: definitionOf(root), blackboard: { ...this.valuesOf(words, batch), batch } };
  }

  copyBack(step: number, copied: Values, from: Blackboard): void {
    const { batch, task, item } = this.problem.steps[step];
    const [work, told] = item === NONE ? [this.workflow.tasks[task], TASK_KEYS] : [this.workflow.transport, MOVE_KEYS];
    for (const port of work?.ports ?? []) {
      const key = referencedKey(port.value, port.name);
      if (key === undefined || key.startsWith('@') || told.includes(key)) continue;
      const value = from.get(key);
      if (!isDeepStrictEqual(value, copied[key])) this.blackboard.set(nameInBatch(this.workflow, key, batch), value);
    }
  }

  private valuesOf(keys: readonly string[], batch: number): Values {
    const lookUp = (key: string) =>
      this.blackboard.get(nameInBatch(this.workflow, key, batch)) ?? this.blackboard.get(key);
    const values = keys.filter((key) => !key.startsWith('@')).map((key) => [key, lookUp(key)]);
    return Object.fromEntries(values.filter(([, value]) => value !== undefined));
  }
}
