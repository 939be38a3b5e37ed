/** Where a node's bar goes in a timeline, for a running mission and for a stored one. */

/** What both kinds of node have. A stored one has no blackboard. */
export interface TimedNode {
  readonly type: string;
  readonly kind: string;
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly parent?: TimedNode;
  readonly blackboard?: { get(key: string): unknown };
}

interface Place {
  readonly row: string;
  readonly label: string;
}

/** In a temporal plan, the first argument of an action is by custom its agent. Other plans have a row for each action. */
export function stepOf({ attributes: { action = '', duration } }: TimedNode): Place {
  const [name, ...args] = action.replace(/[()]/g, ' ').trim().split(/\s+/);
  if (duration === undefined || args.length === 0) return { row: name, label: args.join(' ') || name };
  return { row: args[0], label: [name, ...args.slice(1)].join(' ') };
}

/** A step of a plan is one bar; a workflow's task is in its resource's row, and an action in its own. */
export function placeOf(node: TimedNode): Place | undefined {
  if (node.type === 'PlanStep') return stepOf(node);
  if (node.parent?.type === 'RunWorkflow') {
    if (!node.blackboard) return { row: node.name, label: node.name };
    const [resource, task, item] = ['resource', 'task', 'item'].map((key) => node.blackboard?.get(key));
    return { row: String(resource || '(no resource)'), label: String(task ?? `move ${item}`) };
  }
  if (node.kind !== 'action') return undefined;
  for (let above = node.parent; above; above = above.parent) {
    if (above.type === 'PlanStep' || above.type === 'RunWorkflow') return undefined;
  }
  return { row: node.name, label: node.type };
}
